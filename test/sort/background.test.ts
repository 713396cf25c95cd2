import { expect, test } from 'vitest';
import { allocateItems, StreamSorter } from '../../src/sort/index.js';
import { filledIn, GE, payloadOf, programFrom } from './programs.js';

/** Two channels of peak and eight of background, so that a background count takes off a quarter. */
const WINDOW = {
  type: 'window1d',
  gates: [
    { first: 10, last: 11, background: false },
    { first: 20, last: 25, background: true },
    { first: 24, last: 27, background: true },
  ],
};

async function sorted(text: string, events, setting = '') {
  const gates = `parameters.tac = { group = 9 }\nparameters.rf = { group = 8 }
    gates.g = { on = "tac", window = "w"${setting} }\ngates.h = { on = "rf", window = "w" }\n`;
  const program = await programFrom(GE + gates + text, {}, { window: async () => WINDOW });
  const sorter = await StreamSorter.open(program, allocateItems(program));
  sorter.sortBlock(payloadOf(events), 'big');
  return { sorter, filled: (name) => filledIn(sorter.results().get(name)) };
}

const SUM = 'spectra.sum = { type = "sum", of = "ge", channels = 100, gates = "g" }';
const EVENTS = [
  { 1: 50, 2: 60, 9: 10 },
  { 1: 50, 3: 70, 9: 24 },
  { 1: 50, 9: 15 },
];

test('each type of spectrum, and a scaler, loses what passes the background gates', async () => {
  const { sorter, filled } = await sorted(
    `${SUM}
    spectra.ge = { type = "singles", of = "ge", channels = 65, gates = "g" }
    spectra.hits = { type = "pattern", of = "ge", gates = "g" }
    spectra.fold = { type = "fold", of = "ge", gates = "g" }
    spectra.gg = { type = "symmetric", of = "ge", channels = 100, gates = "g" }
    spectra.et = { type = "2d", of = ["ge", "tac"], channels = [55, 30], gates = "g" }
    scalers.net = { gates = "g" }`,
    EVENTS,
  );
  expect(filled('sum')).toEqual({ 50: 0.75, 60: 1, 70: -0.25 });
  expect(sorter.results().get('sum').errors[50]).toBeCloseTo(Math.hypot(1, 0.25), 12);
  expect(['ge01', 'ge02'].map(filled)).toEqual([{ 50: 0.75 }, { 60: 1 }]);
  expect(['hits', 'fold'].map(filled)).toEqual([{ 1: 0.75, 2: 1, 3: -0.25 }, { 2: 0.75 }]);
  expect(filled('gg')).toEqual({ '50,60': 1, '60,50': 1, '50,70': -0.25, '70,50': -0.25 });
  expect(filled('et')).toEqual({ '50,10': 1, '50,24': -0.25 });
  expect(sorter.statistics()).toMatchObject({ scalers: { net: 0.75 }, overflows: { et: 1 } });
  sorter.clear();
  expect(sorter.results().get('sum')).toMatchObject({ counts: new Float64Array(100), errors: new Float64Array(100) });
});

test('the weights of two gates multiply', async () => {
  const events = [
    [10, 10],
    [10, 20],
    [20, 10],
    [20, 20],
  ].map(([tac, rf], index) => ({ 1: index, 8: rf, 9: tac }));
  const { filled } = await sorted(SUM.replace('"g"', '["g", "h"]'), events);
  expect(filled('sum')).toEqual({ 0: 1, 1: -0.25, 2: -0.25, 3: 0.0625 });
});

test('background = false keeps whole counts', async () => {
  const { sorter, filled } = await sorted(SUM, EVENTS, ', background = false');
  expect([filled('sum'), sorter.results().get('sum').errors]).toEqual([{ 50: 1, 60: 1 }, 'counting']);
});

test('a new window brings its own scale, and the errors add in quadrature', async () => {
  const { sorter } = await sorted(SUM, EVENTS);
  sorter.setGate('g', { ...WINDOW, gates: [WINDOW.gates[0], { first: 24, last: 24, background: true }] });
  sorter.sortBlock(payloadOf(EVENTS), 'big');
  const { counts, errors } = sorter.results().get('sum');
  expect(counts[70]).toBe(-2.25);
  expect(errors[70]).toBeCloseTo(Math.hypot(0.25, 2), 12);
});
