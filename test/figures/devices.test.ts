import PDFDocument from 'pdfkit';
import { expect, it, onTestFinished, vi } from 'vitest';
import { FORMATS } from '../../src/figures/devices/formats.js';
import { render } from '../../src/figures/devices/index.js';
import { EmbeddedFonts } from '../../src/figures/devices/pdf-fonts.js';
import { BLACK, line } from '../../src/figures/drawing.js';
import { literal } from '../../src/figures/text.js';
import { FONTS } from '../../src/figures/type/fonts.js';

const rect = { left: 0, bottom: 0, width: 200, height: 200 };
const pixels = Uint8Array.from({ length: 40_000 }, (_, index) => (index * index) % 251);
const MARKS = [
  { kind: 'text', runs: literal(`é\n%%EOF${'%'.repeat(400)}`), x: 0, y: 0, size: 9 },
  { kind: 'image', rect, columns: 200, rows: 200, pixels, palette: Array(256).fill(BLACK) },
];
const drawing = (...pages) => ({ title: `\n%%Pages: 9${'é'.repeat(400)}`, width: 200, height: 200, pages });

it.each(FORMATS)('%s is the same bytes on another day', async (format) => {
  const first = await render(drawing(MARKS), format);
  vi.setSystemTime(Date.UTC(2040, 0));
  onTestFinished(() => void vi.useRealTimers());
  expect(Buffer.compare(await render(drawing(MARKS), format), first)).toBe(0);
});

it.each(FORMATS)('%s takes under 12 bytes for a corner of a histogram', async (format) => {
  const corners = Array.from({ length: 4000 }, (_, n) => [((n + 1) >> 1) / 7, 100 + 30 * Math.sin(n >> 1)]);
  const bytes = await render(drawing([line({ colour: BLACK, width: 1 }, ...corners.flat())]), format);
  expect(bytes.length).toBeLessThan(12 * corners.length);
});

it('has a glyph in the embedded fonts for every character that text can have', () => {
  const fonts = new EmbeddedFonts(new PDFDocument());
  const missing = Object.entries(FONTS).flatMap(([font, { glyphs }]) =>
    [...glyphs.keys()].filter((text) => {
      const [{ subset }] = fonts.runsOf({ text, font, x: 0, y: 0, size: 1000 });
      return !subset.typeface.font.hasGlyphForCodePoint(text.codePointAt(0));
    }),
  );
  expect(missing).toEqual([]);
});

it('embeds only the letters that a PDF uses, under a name that no other subset has', async () => {
  const pdfOf = async (text) =>
    Buffer.from(await render(drawing([{ ...MARKS[0], runs: literal(text) }]), 'pdf')).toString('latin1');
  const [first, second] = [await pdfOf('Energy (keV)'), await pdfOf('Counts')];
  expect(first.length).toBeLessThan(8000);
  const [name, other] = [first, second].map((pdf) => /\/FontName \/(\S+)[^>]*\/FontFile2/.exec(pdf)[1]);
  expect(name).not.toBe(other);
});

it('keeps to the structuring conventions of PostScript', async () => {
  const lines = String(await render(drawing(MARKS, MARKS), 'ps')).split('\n');
  expect(lines.filter((each) => !/^[ -~]{0,255}$/.test(each))).toEqual([]);
  const comments = lines.filter((each) => each.startsWith('%'));
  expect(comments.slice(0, comments.indexOf('%%EndComments'))).toContain('%%Pages: 2');
  const pages = [1, 2].flatMap((page) => [`%%Page: ${page} ${page}`, '%%BeginPageSetup', '%%EndPageSetup']);
  expect(comments.slice(comments.indexOf('%%EndSetup') + 1)).toEqual([...pages, '%%Trailer', '%%EOF']);
});

it('leaves the device alone in EPS, and refuses it a second page', async () => {
  expect(String(await render(drawing(MARKS), 'eps'))).not.toMatch(/pagedevice|initgraphics|initclip/);
  await expect(render(drawing([], []), 'eps')).rejects.toThrow('.eps holds one page, not 2');
});
