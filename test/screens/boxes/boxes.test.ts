import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drawBoxes, drawPreview } from '../../../screens/boxes/index.js';
import { plainText } from '../../../screens/text/line.js';
import { Extremes } from '../../../src/workspace/boxes/line/extremes.js';
import { LINE_STYLES, LineBox } from '../../../src/workspace/boxes/line/line-box.js';
import { Boxes } from '../../../src/workspace/boxes/boxes.js';
import { Dataset } from '../../../src/workspace/boxes/dataset.js';
import { show } from '../../../src/workspace/boxes/navigation.js';
import { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { graph, spectrum } from '../../commands/spectra/samples.js';

const boxOf = (item) => new LineBox(new Dataset('data', item));

function draw(all, width, height, unicode, settings = {}) {
  const boxes = new Boxes();
  boxes.add(all);
  boxes.change(settings);
  return drawBoxes(boxes, { width, height, unicode, colour: false }).map(plainText);
}

it('finds the same extremes as a plain search', () => {
  const values = Int32Array.from({ length: 5000 }, (_, index) => (index * 7919) % 10007);
  fc.assert(
    fc.property(fc.nat(4999), fc.nat(4999), (a, b) => {
      const part = values.subarray(Math.min(a, b), Math.max(a, b) + 1);
      const found = Extremes.of(values).between(Math.min(a, b), Math.max(a, b) + 1);
      expect(found).toEqual({ low: Math.min(...part), high: Math.max(...part) });
    }),
    { seed: 1, numRuns: 300 },
  );
});

it.each([true, false])('never loses a spike or a dip of one channel in 16k (braille: %s)', (unicode) => {
  fc.assert(
    fc.property(fc.nat(16383), fc.constantFrom(...LINE_STYLES), fc.boolean(), (channel, style, isDip) => {
      const counts = new Int32Array(16384).fill(isDip ? 95 : 0).fill(isDip ? 0 : 95, channel, channel + 1);
      const box = boxOf(newSpectrum(counts));
      box.own = { ...box.own, styles: [style] };
      const row = draw([box], 71, 13, unicode)[isDip ? 10 : 1].slice(6);
      // There are 64 columns of 256 channels.
      expect([...row.matchAll(/\S/g)].map(({ index }) => index)).toEqual([channel >> 8]);
    }),
    { seed: 2, numRuns: 60 },
  );
});

it('fits any room, whatever the data and the style', () => {
  const value = fc.oneof(fc.integer({ min: -5, max: 5 }), fc.double({ min: -1e30, max: 1e30, noNaN: true }));
  const values = fc.array(value, { minLength: 1 });
  const items = fc.oneof(
    values.map((each) => newSpectrum(Float64Array.from(each))),
    values.map((each) => graph(each.toReversed(), each, each.map(Math.abs))),
    fc.constant(graph([], [])),
  );
  const scale = fc.constantFrom('linear', 'log');
  const look = fc.record({ item: items, style: fc.constantFrom(...LINE_STYLES), x: scale, y: scale });
  const room = fc.tuple(fc.integer({ min: 1, max: 90 }), fc.integer({ min: 1, max: 30 }), fc.boolean());
  fc.assert(
    fc.property(
      fc.array(look, { minLength: 1, maxLength: 4 }),
      room,
      fc.constantFrom('tile', 'stack'),
      (looks, [width, height, unicode], policy) => {
        const all = looks.map(({ item, style, x, y }) => {
          const box = boxOf(item);
          box.own = { ...box.own, styles: [style] };
          box.change({ scales: { x, y, z: 'linear' } });
          return box;
        });
        const lines = draw(all, width, height, unicode, { policy });
        expect(lines).toHaveLength(height);
        expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(width);
        expect(lines.join('')).not.toMatch(unicode ? /NaN|Infinity/ : /NaN|Infinity|[^ -~]/);
      },
    ),
    { seed: 3, numRuns: 400 },
  );
});

it('puts a line of the same energy in the same column, whatever the gains', () => {
  const columnOfSpike = (first, second) => {
    const box = boxOf(spectrum(4096, first, 0.5));
    box.overlap(new Dataset('other', spectrum(1024, second, 2)));
    return draw([box], 80, 14, false)[4].slice(6).search(/\S/);
  };
  // 73 columns cover -1 to 2048 keV.
  const column = Math.floor((501 / 2049) * 73);
  expect([columnOfSpike({}, { 250: 950 }), columnOfSpike({ 1000: 950 }, {})]).toEqual([column, column]);
});

it.each([true, false])('draws each part of a fit (braille: %s)', (unicode) => {
  const box = boxOf(spectrum(100, { 50: 60 }));
  show(box, 'y', { low: 0, high: 100 });
  box.fit = {
    curves: [{ role: 'total', first: 10, step: 20, values: [90, 90] }],
    peaks: [{ at: 50, label: 'Eu-152' }],
    regions: [
      { first: 40, last: 60, background: false },
      { first: 70, last: 80, background: true },
    ],
    residuals: [{ first: 45, step: 1, values: [3, -3] }],
    lines: ['chi2/dof 1.14'],
  };
  const lines = draw([box], 80, 23, unicode);
  expect(lines[2]).toMatch(unicode ? /[\u2801-\u28ff]{14}/ : /\*{14}/);
  expect(lines.find((line) => line.includes('Eu-152')).indexOf('Eu-152') + 3).toBe(lines[20].indexOf('P'));
  expect(lines[20]).toMatch(/\[[=═]+P[=═]+\].*\(~+\)/);
  expect(lines[18]).toMatch(/res[┤|] +\S/);
  expect(lines[22]).toMatch('chi2/dof 1.14');
});

it('draws an error bar as long as the error', () => {
  const box = boxOf(graph([1], [55], [20]));
  show(box, 'y', { low: 0, high: 100 });
  const marks = draw([box], 40, 13, false)
    .slice(1, 11)
    .map((line) => line.slice(8).trim());
  expect(marks).toEqual(['', '', '|', '|', 'o', '|', '|', '', '', '']);
});

it('previews only what a box can show', () => {
  const viewport = { width: 30, height: 8, unicode: false, colour: false };
  expect(
    drawPreview(spectrum(100, { 50: 60 }), viewport)
      .map(plainText)
      .join('\n'),
  ).toMatch(/#[^]*50/);
  expect(drawPreview({ type: 'note', title: null, comments: [], text: '' }, viewport)).toEqual([]);
});

const matrixBox = (name = 'data') =>
  new PlaneBox(new Dataset(name, newSpectrum(new Int32Array(200 * 90).fill(7), [200, 90])));

it.each([true, false])('writes the channel, energy and counts beside a tag (braille: %s)', (unicode) => {
  const [line, plane] = [boxOf(spectrum(4096, { 1000: 900, 3000: 400 }, 0.5)), matrixBox()];
  line.change({ markers: [{ x: 3000, y: 0, type: 'mark', label: 'K-40' }] });
  plane.change({ markers: [{ x: 195, y: 40, type: 'mark', label: null }] });
  expect(draw([line], 80, 15, unicode).join('\n')).toContain('K-40 1500.0 keV ch 3000: 400');
  expect(draw([plane], 80, 15, unicode).join('\n')).toMatch(/ch 195,40: 7[◇M]/);
});

it.each([
  [true, 15],
  [false, 15],
  [true, 9],
])('shows the ranges of twelve boxes, and tells their names apart (braille: %s, rows: %i)', (unicode, height) => {
  const count = (boxes, pattern) => draw(boxes, 80, height, unicode).join('\n').match(pattern)?.length;
  const twelve = (make) => Array.from({ length: 12 }, (_, index) => make(`experiment-run${index + 41}-clover-sum`));
  const lines = twelve((name) => new LineBox(new Dataset(name, spectrum(4001, { 1000: 900 }, 0.5))));
  const planes = twelve(matrixBox);
  expect(count(lines, /keV +0 +2000/g)).toBe(12);
  expect(count(lines, /run(4[1-9]|5[0-2])/g)).toBe(12);
  expect(count(planes, /ch +0 +199/g)).toBe(12);
  expect(count(planes, /89[┌+]/g)).toBe(12);
  for (const box of [...lines, ...planes]) box.change({ axes: false });
  expect(count(lines, /0-2000 keV y 0-\d/g)).toBe(12);
  expect(count(planes, /0-199 ch y 0-89/g)).toBe(12);
});
