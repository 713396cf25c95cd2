// The lines of an .ags file in turn, without the headings of its tables.
import { UserError } from '../../../common/errors.js';
import { printable, shortened } from '../../../common/words.js';

export const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[Ee][-+]?\d{1,2})?`;
const WHOLE_NUMBER = new RegExp(`^${NUMBER}$`);
const HEADING = /^(\*\*|\+\+ ?[A-Za-z]|$)/;
const MAX_LENGTH = 200;

export class AgsLines {
  /** The number of the latest that was taken. */
  line = 0;
  readonly #all: string[];

  constructor(text: string) {
    this.#all = text.split(/\r\n?|\n/).map((each) => printable(each.replace(/\s+/g, ' ')).trim());
  }

  /** Whether the latest ends in the `&` that promises more. */
  get goesOn(): boolean {
    return this.#all[this.line - 1]?.endsWith('&') ?? false;
  }

  commentsUpTo(signature: string): string[] {
    this.line = this.#all.findIndex((each) => each.startsWith('ASCII GLS file format')) + 1;
    if (!this.#all[this.line - 1]?.startsWith(signature)) throw new UserError(`Expected "${signature}"`);
    return this.#all.slice(0, this.line - 1).map((each) => each.replace(/^\*+ ?/, ''));
  }

  /** The groups of a pattern, in a line whose runs of spaces are single. */
  match(pattern: RegExp, wanted: string): (string | undefined)[] {
    const text = this.#next();
    const groups = text === undefined || text.length > MAX_LENGTH ? null : pattern.exec(text);
    if (!groups) throw this.#refusal(wanted, text);
    return groups.slice(1);
  }

  numbers(count: number, wanted: string): number[] {
    const text = this.#next();
    const words = text?.replace(/^\+\+ ?| ?&$/g, '').split(' ') ?? [];
    if (words.length !== count || !words.every((word) => WHOLE_NUMBER.test(word))) throw this.#refusal(wanted, text);
    return words.map((word) => Number(word) + 0);
  }

  expectEnd(): void {
    if (this.#next() !== undefined)
      throw new UserError('There is more here than the numbers at the head of the file allow for');
  }

  #next(): string | undefined {
    while (this.line < this.#all.length) {
      const text = this.#all[this.line++] ?? '';
      if (!HEADING.test(text)) return text;
    }
    return undefined;
  }

  #refusal(wanted: string, text: string | undefined): UserError {
    return new UserError(
      `Expected ${wanted}, ${text === undefined ? 'but the file ends' : `not "${shortened(text, 50)}"`}`,
    );
  }
}
