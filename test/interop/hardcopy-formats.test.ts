import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FORMATS } from '../../src/figures/devices/formats.js';
import { BLACK, box, line } from '../../src/figures/drawing.js';
import { drawScreen } from '../../src/figures/dump/index.js';
import { boundsOf, literal, markup } from '../../src/figures/text.js';
import { FONTS } from '../../src/figures/type/fonts.js';
import { canRender, fileOf, outputOf, picturesOf, popplerPicturesOf, textOf } from '../support/pictures.js';

const [RED, GREEN, BLUE, WHITE] = ['#ff0000', '#00ff00', '#0000ff', '#ffffff'];
const rect = (left, bottom, width, height) => ({ left, bottom, width, height });
const text = (runs, x, y, more = {}) => ({ kind: 'text', runs, x, y, size: 12, ...more });
const page = (marks, more = {}) => ({ title: 'test', width: 320, height: 240, pages: [marks], ...more });
const near = (value, within = 1) => expect.toSatisfy((got) => Math.abs(got - value) <= within, `${value}`);
const thick = { colour: BLACK, width: 4 };

const LABELS = [
  text(markup('^{152}Eu E_{\\gamma} 2^{+}_{1} \\bf{keV}'), 10, 215),
  text(markup('Energy (keV)'), 310, 215, { align: 'right' }),
  text(markup('Counts \\times10^{3}'), 300, 100, { align: 'centre', degrees: 90 }),
];
const SAMPLE = page([
  ...LABELS,
  box(rect(10, 10, 40, 40), { fill: RED, pen: { colour: BLUE, width: 4 } }),
  box(rect(40, 40, 20, 20), { fill: GREEN }),
  line({ ...thick, dash: [10, 10] }, 10, 80, 110, 80),
  { kind: 'clipped', rect: rect(10, 100, 40, 40), marks: [box(rect(0, 90, 100, 100), { fill: BLUE })] },
  line({ colour: BLUE, width: 4 }, 10, 160, 110, 160),
  // A star, whose middle its outline winds around twice.
  { kind: 'path', pieces: [[150, 170, 230, 170, 165, 125, 190, 195, 215, 125]], closed: true, fill: GREEN },
  {
    kind: 'image',
    rect: rect(130, 10, 120, 100),
    columns: 3,
    rows: 2,
    pixels: Uint8Array.of(0, 1, 2, 3, 0, 1),
    palette: [BLACK, RED, GREEN, BLUE],
  },
]);

