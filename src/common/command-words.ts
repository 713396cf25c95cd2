import { UserError } from './errors.js';

export const MAX_LINE_LENGTH = 4000;

export const hasOpenQuote = (line: string): boolean => line.split('"').length % 2 === 0;

/** Splits at white space. Double quotes keep a word together, and `""` inside them is one quote. */
export function splitWords(line: string): Word[] {
  if (line.length > MAX_LINE_LENGTH) throw new UserError(`A command can have at most ${MAX_LINE_LENGTH} characters`);
  if (hasOpenQuote(line)) throw new UserError('A double quote is not closed');
  return (line.match(/(?:[^\s"]|"[^"]*")+/g) ?? []).map((word) => ({
    text: word.replace(/"((?:[^"]|"")*)"/g, (_, inside: string) => inside.replaceAll('""', '"')),
    quoted: word.startsWith('"'),
  }));
}

/** Text as one word that `splitWords` reads back unchanged. */
export function quoteWord(text: string): string {
  return /^[^\s"=]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

export interface Word {
  text: string;
  /** A word that opens with a quote is never read as `name=value`. */
  quoted: boolean;
}

/** A word as it must be typed to be read the same again. */
export function retyped({ text, quoted }: Word): string {
  const [option = ''] = quoted ? [] : (/^[a-z_]+=/i.exec(text) ?? []);
  const value = text.slice(option.length);
  return option + (option && value === '' ? value : quoteWord(value));
}
