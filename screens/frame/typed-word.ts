import { lineForKey, namesCommand } from '../../src/commands/core/lookup.js';
import { at } from '../../src/common/collections.js';
import type { Cancel } from '../../src/common/timers.js';
import { SECOND_MS } from '../../src/common/units.js';
import type { Key } from '../terminal/keys.js';
import type { Dialogs } from './dialogs.js';
import type { Scroller } from './display.js';
import type { KeyRouter } from './key-router.js';
import type { Prompt } from './prompt.js';
import { INPUT_LIMIT_S, type Notice, type Runner } from './runner.js';
import { hasDisplay, type PortServices } from './scene.js';
import { TentativeKey } from './tentative-key.js';
import { type Ending, wordStart } from './word-start.js';

const MAX_CHARACTERS = 32;
/** A pause decides only what a misspelt word takes with it. A command is a command at any speed. */
const PAUSE_MS = 2 * SECOND_MS;

interface Character {
  text: string;
  afterPause: boolean;
  /** Absent while it is only text on the command line. */
  action?: TentativeKey;
}

export interface WordParts {
  runner: Runner;
  router: KeyRouter;
  prompt: Prompt;
  dialogs: Dialogs;
  scroller: Scroller;
  notify: (notice: Notice | undefined) => void;
}

/**
 * Lets a character act as a key at once, and takes it back if it proves to be part of a typed command, or is rubbed out.
 * Keys are kept for good at the end of the command's name, at any key that types nothing, or when the input limit has passed.
 */
export class TypedWord {
  private characters: Character[] = [];
  /** See `Run`. */
  private latest: number | undefined;
  private present: number | undefined;
  /** What is still to be done about the last key. Each waits for any command that the one before has given or stopped. */
  private readonly steps: (() => void)[] = [];
  private last: { atMs: number; word: string | undefined } = { atMs: 0, word: undefined };
  private cancelLimit: Cancel | undefined;

  constructor(
    private readonly portServices: PortServices,
    private readonly parts: WordParts,
  ) {}

  /** Returns false for the mouse, as the router does. */
  take(key: Key): boolean {
    const { router, prompt } = this.parts;
    if (!this.canGoOn(key)) this.keep();
    const isHolding = this.characters.length > 0;
    if (isHolding) this.noteEntry();
    if (isHolding && key.name === 'backspace') this.rubOut(key);
    else if (isHolding && (key.name === 'enter' || key.name === 'tab')) this.end(key, key.name);
    else if (this.isCharacter(key) && (isHolding || (key.name !== ' ' && !prompt.midLine && this.hasKeys)))
      this.add(key);
    else {
      this.keep();
      return router.take(key);
    }
    const { timers, guard } = this.portServices;
    this.last = { atMs: timers.nowMs(), word: key.word };
    this.cancelLimit?.();
    this.cancelLimit = timers.after(INPUT_LIMIT_S * SECOND_MS, () => guard(() => this.keep()));
    this.resume();
    return true;
  }

  /** Is called whenever the prompt is free again. */
  resume(): void {
    while (this.steps.length > 0 && !this.parts.runner.holdsPrompt) this.steps.shift()?.();
  }

  /** The keys so far were meant as keys, and are now recorded. */
  keep(): void {
    this.cancelLimit?.();
    this.steps.length = 0;
    [this.latest, this.present] = [undefined, undefined];
    for (const { action } of this.characters.splice(0)) action?.keep();
  }

  /** Whether a character would now reach the keys of the display. */
  private get hasKeys(): boolean {
    const { runner, dialogs } = this.parts;
    return !this.isCovered && !runner.question && !dialogs.fieldInUse;
  }

  private get isCovered(): boolean {
    const { runner, dialogs } = this.parts;
    const other = dialogs.card ?? dialogs.selector ?? runner.context.workspace.shell.prompt;
    return other !== undefined || dialogs.frames.covers || !hasDisplay(this.portServices);
  }

  private textFrom(start: number): string {
    return this.characters.reduce((all, { text }, index) => (index < start ? all : all + text), '');
  }

  /** A key of the user's own can do anything, and so is never taken back. */
  private isCharacter({ name, text }: Key): boolean {
    const { runner, prompt } = this.parts;
    return name === text && name !== '?' && !(prompt.empty && runner.context.workspace.boundKeys.has(name));
  }