describe.skipIf(!canRender).each(FORMATS)('%s', (format) => {
  const pictureOf = async (drawing) => picturesOf(await fileOf(drawing, format))[0];

  test('puts each mark where it belongs, and looks like the PDF in another renderer', async () => {
    const picture = await pictureOf(SAMPLE);
    expect(picture).toMatchObject({ width: near(320, 0.5), height: near(240, 0.5) });
    const spots = [
      ...[
        [30, 30, RED],
        [10, 30, BLUE],
        [45, 45, GREEN],
        [190, 158, GREEN],
        [5, 5, WHITE],
      ],
      ...[
        [15, 80, BLACK],
        [25, 80, WHITE],
        [35, 80, BLACK],
        [8.5, 80, WHITE],
      ],
      ...[
        [48, 138, BLUE],
        [52, 120, WHITE],
        [30, 142, WHITE],
        [100, 160, BLUE],
      ],
      // Smoothing would mix the colours this near the edge of a cell.
      ...[
        [168.5, 58.5, BLACK],
        [171, 58.5, RED],
        [168.5, 61, BLUE],
        [248, 108, RED],
        [248, 12, GREEN],
      ],
    ];
    expect(spots.map(([x, y]) => [x, y, picture.colourAt(x, y)])).toEqual(spots);
    for (const { left, bottom, width, height } of LABELS.map(boundsOf)) {
      const edges = {
        left: near(left, 2.5),
        right: near(left + width, 2.5),
        bottom: near(bottom, 2.5),
        top: near(bottom + height, 2.5),
      };
      expect(picture.ink(left - 8, bottom - 8, left + width + 8, bottom + height + 8)).toMatchObject(edges);
    }
    const [other] = popplerPicturesOf(await fileOf(SAMPLE, 'pdf'));
    expect(picture.differenceFrom(other)).toBeLessThan(0.12);
  });

  test('has real Greek', async () => {
    const file = await fileOf(
      page([text(markup('\\Gamma'), 20, 20, { size: 200 }), text(markup('\\alpha\\gamma\\to\\pm é−'), 200, 200)]),
      format,
    );
    // Symbol has its gamma where Latin has G, which unlike it has ink at the bottom right.
    const [picture] = picturesOf(file);
    expect(picture.ink(90, 20, 180, 100).darkness).toBe(0);
    expect(picture.ink(20, 20, 90, 100).darkness).toBeGreaterThan(0.1);
    expect(textOf(file).replace('Γ', '')).toBe('αγ→±é−');
  });

  test('keeps hostile text as text', async () => {
    const attacks = [
      ') show 0 0 999 999 rectfill (',
      '\\) \\( \\051 \\',
      '\n%%EOF\r%%Page: 2 2\n',
      '</text><script>&lt;]]>"',
      ') Tj ET endstream',
      `${'%(\\'.repeat(99)}`,
    ];
    const marks = attacks.map((attack, index) =>
      text(literal(attack), 5, 220 - 14 * index, { size: index < 5 ? 9 : 2 }),
    );
    const file = await fileOf(page(marks, { title: `\0\uffff\ud800${attacks.join('')}` }), format);
    const pictures = picturesOf(file);
    expect(pictures).toHaveLength(1);
    expect(pictures[0].ink(0, 0, 320, 120).darkness).toBe(0);
    expect(textOf(file)).toBe(attacks.join('').replace(/\s/g, ''));
  });

  test('survives numbers that are huge or not finite', async () => {
    const bad = [NaN, Infinity, -Infinity, 1e300, -1e300].flatMap((n) => [
      text(literal('x'), n, n),
      text(literal('x'), -500, 0, { size: n }),
      text(literal('x'), -500, 0, { degrees: n, colour: '#"/>)' }),
      line({ colour: BLACK, width: n, dash: [n, 0] }, -5000, 0, -5000, 10),
      { kind: 'clipped', rect: rect(n, n, n, n), marks: [] },
      { kind: 'image', rect: rect(-500, n, 9, 9), columns: 1, rows: 1, pixels: Uint8Array.of(7), palette: [RED] },
    ]);
    const picture = await pictureOf(
      page([...bad, line(thick, 0, 0, 2e300, 1e300), line(thick, 10, 200, 50, 200, NaN, 0, 90, 200, 130, 200)]),
    );
    const spots = [
      [200, 100, BLACK],
      [200, 200, WHITE],
      [30, 200, BLACK],
      [70, 200, WHITE],
      [110, 200, BLACK],
    ];
    expect(spots.map(([x, y]) => [x, y, picture.colourAt(x, y)])).toEqual(spots);
  });

  test("draws a screen's braille, blocks and rules in their cells", async () => {
    const rows = [
      [{ text: '⡁─│' }, { text: '▀', foreground: 196, background: 21 }, { text: ' ', inverse: true }, { text: 'fill' }],
    ];
    const file = await fileOf(drawScreen('screen', rows, false), format);
    const [picture] = picturesOf(file);
    // Cells are 6 by 12 points, inside a margin of 6.
    const spots = [
      [7.5, 16.5, BLACK],
      [7.5, 7.5, BLACK],
      [10.5, 16.5, WHITE],
      [7.5, 12, WHITE],
      [27, 15, RED],
      [27, 9, BLUE],
      [33, 12, BLACK],
    ];
    expect(spots.map(([x, y]) => [x, y, picture.colourAt(x, y)])).toEqual(spots);
    expect(picture.ink(12, 0, 18, 24)).toMatchObject({ left: 12, right: 18, bottom: near(12), top: near(12) });
    expect(picture.ink(19, 0, 23, 24)).toMatchObject({
      left: near(21),
      right: near(21),
      bottom: near(6),
      top: near(18),
    });
    expect(textOf(file)).toBe('fill');
  });
});

