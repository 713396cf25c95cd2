// The part of a TrueType font that one PDF uses. Each character has a code of two bytes, in the order of first use.
import { createHash } from 'node:crypto';
import type { Font } from 'fontkit';
import { type Reference, stored } from './pdf-objects.js';

/** A PDF measures glyphs in thousandths of their size. */
export const GLYPH_UNITS = 1000;
const FLAGS = { fixedPitch: 1, symbolic: 4, italic: 64 };
/** A block of a CMap may have no more. */
const MAX_BLOCK_ENTRIES = 100;

export interface Typeface {
  font: Font;
  /** In degrees, anticlockwise from upright. */
  slant: number;
  isFixedPitch: boolean;
}

const hex = (code: number): string => code.toString(16).padStart(4, '0');

export class FontSubset {
  private readonly glyphs = new Map<string, { code: number; id: number; width: number }>();
  /** For the pages, which name the font before all of its characters are known. */
  readonly reference: Reference;

  constructor(
    private readonly document: PDFKit.PDFDocument,
    private readonly typeface: Typeface,
  ) {
    this.reference = document.ref({});
  }

  /** Gives the character's code in hexadecimal, and its width in glyph units. */
  include(character: string): { code: string; width: number } {
    let glyph = this.glyphs.get(character);
    if (!glyph) {
      const { id, advanceWidth } = this.typeface.font.glyphForCodePoint(character.charCodeAt(0));
      // Code 0 is kept for the glyph of a missing character.
      glyph = { code: this.glyphs.size + 1, id, width: this.scaled(advanceWidth) };
      this.glyphs.set(character, glyph);
    }
    return { code: hex(glyph.code), width: glyph.width };
  }

  /** Writes the font, once every page has been drawn. */
  end(): void {
    const { document, reference, typeface } = this;
    const glyphs = [...this.glyphs.values()];
    const subset = typeface.font.createSubset();
    const ids = Buffer.from([0, ...glyphs.map(({ id }) => subset.includeGlyph(id))].map(hex).join(''), 'hex');
    const BaseFont = `${this.tag()}+${typeface.font.postscriptName}`;
    const descendant = stored(document, {
      ...{ Type: 'Font', Subtype: 'CIDFontType2', BaseFont },
      // pdfkit writes a String object as a string, and a plain one as a name.
      CIDSystemInfo: { Registry: new String('Adobe'), Ordering: new String('Identity'), Supplement: 0 },
      FontDescriptor: this.descriptor(BaseFont, Buffer.from(subset.encode())),
      W: [1, glyphs.map(({ width }) => width)],
      CIDToGIDMap: stored(document, {}, ids),
    });
    Object.assign(reference.data, {
      ...{ Type: 'Font', Subtype: 'Type0', BaseFont, Encoding: 'Identity-H', DescendantFonts: [descendant] },
      ToUnicode: stored(document, {}, Buffer.from(this.unicodeMap())),
    });
    reference.end(undefined);
  }

  private scaled(length: number): number {
    return Math.round((length * GLYPH_UNITS) / this.typeface.font.unitsPerEm);
  }

  /** A program that joins figures into a paper takes fonts of one name to be the same, so the name follows the contents. */
  private tag(): string {
    const digest = createHash('sha256')
      .update([this.typeface.font.postscriptName, ...this.glyphs.keys()].join(''))
      .digest();
    return String.fromCharCode(...digest.subarray(0, 6).map((byte) => 65 + (byte % 26)));
  }

  private descriptor(FontName: string, program: Buffer): Reference {
    const { font, slant, isFixedPitch } = this.typeface;
    const { minX, minY, maxX, maxY } = font.bbox;
    return stored(this.document, {
      ...{ Type: 'FontDescriptor', FontName, ItalicAngle: slant, StemV: 0 },
      Flags: FLAGS.symbolic + (isFixedPitch ? FLAGS.fixedPitch : 0) + (slant === 0 ? 0 : FLAGS.italic),
      FontBBox: [minX, minY, maxX, maxY].map((length) => this.scaled(length)),
      Ascent: this.scaled(font.ascent),
      Descent: this.scaled(font.descent),
      CapHeight: this.scaled(font.capHeight),
      FontFile2: stored(this.document, { Length1: program.length }, program),
    });
  }

  /** Lets a reader search for the text and copy it. */
  private unicodeMap(): string {
    const entries = Array.from(
      this.glyphs,
      ([character, { code }]) => `<${hex(code)}> <${hex(character.charCodeAt(0))}>`,
    );
    const lines = [
      '/CIDInit /ProcSet findresource begin 12 dict begin begincmap',
      '/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def',
      '/CMapName /Adobe-Identity-UCS def /CMapType 2 def',
      '1 begincodespacerange <0000> <ffff> endcodespacerange',
    ];
    while (entries.length > 0) {
      const block = entries.splice(0, MAX_BLOCK_ENTRIES);
      lines.push(`${block.length} beginbfchar`, ...block, 'endbfchar');
    }
    return [...lines, 'endcmap CMapName currentdict /CMap defineresource pop end end'].join('\n');
  }
}
