import type { Command } from '../../src/commands/core/command.js';
import { complete } from '../../src/commands/core/complete.js';
import { commandFor } from '../../src/commands/scripts/command-line.js';
import { MAX_LINE_LENGTH } from '../../src/common/command-words.js';
import type { Cancel, Timers } from '../../src/common/timers.js';
import { SECOND_MS } from '../../src/common/units.js';
import type { Menu } from '../../src/syntax/command.js';
import type { Key } from '../terminal/keys.js';
import { History } from '../widgets/history.js';
import { LineEditor } from '../widgets/line-editor.js';
import { commandOf, CutLine } from './cut-line.js';
import { IGNORED, INPUT_LIMIT_S, type Notice, type Runner } from './runner.js';

/** People finish a one-key answer out of habit. The rest of the word is not the start of a command. */
const ANSWER_TAIL_MS = 2 * SECOND_MS;
const HISTORY_BACK = ['C-a', 'C-p', 'up'];
const MAX_QUOTE_LENGTH = 40;
const TOO_LONG = `Not done, as the line was longer than ${MAX_LINE_LENGTH} characters. Ctrl-A brings back its start.`;
const BRING_BACK = 'Ctrl-A brings back the whole line.';

const quoted = (text: string): string =>
  `"${text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}...` : text}"`;

export { promptLead } from '../../src/commands/scripts/command-line.js';

/** The command line: editing, history, completion, yes-or-no answers, and the time limit on what is half typed. */
export class Prompt {
  readonly editor = new LineEditor(MAX_LINE_LENGTH);
  readonly cutLine: CutLine;
  private readonly history = new History();
  private cancelLimit: Cancel | undefined;
  private answerTail: { text: string; untilMs: number } | undefined;
  /** What the console itself last put on the line. */
  private offered = '';
  /** Where the line was begun, since a short form means different commands on different menus. */
  private begunOn: Menu | undefined;
  private linesEnded = 0;

  constructor(
    private readonly runner: Runner,
    private readonly timers: Timers,
    private readonly notify: (notice: Notice | undefined) => void,
  ) {
    this.cutLine = new CutLine(runner.context);
    runner.prompts = (line, advice) => {
      this.offer(line);
      this.advise('plain', advice);
    };
  }

  get empty(): boolean {
    return this.editor.text === '';
  }

  /** Whether the next character belongs to a line that has been begun, even one whose start is lost. */
  get midLine(): boolean {
    return !this.empty || this.cutLine.awaitsRest;
  }

  /** Why typing behaves differently just now, if it does. */
  get reminder(): Notice | undefined {
    if (!this.cutLine.awaitsRest) return undefined;
    const back = this.cutLine.start === '' ? '' : 'Ctrl-A brings it back, and ';
    return { tone: 'plain', text: `Your typing was cut off. ${back}Ctrl-X starts a new line.` };
  }

  /** Takes the key if it answers a question. */
  takeAnswer(pressed: Key, hasButtons: boolean): boolean {
    const { question } = this.runner;
    if (!question) return false;
    const key = pressed.name.toLowerCase();
    this.answerTail = /^[yn]$/.test(key)
      ? { text: key === 'y' ? 'es' : 'o', untilMs: this.timers.nowMs() + ANSWER_TAIL_MS }
      : undefined;
    question.key(pressed, hasButtons);
    return true;
  }

  /** Takes an Enter that only finishes off `y`, `yes`, `n` or `no`. */
  takeAnswerTail({ name }: Key): boolean {
    const tail = this.answerTail;
    if (!tail || tail.text.includes(name.toLowerCase())) return false;
    this.answerTail = undefined;
    if (name !== 'enter') return false;
    const finishes = this.timers.nowMs() < tail.untilMs && ['', tail.text].includes(this.editor.text.toLowerCase());
    if (!finishes) return false;
    this.endLine();
    this.cutLine.forget();
    return true;
  }

  /** Returns whether the key meant anything to the command line. */
  key(key: Key): boolean {
    const { editor, history } = this;
    const wasEmpty = this.empty;
    if (key.name === 'enter') return this.enter();
    if (key.name === 'C-c' && wasEmpty) this.runner.interrupt();
    if (key.name === 'C-x') this.forgetCut();
    if (key.name === 'tab') this.complete();
    else if (HISTORY_BACK.includes(key.name)) this.stepBack();
    else if (['C-n', 'down'].includes(key.name)) editor.set(history.step(1, editor.text));
    else if (['escape', 'C-c'].includes(key.name)) this.rubOut(key);
    else if (!editor.edit(key)) return false;
    if (wasEmpty) this.begunOn = this.runner.context.workspace.menu;
    if (this.empty && !wasEmpty) this.endLine();
    else if (!this.empty && (wasEmpty || this.isProse)) this.startLimit();
    return true;
  }

  /** Leaves the start of a command for the user to finish. */
  begin(line: string): void {
    this.offer(`${line} `);
  }

  /** The one way to take a line from a user who has not asked for that. What is typed next is held as its rest. */
  cut(notice?: Notice): void {
    const { cutLine, editor } = this;
    cutLine.cut(editor.text);
    this.remember(cutLine.start);
    this.endLine();
    this.notify(notice ?? (this.reminder && { ...this.reminder, applies: () => cutLine.awaitsRest }));
  }

