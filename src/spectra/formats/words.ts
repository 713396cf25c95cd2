import { printable } from '../../common/words.js';
import { damageAt, type Excerpt, MAX_COEFFICIENTS } from './format.js';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const ONE_WORD = /^\S+$/;
const MAX_QUOTATION_LENGTH = 24;

/** The lines that hold something, trimmed. They come one at a time, so a huge file costs no more than its text. */
export function* linesOf(text: string, file: string, firstLine = 1): Generator<Excerpt, void> {
  for (let start = 0, line = firstLine; start < text.length; line++) {
    while (text[start] === '\n') {
      start++;
      line++;
    }
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const content = text.slice(start, end).trim();
    if (content !== '') yield { file, line, text: content };
    start = end + 1;
  }
}

export function* wordsOf(lines: Iterable<Excerpt>): Generator<Excerpt, void> {
  for (const whole of lines) {
    const { file, line, text } = whole;
    // Most lines of most files are one count.
    if (ONE_WORD.test(text)) yield whole;
    else for (const [word] of text.matchAll(/\S+/g)) yield { file, line, text: word };
  }
}

export function quoted({ text }: Pick<Excerpt, 'text'>): string {
  return `"${printable(text.slice(0, MAX_QUOTATION_LENGTH))}${text.length > MAX_QUOTATION_LENGTH ? '...' : ''}"`;
}

/** Reads a word as a number. `what` completes "is not ...". */
export function numberIn(word: Excerpt, what: string): number {
  const value = DECIMAL.test(word.text) ? Number(word.text) : NaN;
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw damageAt(word, `${quoted(word)} is not ${what}`);
}

/** For fields that programs write with the decimal mark of their locale, and never with grouped thousands. */
export function localNumberIn(word: Excerpt, what: string): number {
  const text = word.text.replace(',', '.');
  return numberIn(DECIMAL.test(text) ? { ...word, text } : word, what);
}

export function wholeNumberIn(word: Excerpt, what: string): number {
  const value = numberIn(word, what);
  if (Number.isInteger(value) && value >= 0) return value;
  throw damageAt(word, `${quoted(word)} is not ${what}`);
}

export function secondsIn(word: Excerpt): number {
  const time = localNumberIn(word, 'a time in seconds');
  if (time < 0) throw damageAt(word, `a time of ${time} s is not possible`);
  return time;
}

export function coefficientsIn(words: Iterable<Excerpt>): number[] {
  const coefficients: number[] = [];
  for (const word of words) {
    if (coefficients.push(localNumberIn(word, 'a coefficient')) > MAX_COEFFICIENTS) {
      throw damageAt(word, `a calibration can have at most ${MAX_COEFFICIENTS} coefficients`);
    }
  }
  return coefficients;
}

/** Numbers whose count is not known beforehand. */
export class NumberList {
  length = 0;
  #values = new Float64Array(64);

  push(value: number): void {
    this.skip(1);
    this.#values[this.length - 1] = value;
  }

  /** Adds zeros. */
  skip(count: number): void {
    this.length += count;
    if (this.length <= this.#values.length) return;
    const grown = new Float64Array(Math.max(this.length, 2 * this.#values.length));
    grown.set(this.#values);
    this.#values = grown;
  }

  toArray(): Float64Array {
    return this.#values.slice(0, this.length);
  }
}
