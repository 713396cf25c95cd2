import fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawBoxes } from '../../../screens/spectra/index.js';
import { columnExtremes } from '../../../screens/spectra/trace.js';
import { plainText } from '../../../screens/text/line.js';
import { Box } from '../../../src/commands/spectra/box.js';
import { Boxes } from '../../../src/commands/spectra/boxes.js';
import { spectrumOf, spiked } from '../../spectra/spectra.js';

function draw(all: Box[], { width = 80, height = 16, unicode = false } = {}) {
  const boxes = new Boxes();
  boxes.add(all);
  return drawBoxes(boxes, { width, height, unicode, colour: false }).map(plainText);
}
const boxOf = (counts: number[], rest = {}) => new Box('ge', spectrumOf(counts, rest));
/** The cells to the right of the count axis, on the row with this label. */
const rowAt = (lines: string[], label: string) => lines.find((line) => line.slice(0, 5).trim() === label)!.slice(6, -1);

test('with no box it says how to open one', () => {
  expect(draw([]).join('\n')).toContain('OPEN file');
});

test('a column has the least and the greatest of its channels, or the channel that covers it', () => {
  const pairs = (counts: number[], columns: number) =>
    columnExtremes(Float64Array.from(counts), columns).map(({ low, high }) => `${low}-${high}`);
  expect(pairs([5, 1, 9, 4, 4, 2], 2)).toEqual(['1-9', '2-4']);
  expect(pairs([3, 7], 4)).toEqual(['3-3', '3-3', '7-7', '7-7']);
});

test.each([false, true])('a spike one channel wide shows wherever it is (braille: %s)', (unicode) => {
  const channels = fc.integer({ min: 0, max: 16383 });
  const shows = fc.property(channels, (channel) => {
    const row = rowAt(draw([boxOf(spiked(16384, 0, { [channel]: 125 }))], { unicode }), '100');
    expect(row.trim()).toHaveLength(1);
    expect(row.search(/\S/)).toBe(Math.floor(((channel + 0.5) / 16384) * 73));
  });
  fc.assert(shows, { seed: 1, numRuns: 25, examples: [[0], [16383]] });
});

test('a flat spectrum is drawn from edge to edge at the height of its label', () => {
  const flat = boxOf(spiked(256, 100));
  expect(rowAt(draw([flat]), '100')).toBe('_'.repeat(73));
  expect(rowAt(draw([flat], { unicode: true }), '100')).toBe('⣀'.repeat(73));
});

test('a log scale gives each decade the same height', () => {
  const box = boxOf([1, 10, 100, 1000, 12000]);
  box.scale = 'log';
  const lines = draw([box]);
  expect(
    ['10k', '1k', '100', '10', '1'].map((label) => lines.findIndex((line) => line.includes(` ${label}|`))),
  ).toEqual([1, 4, 7, 10, 13]);
  expect(rowAt(lines, '100').slice(31, 42)).toBe('-'.repeat(11));
});

test('ticks are round energies that stand under their channels, as does the marker', () => {
  const box = boxOf(spiked(73, 0, { 25: 125 }), { calibration: [950, 2], title: 'Clover 3' });
  box.mark(25);
  const lines = draw([box], { width: 80 });
  expect(lines[0]).toMatch(/^ 1 ge {3}Clover 3 +ch 25 {2}1000.0 keV {2}125 counts {3}linear {3}950-1094 keV $/);
  expect(lines[14]?.indexOf('^')).toBe(6 + 25);
  expect(lines[15]?.indexOf('1000')).toBe(6 + 25 - 1);
  expect(lines[15]?.trim().split(/ +/)).toEqual(['960', '980', '1000', '1020', '1040', '1060', '1080', 'keV']);
});

test('twelve boxes fit the smallest console, and the current one is picked out without colour', () => {
  const twelve = Array.from({ length: 12 }, () => boxOf([1, 2, 3]));
  const names = (size = {}) =>
    draw(twelve, size)
      .join('\n')
      .match(/>?\d+(?= ge)/g);
  expect(names()).toEqual(['>1', ...'2 3 4 5 6 7 8 9 10 11 12'.split(' ')]);
  expect(names({ width: 30, height: 8 })).toEqual(['>1']);
});

test('any boxes fill any viewport exactly, in ASCII if need be', () => {
  const counts = fc.array(fc.oneof(fc.nat(3), fc.maxSafeInteger(), fc.double({ min: -5, max: 5, noNaN: true })), {
    minLength: 1,
  });
  const calibration = fc.constantFrom(null, [-3, 0.001], [1e15, 1], [0, 1e-300], [0, 9e15, 9e15], [5, -1]);
  const box = fc.tuple(counts, calibration, fc.boolean(), fc.boolean()).map(([all, calibration, log, marked]) => {
    const made = boxOf(all, { calibration });
    made.scale = log ? 'log' : 'linear';
    if (marked) made.stepMarker(1);
    return made;
  });
  const size = fc.record({ width: fc.nat(170), height: fc.nat(45), unicode: fc.boolean() });
  const fits = fc.property(fc.array(box, { minLength: 1, maxLength: 12 }), size, (all, viewport) => {
    const lines = draw(all, viewport);
    if (viewport.width > 1) expect(lines).toHaveLength(viewport.height);
    expect(lines.filter((line) => line.length !== viewport.width)).toEqual([]);
    expect(lines.join('')).not.toMatch(viewport.unicode ? /NaN|Infinity/ : /NaN|Infinity|[^ -~]/);
  });
  fc.assert(fits, { seed: 1, numRuns: 400 });
});
