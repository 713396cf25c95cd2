import { previewIn } from '../../src/workspace/figure-editor/state.js';
import { helpLineFor } from '../../src/commands/help/focus.js';
import { lineForKey, namesCommand } from '../../src/commands/table.js';
import { cardLines } from '../panels/help-card.js';
import type { Key } from '../terminal/keys.js';
import type { Dialogs } from './dialogs.js';
import { isWalked, type Scroller, showsReport } from './display.js';
import type { MessageLine } from './message-line.js';
import type { Prompt } from './prompt.js';
import type { Runner } from './runner.js';
import { hasDisplay, type Stage } from './scene.js';
import { KEYS_LOST } from './type-ahead.js';

const EDITING_KEYS = ['backspace', 'delete', 'C-w', 'left', 'right', 'home', 'end'];
/** With the characters, these are the command line's for as long as the rest of a line may come. */
const KEYS_OF_A_CUT_LINE = ['enter', 'C-a', 'C-x'];

/** Decides what each key is for: help, an answer, a dialog, a bound command, scrolling or the command line. */
export class KeyRouter {
  /** Which page of the list of keys is shown. */
  keysPage = 0;
  /** The entry or dialog that the last key was typed into. */
  private field: object | undefined;
  private lastKey = '';

  constructor(
    private readonly stage: Stage,
    private readonly runner: Runner,
    private readonly prompt: Prompt,
    private readonly dialogs: Dialogs,
    private readonly scroller: Scroller,
    private readonly messages: MessageLine,
  ) {}

  /** Whether the user is in the middle of some text, on the command line or in a dialog. */
  get isTyping(): boolean {
    return this.prompt.midLine || this.field !== undefined;
  }

  /** Returns false for the mouse, unless that only puts the help away. */
  take(key: Key): boolean {
    const { prompt, field } = this;
    // A script can close or cover an entry between two keys, and the rest would fall on the command line.
    if (key.name === KEYS_LOST || (field && field !== this.fieldInUse)) {
      this.field = undefined;
      prompt.cut();
    }
    if (key.name === KEYS_LOST || (key.stray && prompt.empty && this.isTyping)) return true;
    const [wasEmpty, isAnswer] = [prompt.empty, this.runner.question !== undefined];
    if (key.name === '[' && this.lastKey === 'escape') prompt.cutLine.noteBracket();
    this.lastKey = key.name;
    const target = this.fieldInUse;
    const taken = this.route(key);
    if (wasEmpty) prompt.cutLine.noteKey(key.text, prompt.empty);
    const edits = key.text !== undefined || (field !== undefined && EDITING_KEYS.includes(key.name));
    this.field = edits && !isAnswer && !prompt.midLine && target === this.fieldInUse ? target : undefined;
    return taken;
  }

  /** A printing terminal's dialog ignores a command that is typed at it, and so has its start too. */
  private get fieldInUse(): object | undefined {
    return (this.hasDisplay ? undefined : this.dialogs.frames.popup) ?? this.dialogs.fieldInUse;
  }

  private route(key: Key): boolean {
    if (this.takeForHelp(key)) return true;
    if (key.mouse) return false;
    const { prompt } = this;
    if (!(this.takeForFrame(key) || prompt.takeAnswer(key, this.hasDisplay) || prompt.takeAnswerTail(key)))
      this.takeForTab(key);
    return true;
  }

  private get hasDisplay(): boolean {
    return hasDisplay(this.stage);
  }

  /** `?` explains whatever has the keys. The next key only puts that away, unless it is a `?` that could be typed. */
  private takeForHelp({ name, mouse }: Key): boolean {
    const { dialogs, runner } = this;
    if (dialogs.card) {
      if (!mouse || mouse.kind === 'release') dialogs.card = undefined;
      return name !== '?' || runner.question !== undefined || !dialogs.fieldInUse;
    }
    if (name !== '?') return false;
    if (this.hasDisplay) dialogs.card = dialogs.helpInFocus(this.prompt.empty);
    const printed = this.hasDisplay ? undefined : runner.question?.help;
    if (printed) this.stage.print(({ width }) => cardLines(printed, width));
    return (printed ?? dialogs.card) !== undefined;
  }

