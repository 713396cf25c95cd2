// The fonts that a PDF carries. Text is laid out for Helvetica, Courier and Symbol, which may not be handed on, and is
// drawn in free fonts: Arimo and Cousine have the widths of the first two, and Noto Sans Math has the signs.
import { createRequire } from 'node:module';
import { type Font, openSync } from 'fontkit';
import { type FontName, FONTS } from '../type/fonts.js';
import type { Span } from '../type/typeset.js';
import { FontSubset, GLYPH_UNITS, type Typeface } from './pdf-subset.js';

const SANS = 'arimo/400Regular/Arimo_400Regular.ttf';
const ITALIC = 'arimo/400Regular_Italic/Arimo_400Regular_Italic.ttf';
const BOLD = 'arimo/700Bold/Arimo_700Bold.ttf';
const MONO = 'cousine/400Regular/Cousine_400Regular.ttf';
const MATH = 'noto-sans-math/400Regular/NotoSansMath_400Regular.ttf';

const FILES: Record<FontName, string> = { plain: SANS, italic: ITALIC, bold: BOLD, mono: MONO, symbol: SANS };
/** The fonts' own record of this is in a table that is slow to read. */
const ITALIC_SLANT = -12;

const opened = new Map<string, Typeface>();

function typefaceIn(file: string): Typeface {
  const typeface = opened.get(file) ?? {
    font: openSync(createRequire(import.meta.url).resolve(`@expo-google-fonts/${file}`)) as Font,
    slant: file === ITALIC ? ITALIC_SLANT : 0,
    isFixedPitch: file === MONO,
  };
  opened.set(file, typeface);
  return typeface;
}

/** Characters of one font that follow each other by their own widths. */
export interface GlyphRun extends Pick<Span, 'x' | 'y' | 'size'> {
  subset: FontSubset;
  /** In hexadecimal. */
  codes: string;
  /** Of the glyphs' own width. */
  percent: number;
}

export class EmbeddedFonts {
  private readonly subsets = new Map<string, FontSubset>();

  constructor(private readonly document: PDFKit.PDFDocument) {}

  /** A glyph that is not as wide as its place in the layout stands alone: it is centred there, or narrowed to fit. */
  runsOf({ text, font, x: start, y, size }: Span): GlyphRun[] {
    const runs: GlyphRun[] = [];
    let open: GlyphRun | undefined;
    let along = 0;
    for (const character of text) {
      const subset = this.subsetFor(character, font);
      const { code, width } = subset.include(character);
      const room = Math.round(GLYPH_UNITS * (FONTS[font].glyphs.get(character)?.width ?? 0));
      if (width === room && open?.subset === subset) open.codes += code;
      else {
        const x = start + Math.round(((along + Math.max(0, room - width) / 2) * size) / GLYPH_UNITS);
        const run = { subset, codes: code, x, y, size, percent: Math.min(100, Math.round((100 * room) / width)) };
        runs.push(run);
        open = width === room ? run : undefined;
      }
      along += room;
    }
    return runs;
  }

  end(): void {
    for (const subset of this.subsets.values()) subset.end();
  }

  private subsetFor(character: string, font: FontName): FontSubset {
    const isSign = font === 'symbol' && !/\p{Script=Greek}/u.test(character);
    const file = isSign ? MATH : FILES[font];
    const subset = this.subsets.get(file) ?? new FontSubset(this.document, typefaceIn(file));
    this.subsets.set(file, subset);
    return subset;
  }
}