  private canGoOn({ name, word }: Key): boolean {
    const { runner, prompt } = this.parts;
    const { characters, present } = this;
    if (characters.length === 0) return true;
    if (this.isCovered || prompt.cutLine.awaitsRest || (runner.question && /^[y ]$/i.test(name))) return false;
    if (present !== undefined)
      return prompt.editor.text === this.textFrom(present) && characters.length < 2 * MAX_CHARACTERS;
    // A command that comes all at once stands by itself, unless the keys before it are the start of its name.
    if (!word || this.last.word || !namesCommand(word, runner.context)) return true;
    return characters.some((_, start) => namesCommand(this.textFrom(start) + word, runner.context));
  }

  private add(key: Key): void {
    const gapMs = this.portServices.timers.nowMs() - this.last.atMs;
    const afterPause = gapMs >= PAUSE_MS || (key.word !== undefined && this.last.word === undefined);
    if (this.latest === undefined && this.characters.length >= MAX_CHARACTERS) this.characters.shift()?.action?.keep();
    const character = { text: key.name, afterPause };
    const continues = this.characters.some(({ action }) => action);
    this.characters.push(character);
    if (this.present === undefined) this.act(character, continues ? { ...key, word: undefined } : key);
    else this.parts.router.take(key);
    this.noteEntry();
    // A line that no key came before needs no more watching.
    if (this.latest === 0 && this.present === 0) this.keep();
    else this.settle(undefined);
  }

  private act(character: Character, key: Key): void {
    const { runner, router, dialogs, scroller } = this.parts;
    const before = runner.context.workspace.snapshot(dialogs.panels, scroller);
    character.action = new TentativeKey(runner, before, () => router.take(key));
  }

  /** Notes that the last character has begun some text, on the command line or in an entry. */
  private noteEntry(): void {
    const { prompt, dialogs } = this.parts;
    const index = this.characters.length - 1;
    if (this.latest !== undefined || index < 0 || (prompt.empty && !dialogs.fieldInUse)) return;
    this.latest = index;
    if (prompt.editor.text === this.textFrom(index)) this.present = index;
  }

  private rubOut(key: Key): void {
    const { router, prompt, notify } = this.parts;
    const index = this.characters.length - 1;
    const { text } = at(this.characters, index);
    if (this.present === undefined && index <= (this.latest ?? index)) {
      this.takeBackFrom(index);
      this.steps.push(() => notify({ tone: 'plain', text: `Backspace has taken back the key ${text}.` }));
      return;
    }
    this.characters.pop()?.action?.keep();
    // The router would forget the keys before it, if the line became empty.
    if (this.present === undefined) router.take(key);
    else prompt.key(key);
    if (this.present === index) [this.latest, this.present] = [undefined, undefined];
    else this.latest = Math.min(this.latest ?? index, index);
    if (this.present !== undefined) this.settle(undefined, this.present);
  }

  private end(key: Key, ending: Ending): void {
    const { runner, router, dialogs, prompt } = this.parts;
    const tabIsKey = dialogs.panel !== undefined || !prompt.empty || lineForKey('tab', runner.context) !== undefined;
    const isOurs = ending === 'enter' || this.present !== undefined || !tabIsKey;
    if (isOurs) this.settle(ending);
    this.steps.push(() => {
      this.keep();
      router.take(key);
    });
  }

  /** Makes the characters before the command's name keys, and the rest text. `atMost` bounds where the name may begin. */
  private settle(ending: Ending, atMost = Infinity): void {
    const { characters, present } = this;
    const latest = this.latest ?? characters.length;
    const found = wordStart({ characters, latest, present }, ending, this.parts.runner.context);
    if (!found || found.start > atMost) return;
    if (found.start !== present) this.moveStart(found.start, latest);
    if (found.isWhole && !ending) this.steps.push(() => this.keep());
  }

  private moveStart(start: number, latest: number): void {
    const from = Math.min(start, this.present ?? start);
    const again = this.characters.slice(from);
    this.takeBackFrom(from);
    for (const [offset, { text, afterPause }] of again.entries()) {
      this.steps.push(() => {
        const [character, key] = [
          { text, afterPause },
          { name: text, text },
        ];
        this.characters.push(character);
        if (from + offset < start) this.act(character, key);
        else this.parts.prompt.key(key);
      });
    }
    this.steps.push(() => ([this.latest, this.present] = [latest, start]));
  }

  private takeBackFrom(start: number): void {
    const { router, prompt, notify } = this.parts;
    const step = (): void => {
      const last = this.characters.at(-1);
      if (!last || this.characters.length <= start) return;
      this.steps.unshift(step);
      if (last.action && !last.action.takeBack()) return;
      if (last.action) prompt.cutLine.forgetDiverted(last.text);
      this.characters.pop();
    };
    this.steps.push(step, () => {
      notify(undefined);
      [this.latest, this.present] = [undefined, undefined];
      prompt.endLine();
      router.forgetTyping();
    });
  }
}
