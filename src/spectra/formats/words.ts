import { printable } from '../../common/words.js';
import { damageAt, type Excerpt } from './format.js';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const LONGEST_QUOTATION = 24;

/** The lines that hold something, trimmed. They come one at a time, so a huge file costs no more than its text. */
export function* linesOf(text: string, file: string): Generator<Excerpt, void> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const content = text.slice(start, end).trim();
    if (content !== '') yield { file, line, text: content };
    start = end + 1;
  }
}

export function* wordsOf(lines: Iterable<Excerpt>): Generator<Excerpt, void> {
  for (const { file, line, text } of lines) {
    for (const [word] of text.matchAll(/\S+/g)) yield { file, line, text: word };
  }
}

export function quoted({ text }: Excerpt): string {
  return `"${printable(text.slice(0, LONGEST_QUOTATION))}${text.length > LONGEST_QUOTATION ? '...' : ''}"`;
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