describe.skipIf(!canRender)('the fonts of a PDF', () => {
  const LINE_LENGTH = 40;
  const lines = Object.entries(FONTS).flatMap(([font, { glyphs }]) => {
    // A raised digit is set as a small plain one.
    const characters = [...glyphs.keys()].join('').replace(/[ ¹²³]/g, '');
    return characters
      .match(new RegExp(`.{1,${LINE_LENGTH}}`, 'g'))
      .map((each) => literal(each, font === 'symbol' ? 'plain' : font));
  });
  const marks = lines.map((runs, row) => text(runs, 10, 10 + 20 * row));
  const everyCharacter = () => fileOf(page(marks, { width: 520, height: 20 * lines.length + 10 }), 'pdf');

  test('are all embedded as subsets, and give every character back', async () => {
    const file = await everyCharacter();
    const fonts = String(outputOf('pdffonts', file)).trim().split('\n').slice(2);
    expect(fonts.map((row) => /^[A-Z]{6}\+(\S+) .* yes yes yes /.exec(row)?.[1]).sort()).toEqual([
      ...['Arimo-Bold', 'Arimo-Italic', 'Arimo-Regular', 'Cousine-Regular', 'NotoSansMath-Regular'],
    ]);
    expect(textOf(file)).toBe(lines.map(([run]) => run.text).join(''));
  });

  test('end each line where the layout says', async () => {
    const [picture] = popplerPicturesOf(await everyCharacter());
    const ends = marks.map(({ y }) => picture.ink(0, y - 4, 520, y + 13).right);
    expect(ends).toEqual(marks.map(boundsOf).map(({ left, width }) => near(left + width, 2.5)));
  });
});

describe.skipIf(!canRender)('paper', () => {
  const framed = (width, height) =>
    page([box(rect(0, 0, width, height), { pen: thick }), box(rect(0, 0, 50, 50), { fill: RED })], { width, height });

  test.each([
    ['A4', 841.89, 595.28],
    ['Letter', 792, 612],
  ])('a landscape %s drawing is turned onto upright paper', async (_, width, height) => {
    const [picture] = picturesOf(await fileOf(framed(width, height), 'ps'));
    expect(picture).toMatchObject({ width: near(height), height: near(width) });
    expect(picture.ink()).toMatchObject({ left: near(0), bottom: near(0), right: near(height), top: near(width) });
    expect(picture.colourAt(height - 25, 25)).toBe(RED);
  });

  test('a printer with only Letter shrinks A4 to fit, and centres a small figure', async () => {
    const printed = async (drawing) =>
      picturesOf(await fileOf(drawing, 'ps'), '-sPAPERSIZE=letter', '-dFIXEDMEDIA')[0].ink();
    expect(await printed(framed(842, 595))).toMatchObject({
      bottom: near(0),
      top: near(792),
      left: near(306 - (595 * 396) / 842),
    });
    expect(await printed(framed(200, 100))).toMatchObject({ left: near(206), right: near(406), bottom: near(346) });
  });

  const BOOK = { ...SAMPLE, title: 'γ (a) \\', pages: [SAMPLE.pages[0], [], SAMPLE.pages[0]] };

  test('a spooler can take one page out of a PostScript file by its comments', async () => {
    const file = await fileOf(BOOK, 'ps');
    const whole = picturesOf(file);
    expect(whole.map((picture) => picture.ink().darkness > 0)).toEqual([true, false, true]);
    const [start, , , last] = readFileSync(file, 'latin1').split(/^(?=%%Page:)/m);
    writeFileSync(file, start + last);
    expect(picturesOf(file).map((picture) => picture.differenceFrom(whole[0]))).toEqual([0]);
  });

  test('a PDF file has its title, pages and size', async () => {
    const info = String(outputOf('pdfinfo', await fileOf(BOOK, 'pdf')));
    expect(info).toMatch(/^Title: +γ \(a\) \\$.*^Pages: +3$.*^Page size: +320 x 240 pts/ms);
  });
});
