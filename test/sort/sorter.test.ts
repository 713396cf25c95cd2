import { expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { BAND_KEV, EventGenerator } from '../../src/sort/generator/index.js';
import { readProgram, shippedProgram, StreamSorter } from '../../src/sort/index.js';
import { totalOf } from '../../src/spectra/spectrum.js';
import { bytesOf, event } from '../spy/blocks.js';
import { GE, sorterFor } from './programs.js';

const window1d = (first, last) => ({ type: 'window1d', gates: [{ first, last, background: false }] }) as never;

test('each type of spectrum, with what lies beyond its range counted as overflow', async () => {
  const { sorter, sort, filled } = await sorterFor(`detectors = "ge"
    ${GE}parameters.tac = { group = 9 }
    [spectra]
    ge = { type = "singles", of = "ge", channels = 100 }
    sum = { type = "sum", of = "ge", channels = 9, first = 1, compress = 10 }
    hits = { type = "pattern", of = "ge" }
    fold = { type = "fold", of = "ge" }
    gg = { type = "symmetric", of = "ge", channels = 100 }
    et = { type = "2d", of = ["ge", "tac"], channels = [100, 8] }
    [scalers]
    all = {}
    timed = { of = "tac" }
    gammas = { counts = "hits", of = "ge" }`);
  sort({ 1: 99, 2: 100, 4: 5, 9: 7 }, { 7: 1 }, { 1: 20, 3: 20 });
  expect(['ge01', 'ge02', 'ge04'].map(filled)).toEqual([{ 20: 1, 99: 1 }, {}, { 5: 1 }]);
  expect(filled('sum')).toEqual({ 2: 2, 9: 1 });
  expect(filled('hits')).toEqual({ 1: 2, 2: 1, 3: 1, 4: 1 });
  expect(filled('fold')).toEqual({ 0: 1, 2: 1, 3: 1 });
  expect(filled('gg')).toEqual({ '5,99': 1, '99,5': 1, '20,20': 2 });
  expect(filled('et')).toEqual({ '5,7': 1, '99,7': 1 });
  const { overflows, scalers, detectors, lastEvent } = sorter.statistics();
  expect(overflows).toEqual({ ge02: 1, sum: 2, gg: 4, et: 1 });
  expect(scalers).toEqual({ all: 3, timed: 1, gammas: 5 });
  expect(detectors.map(({ count }) => count)).toEqual([2, 1, 1, 1]);
  expect(lastEvent).toEqual([1, 3].map((group) => ({ group, item: 0, value: 20 })));

  sort({ 1: 1, 2: 2 });
  sorter.clear();
  expect(['ge01', 'gg'].map(filled)).toEqual([{}, {}]);
  expect(sorter.statistics()).toMatchObject({ events: 0, scalers: { all: 0 }, lastEvent: null });
});

test.each([
  ['on = "ge"', { 10: 2, 11: 1, 50: 1 }],
  ['on = "ge", hit = "other"', { 10: 1, 11: 1, 50: 1 }],
  ['on = "ge", veto = true', { 60: 1 }],
  ['on = "bgo", hit = "same"', { 50: 1 }],
  ['on = "bgo", hit = "same", veto = true', { 10: 2, 11: 1, 60: 1 }],
])('a gate with %s', async (settings, expected) => {
  const { sort, filled } = await sorterFor(`${GE}parameters.bgo = { group = "11-14" }
    gates.g = { ${settings}, ranges = [[10, 11]] }
    spectra.s = { type = "sum", of = "ge", channels = 100, gates = "g" }`);
  sort({ 1: 10 }, { 1: 10, 2: 11, 3: 50, 13: 10 }, { 2: 60, 11: 10 });
  expect(filled('s')).toEqual(expected);
});

test('a polygon holds its edge, and a gate changes between blocks', async () => {
  const { sorter, sort, filled } = await sorterFor(`${GE}parameters.t = { group = "11-14" }
    gates.p = { on = ["ge", "t"], pairs = "same", hit = "same", polygon = [[0, 0], [10, 0], [0, 10]] }
    gates.g = { on = "ge", ranges = [[0, 50]] }
    spectra.s = { type = "sum", of = "ge", channels = 100, gates = ["p", "g"] }`);
  const events = [
    { 1: 5, 11: 5, 2: 6, 12: 5 },
    { 1: 1, 12: 1 },
    { 3: 2, 13: 2 },
  ];
  sort(...events);
  sorter.setGate('g', window1d(2, 2));
  sort(...events);
  expect(filled('s')).toEqual({ 2: 2, 5: 1 });
  expect(() => sorter.setGate('p', window1d(1, 2))).toThrow('needs a 2-D window');
  expect(() => sorter.setGate('q', window1d(1, 2))).toThrow('has no gate q');
});

test("a sort counts what lies in a window's peak gates, and nothing from its background gates", async () => {
  const { sorter, sort, filled } = await sorterFor(`${GE}gates.g = { on = "ge", ranges = [[0, 99]] }
    spectra.s = { type = "sum", of = "ge", channels = 100, gates = "g" }`);
  const window = window1d(50, 52);
  window.gates.push({ first: 60, last: 62, background: true });
  sorter.setGate('g', window);
  sort({ 1: 51 }, { 1: 61 }, { 1: 70 });
  expect(filled('s')).toEqual({ 51: 1 });
});

test.each([1, 5])('families of items in group form, among %i of them', async (families) => {
  const spare = Array.from({ length: families - 1 }, (_, n) => `parameters.p${n} = { group = ${n} }\n`).join('');
  for (const [item, expected] of [
    ['0', [10, 20, 30]],
    ['1', [11, 21, 31]],
    ['"1-2"', [11, 21, 22, 31]],
  ] as const) {
    const { sorter, filled } = await sorterFor(`parameters.a = { group = "2-300", item = ${item} }
      ${spare}spectra.s = { type = "sum", of = "a", channels = 64 }`);
    sorter.sortBlock(
      bytesOf(event(0x4202, 10, 11, 0, 0x4303, 20, 21, 22, 0x8002, 300, 30, 31, 0x4201, 1, 2, 0)),
      'big',
    );
    expect(Object.keys(filled('s')).map(Number)).toEqual(expected);
  }
});

test('a damaged block adds nothing', async () => {
  const { sorter, filled } = await sorterFor(`${GE}spectra.s = { type = "sum", of = "ge", channels = 8 }`);
  expect(sorter.sortBlock(bytesOf([...event(1, 2), ...event(0x4201, 1)]), 'big')).toBeDefined();
  expect([filled('s'), sorter.statistics()]).toMatchObject([{}, { blocks: 0, badBlocks: 1, events: 0 }]);
  expect(filled('s')).toEqual({});
});

test('gain matching keeps every count, and leaves a flat spectrum flat', async () => {
  const { sorter, sort } = await sorterFor(`parameters.ge = { group = 1, gain = 0.9, offset = 5 }
    parameters.m = { from = "ge", kev_per_channel = 1 }
    spectra.s = { type = "sum", of = "m", channels = 128 }`);
  const random = new Random(3);
  for (let block = 0; block < 90; block++) {
    sort(...Array.from({ length: 1000 }, () => ({ 1: Math.floor(random.between(0, 100)) })));
  }
  const { counts, axes } = sorter.results().get('s') as never;
  expect(totalOf(counts)).toBe(90_000);
  // Rounding alone would give 900 or 1800. Five standard deviations of 1000 are 158.
  expect([...counts.subarray(6, 93)].filter((count) => Math.abs(count - 1000) > 158)).toEqual([]);
  expect(axes[0].calibration.coefficients).toEqual([0, 1]);
});

test.each([300, 1500])('a matrix of %i channels equals a plain count of pairs', async (size) => {
  const { sorter, sort } = await sorterFor(`${GE}spectra.gg = { type = "symmetric", of = "ge", channels = ${size} }`);
  const expected = new Uint32Array(size * size);
  const random = new Random(5);
  for (let block = 0; block < 12; block++) {
    const events = Array.from({ length: 3000 }, () => [1, 2, 3, 4].map(() => Math.floor(random.between(0, 300))));
    for (const hits of events)
      hits.forEach((a, i) => hits.forEach((b, j) => (expected[a * size + b] += Number(i !== j))));
    sort(...events.map((hits) => Object.fromEntries(hits.map((value, index) => [index + 1, value]))));
    if (block === 1) sorter.flush();
  }
  expect(
    Buffer.compare(new Uint8Array(sorter.results().get('gg').counts.buffer), new Uint8Array(expected.buffer)),
  ).toBe(0);
});

test('counts widen instead of wrapping', async () => {
  const { sorter, items, sort, filled } = await sorterFor(`${GE}
    spectra.ge = { type = "singles", of = "ge", channels = 4 }
    spectra.gg = { type = "symmetric", of = "ge", channels = 4 }`);
  const nearly = 2 ** 32 - 2;
  items.get('ge02').counts[3] = items.get('gg').counts[7] = items.get('gg').counts[13] = nearly;
  sort(...Array(300).fill({ 1: 1, 2: 3 }));
  expect(filled('ge02')).toEqual({ 3: nearly + 300 });
  expect(filled('gg')).toEqual({ '1,3': nearly + 300, '3,1': nearly + 300 });
  expect(sorter.statistics().saturated).toEqual(['ge02', 'gg']);
});

test('the shipped program puts the moving band at its true energies, and its gate shows the rest of the band', async () => {
  const sorter = await StreamSorter.open(await readProgram(shippedProgram('egam2')));
  const generator = new EventGenerator(1, { mix: { band: 1 } });
  for (let block = 0; block < 60; block++) sorter.sortBlock(generator.nextPayload(32_000), 'big');
  const results = sorter.results();
  const near = (name, kev) =>
    totalOf(results.get(name).counts.subarray(Math.round(4 * kev) - 8, Math.round(4 * kev) + 9));
  const [, second, gated, , , sixth] = BAND_KEV;
  // At 647 keV the rings are shifted by 3 to 12 keV, so with no correction little is left within 2 keV.
  expect(near('doppler', sixth)).toBeGreaterThan(3 * near('sum', sixth));
  expect(near('gated', second)).toBeGreaterThan(10 * near('gated', gated));
});
