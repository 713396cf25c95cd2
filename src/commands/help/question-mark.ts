import { hasOpenQuote, MAX_LINE_LENGTH, splitWords } from '../../common/command-words.js';
import { paramAt, refusalOf } from '../../help/next-argument.js';
import type { Context } from '../core/context.js';
import { findCommand, namesCommand } from '../core/lookup.js';

/** The command line that `?` stands for after this half-typed text, or undefined where it is only a character. */
export function helpLineFor(text: string, context: Context): string | undefined {
  const line = `HELP ${text.trimStart()}?`;
  if (hasOpenQuote(text) || line.length > MAX_LINE_LENGTH) return undefined;
  const [name, ...words] = splitWords(text).map((word) => word.text);
  if (name === undefined || words.length === 0) return line;
  const command = namesCommand(name, context) ? findCommand(name, context) : undefined;
  // HELP takes a question mark itself.
  if (!command || command.name === 'HELP') return undefined;
  const found = /\s$/.test(text) ? undefined : paramAt(command, words);
  if (!found || found.text === '') return line;
  // Within an argument, a question mark may be part of a pattern or a note.
  const { value } = found.param;
  return value.itemKinds || refusalOf(value, `${found.text}?`, context) === undefined ? undefined : line;
}