  /** Moves a half-typed line to the history, so that nothing typed on another link is joined to it. Says if there was one. */
  putAway(): boolean {
    const { cutLine, editor } = this;
    const line = (cutLine.awaitsRest ? cutLine.start : '') + editor.text;
    if (!this.empty) this.remember(line);
    cutLine.forget();
    this.endLine();
    return line !== '';
  }

  stopLimit(): void {
    this.cancelLimit?.();
  }

  /** A note or a line of code takes time, so its limit runs from the last key and not the first. */
  private get isProse(): boolean {
    const { command } = this;
    return (
      this.runner.context.workspace.shell.prompt !== undefined || command?.prose === true || command?.name === 'CALC'
    );
  }

  /** The command being typed, once its name is finished. */
  private get command(): Command | undefined {
    const { text } = this.editor;
    return /\S\s/.test(text) ? commandOf(text, this.runner.context) : undefined;
  }

  private offer(line: string): void {
    const replacesTyping = !this.empty && this.editor.text !== this.offered;
    if (replacesTyping) this.cut();
    this.editor.set(line);
    [this.offered, this.begunOn] = [this.editor.text, this.runner.context.workspace.menu];
    this.startLimit();
  }

  private stepBack(): void {
    const { editor, cutLine } = this;
    const restores = cutLine.awaitsRest && cutLine.start !== '';
    const earlier = this.history.step(-1, restores ? '' : editor.text);
    editor.set(restores ? cutLine.start + editor.text : earlier);
    if (restores || !cutLine.awaitsRest) this.forgetCut();
  }

  private forgetCut(): void {
    if (this.cutLine.awaitsRest) this.notify(undefined);
    this.cutLine.forget();
  }

  /** A stray Esc costs a note nothing. Any other line must go, as the Esc may have been meant to stop it. */
  private rubOut({ stray }: Key): void {
    if (!stray) {
      this.cutLine.rubOut(this.editor.text);
      this.editor.set('');
    } else if (!this.empty && !this.command?.prose) {
      this.cut();
    }
  }

  private enter(): boolean {
    const { cutLine, editor, runner } = this;
    const { text, overflowed } = editor;
    const { start } = cutLine;
    const [isDoubted, question] = [cutLine.doubts(text), this.questionIfChanged()];
    const isCommand = runner.context.workspace.shell.prompt === undefined;
    const diverted = isCommand && !isDoubted ? cutLine.divertedStartOf(text) : undefined;
    cutLine.forget();
    if (diverted !== undefined) {
      editor.set(diverted + text);
      this.advise('error', `${quoted(diverted)} acted as a key here. Enter now runs:`);
      return true;
    }
    const line = text.trim();
    this.remember(line);
    this.endLine();
    if (line === '') return true;
    const run = (): void => void runner.submit(commandFor(line, runner.context));
    if (overflowed) this.notify({ tone: 'error', text: TOO_LONG });
    else if (isDoubted) this.holdRest(start, text, run);
    else if (question) runner.confirm(question, 'Not done.', (yes) => yes && run());
    else run();
    return true;
  }

  private holdRest(start: string, rest: string, run: () => void): void {
    const { context } = this.runner;
    const doubt = `${quoted(rest.trim())} may be the rest of a line that was cut off.`;
    const refusal = start === '' ? 'Not done.' : `Not done. ${BRING_BACK}`;
    if (context.workspace.shell.prompt !== undefined || commandOf(rest, context)) {
      this.runner.confirm(`${doubt} Run it by itself?`, refusal, (yes) => (yes ? run() : this.remember(start + rest)));
    } else {
      this.remember(start + rest);
      this.notify({ tone: 'error', text: `${doubt} ${refusal}` });
    }
  }

  /** Asks about an intervention that is not what the user began to type. A mouse wheel can send the history's arrows. */
  private questionIfChanged(): string | undefined {
    const { context } = this.runner;
    const line = this.editor.text.trim();
    const command = commandOf(line, context);
    if (!command?.privilege) return undefined;
    if (this.history.hidesDraft) return `${quoted(line)} took the place of the line that you were typing. Run it?`;
    const keepsMeaning = this.begunOn === context.workspace.menu || line.toUpperCase().startsWith(command.name);
    return keepsMeaning ? undefined : `On this tab ${quoted(line)} means ${command.name}. Run it?`;
  }

  private remember(line: string): void {
    const command = commandOf(line, this.runner.context);
    if (command?.secretText) this.history.add(command.name);
    // A space at the end stays, so that a line which is brought back can be carried on.
    else if (line.trim() !== '') this.history.add(line.trimStart());
  }

  endLine(): void {
    this.editor.set('');
    this.history.rewind();
    this.stopLimit();
    this.linesEnded++;
  }

  /** Says something about the line being typed, for as long as that line lasts. */
  private advise(tone: Notice['tone'], text: string): void {
    const { linesEnded } = this;
    this.notify({ tone, text, applies: () => this.linesEnded === linesEnded });
  }

  private complete(): void {
    const { text, cursor } = this.editor;
    const { line, hint } = complete(text.slice(0, cursor), this.runner.context);
    this.editor.set(line + text.slice(cursor), line.length);
    this.advise('plain', hint);
  }

  private startLimit(): void {
    this.stopLimit();
    this.cancelLimit = this.timers.after(INPUT_LIMIT_S * SECOND_MS, () => this.cut({ tone: 'plain', text: IGNORED }));
  }
}
