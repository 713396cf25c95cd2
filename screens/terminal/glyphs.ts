import blessed from 'blessed';
import { printable } from '../../src/common/words.js';

const { charWidth } = (blessed as unknown as { unicode: { charWidth: (codePoint: number) => number } }).unicode;

const ASCII_LOOKALIKES: Readonly<Record<string, string>> = {
  µ: 'u',
  μ: 'u',
  '°': 'o',
  '×': 'x',
  '–': '-',
  '−': '-',
  '’': "'",
  γ: 'g',
};
/** Marks and formats take no cell, and terminals disagree about how many an emoji takes. */
const UNSURE_WIDTH =
  /[\p{M}\p{C}\p{Emoji_Presentation}\u1100-\u11ff\u2329\u232a\u2630-\u2637\u268a-\u268f\u2e80-\ua4cf\ua960-\ua97f\uac00-\ud7ff\uf900-\ufaff\ufe10-\ufe6f\uff00-\uffef]/u;

/** What a cell shows for one UTF-16 unit: always one printable character, one cell wide, that the terminal has. */
export function glyphFor(character: string, unicode: boolean): string {
  if (character >= ' ' && character <= '~') return character;
  const isDrawing = character >= '\u2500' && character <= '\u259f';
  const isBraille = character >= '\u2800' && character <= '\u28ff';
  if (unicode && (isDrawing || isBraille)) return character;
  if (printable(character) !== character) return ' ';
  if (!unicode) return ASCII_LOOKALIKES[character] ?? /^[ -~]/.exec(character.normalize('NFD'))?.[0] ?? '?';
  return charWidth(character.charCodeAt(0)) === 1 && !UNSURE_WIDTH.test(character) ? character : '?';
}
