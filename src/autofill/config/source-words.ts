import { isBlank, type Token } from './preprocessor/tokens.js';
import type { Place } from './source-error.js';

/** A quoted text, or a run of characters between white space. */
export interface Word extends Place {
  /** As typed, with any quotes. */
  text: string;
  quoted: boolean;
  /** What parts it from the word before. A quote needs no space beside it. */
  gap: '' | ' ' | '\n';
}

export function wordsOf(tokens: readonly Token[]): Word[] {
  const words: Word[] = [];
  let gap: Word['gap'] = '\n';
  let previous: Token | undefined;
  for (const token of tokens) {
    if (isBlank(token)) {
      gap = gap === '\n' || token.kind === 'newline' ? '\n' : ' ';
      continue;
    }
    // Only macros can set two names or numbers side by side, and C keeps them apart.
    if (gap === '' && isAlphanumeric(token) && isAlphanumeric(previous)) gap = ' ';
    const { text, file, line, origin } = token;
    const quoted = token.kind === 'string';
    const last = words.at(-1);
    if (last && gap === '' && !quoted && !last.quoted) last.text += text;
    else words.push({ text, quoted, gap, file, line, origin });
    gap = '';
    previous = token;
  }
  return words;
}

function isAlphanumeric(token: Token | undefined): boolean {
  return token?.kind === 'name' || token?.kind === 'number';
}
