// The fonts that every PostScript printer has. Their widths decide the layout of text in every format.
import courier from 'pdfkit/standard-fonts/Courier';
import helvetica from 'pdfkit/standard-fonts/Helvetica';
import bold from 'pdfkit/standard-fonts/HelveticaBold';
import oblique from 'pdfkit/standard-fonts/HelveticaOblique';
import symbol from 'pdfkit/standard-fonts/Symbol';
import { at } from '../../common/collections.js';
import type { Run } from '../drawing.js';

export type FontName = Run['face'] | 'symbol';

export interface Glyph {
  /** The byte that selects it. */
  code: number;
  name: string;
  /** As a fraction of the size. */
  width: number;
}

export interface Font {
  postScriptName: string;
  glyphs: ReadonlyMap<string, Glyph>;
}

/** Windows-1252 from 128 on, with dots for the codes that pdfkit has no metrics for. */
const WINDOWS_SIGNS = '€.‚ƒ„…†‡ˆ‰Š‹Œ.Ž..‘’“”•–—˜™š›œ.žŸ';
/** Windows-1252 has no minus sign, so it takes a free code. */
const MINUS_CODE = 129;

function latin({ name, glyphNames, glyphWidths }: typeof helvetica): Font {
  const characterAt = (code: number): string => WINDOWS_SIGNS[code - 128] ?? String.fromCharCode(code);
  const unused = (code: number): boolean => [127, 160, 173].includes(code) || WINDOWS_SIGNS[code - 128] === '.';
  const codes = Array.from({ length: 223 }, (_, index) => 32 + index).filter((code) => !unused(code));
  const names = glyphNames.split(' ');
  const glyphs = new Map<string, Glyph>(
    codes.map((code, index) => [
      characterAt(code),
      { code, name: at(names, index), width: at(glyphWidths, index) / 1000 },
    ]),
  );
  const add = (character: string, code: number, glyph: string, asWideAs: string): unknown =>
    glyphs.set(character, { code, name: glyph, width: at(glyphWidths, names.indexOf(asWideAs)) / 1000 });
  // pdfkit lists the small letter once, in the capital's place.
  add('Ÿ', 159, 'Ydieresis', 'Y');
  add('ÿ', 255, 'ydieresis', 'y');
  add('−', MINUS_CODE, 'minus', 'plus');
  return { postScriptName: name, glyphs };
}

function named(characters: string, names: string): [name: string, character: string][] {
  return names.split(' ').map((name, index) => [name, characters.charAt(index)]);
}

const SMALL_GREEK = named(
  'αβγδεζηθικλμνξοπρστυϕχψω',
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi psi omega',
);

/** By name, which is the same in markup and in the Symbol font. */
export const GREEK = new Map([
  ...SMALL_GREEK,
  ...SMALL_GREEK.map(([name, letter]): [string, string] => [
    name.charAt(0).toUpperCase() + name.slice(1),
    letter.toUpperCase(),
  ]),
]);

const SYMBOLS = new Map([
  ...GREEK,
  ...named(
    'ϑφςϖ′″∞∝∂∇√∫∑∏',
    'theta1 phi1 sigma1 omega1 minute second infinity proportional partialdiff gradient radical integral summation product',
  ),
  ...named('←↑→↓↔⇐⇒⇔', 'arrowleft arrowup arrowright arrowdown arrowboth arrowdblleft arrowdblright arrowdblboth'),
  ...named(
    '≤≥≠≈≡∼≅⊥∠∈',
    'lessequal greaterequal notequal approxequal equivalence similar congruent perpendicular angle element',
  ),
  ...named('⊗⊕⟨⟩∗♦◊', 'circlemultiply circleplus angleleft angleright asteriskmath diamond lozenge'),
]);

function symbolFont({ name: postScriptName, glyphNames, glyphWidths, glyphCodes = [] }: typeof symbol): Font {
  const glyphs = new Map<string, Glyph>();
  glyphNames.split(' ').forEach((name, index) => {
    const character = SYMBOLS.get(name);
    if (character) glyphs.set(character, { code: at(glyphCodes, index), name, width: at(glyphWidths, index) / 1000 });
  });
  return { postScriptName, glyphs };
}

export const FONTS: Readonly<Record<FontName, Font>> = {
  plain: latin(helvetica),
  italic: latin(oblique),
  bold: latin(bold),
  mono: latin(courier),
  symbol: symbolFont(symbol),
};

/** The bytes that show a text, all of whose characters the font has. */
export function encoded(text: string, font: FontName): Buffer {
  return Buffer.from(Array.from(text, (character) => FONTS[font].glyphs.get(character)?.code ?? 32));
}
