import type { Command } from '../../src/commands/core/command.js';
import type { Context } from '../../src/commands/core/context.js';
import { findCommand, namesCommand } from '../../src/commands/core/lookup.js';
import { MAX_LINE_LENGTH, splitWords } from '../../src/common/command-words.js';
import { orUndefined } from '../../src/common/errors.js';

/** No command's name is longer. */
const MAX_NAME_LENGTH = 16;

export function commandOf(line: string, context: Context): Command | undefined {
  const [name = ''] = line.trimStart().split(' ', 1);
  return namesCommand(name, context) ? findCommand(name, context) : undefined;
}

/**
 * Remembers how the start of a line was lost, so that its rest is never taken for a command of its own. Whatever takes
 * typing away from the command line reports here, and Enter asks here before it runs anything.
 */
export class CutLine {
  /** `asked` is true if the user seemed to ask for the loss, with Esc or Ctrl-C. */
  private lost: { start: string; asked: boolean } | undefined;
  /** Characters that something else took while the line was empty: a bound key, a question or a help card. */
  private diverted = '';

  constructor(private readonly context: Context) {}

  /** Whether the next characters may be the rest of a line. They must then not act as keys or as answers. */
  get awaitsRest(): boolean {
    return this.lost?.asked === false;
  }

  get start(): string {
    return this.lost?.start ?? '';
  }

  /** The user did not ask for this loss. */
  cut(text: string): void {
    this.lost = { start: ((this.awaitsRest ? this.start : '') + text).slice(0, MAX_LINE_LENGTH), asked: false };
  }

  /** An Esc is usually meant, but it can also be line noise or a slip of the finger. */
  rubOut(text: string): void {
    const start = this.awaitsRest || text === '' ? this.start + text : text;
    this.lost = start === '' ? undefined : { start, asked: true };
  }

  /** Told of each key that meets an empty line. `text` is what the key would type. */
  noteKey(text: string | undefined, wasDiverted: boolean): void {
    if (text === undefined) this.diverted = '';
    else if (wasDiverted) this.diverted = (this.diverted + text).slice(-MAX_LINE_LENGTH);
  }

  /** The latest of those keys has been taken back. */
  forgetDiverted(text: string): void {
    if (this.diverted.endsWith(text)) this.diverted = this.diverted.slice(0, -text.length);
  }

  /** A `[` straight after an Esc shows that the Esc began a sequence, which a slow link has split. */
  noteBracket(): void {
    if (this.lost) this.lost.asked = false;
  }

  forget(): void {
    [this.lost, this.diverted] = [undefined, ''];
  }

  /** Whether a line may be only the rest of another. After an Esc, only an intervention is doubted. */
  doubts(rest: string): boolean {
    if (!this.lost?.asked) return this.awaitsRest;
    return commandOf(rest, this.context)?.privilege !== undefined && this.isValid(this.start + rest);
  }

  /** `fill 1` on a tab where `f` is a key leaves `ill 1`. Returns the characters that make a command of it again. */
  divertedStartOf(rest: string): string | undefined {
    const { diverted, context } = this;
    if (rest.trim() === '') return undefined;
    const ends = Array.from(diverted.slice(-MAX_NAME_LENGTH), (_, index) => diverted.slice(-1 - index));
    return [...ends, diverted].find((start) => {
      const command = /^[a-z]/i.test(start) ? commandOf(start + rest, context) : undefined;
      if (!command) return false;
      const splitsName = !start.includes(' ') && !rest.startsWith(' ');
      // A key and then a command is ordinary use, though the key's letter may be some command's short form.
      return splitsName || command.prose === true || start.toUpperCase().startsWith(command.name);
    });
  }

  private isValid(line: string): boolean {
    const { context } = this;
    const command = commandOf(line, context);
    if (command?.prose || context.workspace.shell.prompt !== undefined) return true;
    return orUndefined(() => command?.bind(splitWords(line).slice(1), context) !== undefined) ?? false;
  }
}