  /** Keys that no question and no dialog may keep for itself. */
  private takeForFrame({ name }: Key): boolean {
    if (!this.hasDisplay) return false;
    if (name === 'C-v') this.keysPage++;
    if (/^f[1-4]$/.test(name)) this.dialogs.blur();
    return name === 'C-v' || (/^f[1-4]$/.test(name) && this.runBound(name));
  }

  private takeForTab(key: Key): void {
    const { selector, panel, frames } = this.dialogs;
    // Esc gives up a line that was cut off, and then does what it would have done anyway.
    if (key.name === 'escape' && this.prompt.empty) this.prompt.cutLine.rubOut('');
    if (selector && this.messages.notice?.tone === 'error') this.messages.show(undefined);
    if (this.isForLine(key)) this.dispatch(key);
    else if (selector) selector.key(key);
    else if (frames.popup && !this.hasDisplay) frames.popup.keyInLineMode(key);
    else if (frames.covers && this.hasDisplay) this.takeForWindow(key);
    else if (!(panel?.key(key) || this.returnToFrames(key) || this.navigate(key))) this.dispatch(key);
  }

  private isForLine({ name, text }: Key): boolean {
    const { empty, midLine } = this.prompt;
    return !empty || (midLine && (text !== undefined || KEYS_OF_A_CUT_LINE.includes(name)));
  }

  /** What a frame does not want is typing, as the display's letters and arrows would act unseen. */
  private takeForWindow(key: Key): void {
    const { frames } = this.dialogs;
    if (frames.key(key)) return;
    const prints = key.name === 'C-p' && !frames.standsAside;
    const isBound = prints || this.runner.context.workspace.boundKeys.has(key.name);
    if (!isBound || !this.runBound(key.name)) this.dispatch(key);
  }

  private returnToFrames({ name }: Key): boolean {
    const { workspace } = this.runner.context;
    const { lowered } = this.dialogs.frames.desk;
    if (name !== 'escape' || !lowered.delete(workspace.tab) || !this.dialogs.frames.covers) return false;
    workspace.goHome(workspace.tab);
    this.dialogs.frames.desk.changed();
    return true;
  }

  /** Keys that act on the display while nothing is typed. */
  private navigate({ name, word }: Key): boolean {
    const { context } = this.runner;
    const { workspace } = context;
    // A script sends a command all at once. A person can begin one with a space, where that has no page to turn.
    if ((word && namesCommand(word, context)) || (name === ' ' && !this.scroller.overflows)) return false;
    if (workspace.scriptPrompt !== undefined && name.length === 1) return false;
    // With no display to act on, letters and Enter are only ever typing.
    if (!this.hasDisplay && name !== '?') return false;
    const walked = isWalked(workspace);
    if (this.scroller.scroll(name, !walked && !previewIn(workspace))) return true;
    if (name === 'escape' && showsReport(workspace)) {
      workspace.goHome(workspace.tab);
      this.scroller.rewind();
      return true;
    }
    return this.runBound(name);
  }

  private dispatch(key: Key): void {
    const { text, cursor } = this.prompt.editor;
    const { context } = this.runner;
    const typesCommand = context.workspace.scriptPrompt === undefined;
    const help = typesCommand && key.name === '?' && cursor === text.length ? helpLineFor(text, context) : undefined;
    if (help !== undefined) this.runner.submit(help);
    // Ctrl-S prompts for a name, which would wipe out what has been typed.
    else if (!this.prompt.key(key) && (key.name !== 'C-s' || text === '')) this.runBound(key.name);
  }

  private runBound(key: string): boolean {
    const line = lineForKey(key, this.runner.context);
    if (line !== undefined) this.runner.submit(line);
    return line !== undefined;
  }
}
