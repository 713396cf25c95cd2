// Sort programs for real arrays.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { shippedProgram } from '../../src/sort/index.js';
import { totalOf } from '../../src/spectra/spectrum.js';
import { block, event } from '../spy/blocks.js';
import { describeWithShared, sharedFile } from '../support/shared.js';
import { compassFile } from './listmode/writers.js';
import { programFrom, sorterFor } from './programs.js';
import { adc, sortMade, sync, tdrFile } from './timed.js';

/** Events of `[ident, value, ticks]`, far apart. */
const runOf = (...events: number[][][]) => ({
  R1_0: tdrFile(
    events.flatMap((hits, n) => [
      sync(1e5 * n),
      ...hits.map(([ident, value, ticks = 0]) => adc(ident, value, 1e5 * n + ticks)),
    ]),
  ),
});
const shipped = (name) => String(readFileSync(shippedProgram(name))).replace('version = 1', '');
const ANGLES = 'detector theta phi gain offset\n1 30 0 1 0\n2 90 0 1 0\n7 90 0 1 0\n8 150 0 1 0';

test('a family with gaps and a detector left out still matches its shields, and rings share its gates', async () => {
  const { sorter, sort, filled } = await sorterFor(
    `[parameters]
    ge = { group = "1-3, 7-8", omit = 3, table = "t" }
    bgo = { group = [21, 22, 23, "11-12"] }
    ring = { from = "ge", theta = [80, 100] }
    ends = { from = "ge", only = "1,8" }
    [gates]
    clean = { on = "bgo", hit = "same", veto = true, ranges = [[1, 99]] }
    line = { on = "ge", hit = "other", ranges = [[50, 50]] }
    [spectra]
    ge = { type = "singles", of = "ge", channels = 64, gates = "clean" }
    ring = { type = "sum", of = "ring", channels = 64, gates = ["clean", "line"] }
    ends = { type = "pattern", of = "ends" }`,
    { files: { t: ANGLES } },
  );
  sort({ 1: 50, 2: 20, 3: 30, 4: 40, 7: 21, 11: 1 }, { 3: 50, 7: 22, 8: 23 }, { 7: 50 });
  expect([...sorter.results().keys()]).toEqual(['ge01', 'ge02', 'ge07', 'ge08', 'ring', 'ends']);
  expect(['ge01', 'ge02', 'ge07', 'ge08'].map(filled)).toEqual([{ 50: 1 }, { 20: 1 }, { 22: 1, 50: 1 }, { 23: 1 }]);
  expect(['ring', 'ends'].map(filled)).toEqual([{ 20: 1 }, { 1: 1, 8: 1 }]);
});

test('a polynomial is applied, does not fold a high channel back, and an unknown column is reported', async () => {
  const t = 'detector,gain,offset,quadratic,cubic,quartic\n1,1,0,1e-5,2e-9,0\n2,1,0,-2e-5,,0';
  const sorted = await sortMade(
    { R: block([...event(1, 1000), ...event(2, 49_000)]) },
    `parameters.ge = { group = "1-2", table = "t" }
    parameters.e = { from = "ge", kev_per_channel = 4 }
    spectra.e = { type = "sum", of = "e", channels = 512 }
    spectra.ge = { type = "singles", of = "ge", channels = 512, compress = 2 }`,
    { beside: { t } },
  );
  expect([sorted.filled('e'), sorted.spectra.e.overflow]).toEqual([{ [1012 / 4]: 1 }, 1]);
  expect(sorted.warnings).toEqual([expect.stringMatching(/^t has a column .*: quartic$/)]);
  const { axes, comments } = sorted.items.get('ge01');
  const x = 2 * 400 + 0.5;
  expect(axes[0].calibration.coefficients.reduce((sum, term, power) => sum + term * 400 ** power, 0)).toBeCloseTo(
    x + 1e-5 * x ** 2 + 2e-9 * x ** 3,
    9,
  );
  expect(comments).toEqual(['Runs: R', 'Sorted with p on 2026-05-04T03:02:01Z', 'Detector: 1', 'Compressed by: 2']);
});

test('each run takes its own rows of the table, and one with none is named or refused', async () => {
  const files = Object.fromEntries(['R1_0', 'R2_0', 'R2_1', 'R3_0'].map((name) => [name, block(event(1, 100))]));
  const program = `parameters.ge = { group = 1, table = ["a", "b"] }
    parameters.e = { from = "ge", kev_per_channel = 10 }
    spectra.e = { type = "sum", of = "e", channels = 64 }`;
  const b = 'detector run gain offset\n1 R1 2 0\n1 R2 3 0';
  const sorted = await sortMade(files, program, { beside: { a: ANGLES, b } });
  expect([sorted.filled('e'), sorted.warnings]).toEqual([
    { 10: 1, 20: 1, 30: 2 },
    [expect.stringContaining('no rows for R3')],
  ]);
  await expect(sortMade(files, program, { beside: { a: 'detector theta phi\n1 0 0', b } })).rejects.toThrow(
    'no gains for the run R3',
  );
});

test('several items make one hit: a CFD at ident + 16, and an energy in two halves', async () => {
  const { filled } = await sortMade(
    runOf(
      [
        [0, 500],
        [16, 7],
        [0, 900, 60],
        [16, 40, 61],
        [1, 300, 2],
        [17, 41, 2],
      ],
      [
        [32, 0x8000],
        [48, 2],
        [32, 0, 50],
        [48, 1, 50],
        [33, 9],
      ],
    ),
    `tdr = { window_ticks = 100 }
    [parameters]
    e = { group = "0-1" }
    cfd = { group = "16-17", with = "e" }
    high = { group = "48-49" }
    wide = { group = "32-33", high = "high" }
    [gates]
    good = { on = "cfd", hit = "same", ranges = [[30, 50]] }
    [spectra]
    good = { type = "sum", of = "e", channels = 1024, gates = "good" }
    wide = { type = "sum", of = "wide", channels = 16, compress = 32768 }`,
  );
  expect(['good', 'wide'].map(filled)).toEqual([
    { 300: 1, 900: 1 },
    { 2: 1, 5: 1 },
  ]);
});

test("CoMPASS's short gate and flags are items of their hit, and are not counted as hits", async () => {
  const hits = [10, 20, 30].map((energy, n) => ({
    time: 1e6 + 50_000 * n,
    energy,
    short: n + 1,
    flags: n === 1 ? 0x8000 : 0,
  }));
  const sorted = await sortMade(
    { 'a.BIN': compassFile(hits) },
    `addresses = true
    events = { window_ns = 500 }
    parameters = { e = { group = 0 }, short = { group = 0, field = "short" }, flags = { group = 0, field = "flags" } }
    gates.clean = { on = "flags", hit = "same", ranges = [[0, 0]] }
    spectra.psd = { type = "2d", of = ["e", "short"], pairs = "same", channels = 64, gates = "clean" }`,
  );
  expect([sorted.filled('psd'), sorted.hits, Object.keys(sorted.addresses)]).toEqual([
    { '10,1': 1, '30,3': 1 },
    3,
    ['0:0'],
  ]);
});

test('a sum takes the Doppler correction of the crystal that had the most', async () => {
  const { filled } = await sortMade(
    runOf(
      [
        [1, 600],
        [2, 400, 3],
      ],
      [
        [1, 400],
        [2, 600, 3],
      ],
      [
        [7, 100],
        [8, 200, 50],
      ],
    ),
    `tdr = { window_ticks = 100 }
    [parameters]
    ge = { group = "1,2,7,8", table = "t" }
    e = { from = "ge", kev_per_channel = 1 }
    sum = { from = "e", addback = 2, addback_ns = 100, beta = 0.6 }
    [spectra]
    c = { type = "singles", of = "sum", channels = 64, compress = 40 }`,
    { beside: { t: ANGLES } },
  );
  const channel = (kev, theta) => Math.floor((1.25 * kev * (1 - 0.6 * Math.cos((theta * Math.PI) / 180)) + 0.5) / 40);
  expect(totalOf(Object.values(filled('c01')))).toBe(2);
  expect([filled('c01')[channel(1000, 90)], filled('c02')]).toEqual([
    1,
    { [channel(100, 90)]: 1, [channel(200, 150)]: 1 },
  ]);
});

test('at a high rate, subtracting the randoms leaves the true pairs, within errors that say so', async () => {
  const random = new Random(4);
  const hits = [];
  // 60 kHz in each channel. Every tenth of the first channel's has a true partner, which has an energy of its own.
  for (const channel of [0, 1]) {
    for (let n = 0, time = 0; n < 60_000; n++) {
      time += Math.round(-Math.log(1 - random.next()) * 1.67e7);
      hits.push({ channel, time, energy: 10 });
      if (channel === 0 && n % 10 === 0) hits.push({ channel: 1, time: time + 20_000, energy: 20 });
    }
  }
  const { items, filled } = await sortMade(
    { 'a.BIN': compassFile(hits.sort((a, b) => a.time - b.time)) },
    `events = { window_ns = 4000 }
    parameters = { a = { group = 0, item = 0 }, b = { group = 0, item = 1 }, both = { group = 0, item = "0-1" } }
    gates.g = { on = "a", ranges = [[10, 10]], dt_ns = 200, random_ns = [[-3900, -3500], [3500, 3900]] }
    [spectra]
    ab = { type = "2d", of = ["a", "b"], channels = 32, dt_ns = 500, random_ns = [[-4000, -3000], [3000, 4000]] }
    raw = { type = "2d", of = ["a", "b"], channels = 32, dt_ns = 500 }
    gated = { type = "sum", of = "b", channels = 32, gates = "g" }`,
  );
  const [chance, { counts, errors }] = [filled('raw')['10,10'], items.get('ab')];
  expect(Math.abs(chance - 3600)).toBeLessThan(4 * 60);
  expect(errors[330] / Math.sqrt(1.5 * chance)).toBeCloseTo(1, 1);
  expect(Math.abs(counts[330])).toBeLessThan(3 * errors[330]);
  expect(Math.abs(counts[650] - 6000)).toBeLessThan(3 * Math.sqrt(1.5 * 360));
  expect(Math.abs(items.get('gated').counts[10])).toBeLessThan(3 * items.get('gated').errors[10]);
});

test('times come in ns from the event and in seconds from the run, and a decay shows its half-life', async () => {
  const hits = Array.from({ length: 4000 }, (_, n) => 7e12 - Math.round(20e12 * Math.log2(1 - n / 4000))).flatMap(
    (time) => [
      { channel: 0, time, energy: 1 },
      { channel: 1, time: time + 12_400, energy: 2 },
    ],
  );
  const { filled, items } = await sortMade(
    { 'a.BIN': compassFile(hits) },
    `events = { window_ns = 100, channels = [{ group = 0, item = 1, offset_ns = 2 }] }
    [parameters]
    b = { group = 0, item = 1, time = "ns", ns_per_channel = 0.5 }
    run = { group = 0, item = 0, time = "run", s_per_channel = 20 }
    both = { group = 0, item = "0-1" }
    [spectra]
    b = { type = "sum", of = "b", channels = 64 }
    run = { type = "sum", of = "run", channels = 4 }
    dt = { type = "dt", of = "both", channels = 64 }`,
  );
  expect(['b', 'run', 'dt'].map(filled)).toEqual([
    { 21: 4000 },
    { 0: 2000, 1: 1000, 2: 500, 3: 250 },
    { '-10': 4000, 10: 4000 },
  ]);
  expect(['b', 'run'].map((name) => items.get(name).axes[0].calibration)).toMatchObject([
    { unit: 'ns', coefficients: [0, 0.5] },
    { unit: 's', coefficients: [10, 20] },
  ]);
  expect(items.get('b').liveTimeS).toBeCloseTo(20 * Math.log2(4000), 3);
});

const TIMED = 'tdr = { window_ns = 1000 }\nparameters.ge = { group = "1-8", gain = 1 }\n';
const GG = 'spectra.gg = { type = "symmetric", of = "ge", channels = 8';

test.each([
  ['parameters.ge = { group = "1-4,3" }', '3 is listed twice'],
  ['parameters.ge = { group = "1-4", omit = 5 }', 'has no detector 5'],
  ['events = {}', 'window_ns is missing'],
  [`${TIMED}${GG}, dt_ns = 2000 }`, 'beyond the window'],
  [`${TIMED}${GG}, dt_ns = 100, random_ns = [-300, -100] }`, 'overlaps'],
  [`${TIMED}${GG}, random_ns = [200, 300] }`, 'needs dt_ns'],
  [`${TIMED}parameters.c = { from = "ge", addback = 4 }`, 'must be gain-matched'],
  [
    `${TIMED}parameters.b = { group = "11-12" }\ngates.g = { on = "b", hit = "same", ranges = [] }\n${GG}, gates = "g" }`,
    'shared_by = 4',
  ],
])('%j is refused', async (text, complaint) => {
  await expect(programFrom(text)).rejects.toThrow(complaint);
});

describeWithShared('the shipped programs', () => {
  test('for clovers gives the counts that were made by hand', async () => {
    const { spectra, filled } = await sortMade(
      { clover_0: readFileSync(sharedFile('cases', 'events', 'clover', 'clover_0')) },
      shipped('clover'),
    );
    expect(['addback', 'prompt', 'random'].map((name) => spectra[name].total)).toEqual([1200, 800, 600]);
    expect(filled('addback')).toEqual({ 511: 100, 1173: 500, 1332: 600 });
    // 21 ticks are prompt, and 202 are random.
    expect(spectra.net.total).toBeCloseTo(800 - (600 * 21) / 202, 9);
  });

  test('for CoMPASS pairs the two channels of a real file', async () => {
    const { spectra } = await sortMade(
      { 'a.BIN': readFileSync(sharedFile('listmode', 'compass_test_data.BIN')) },
      shipped('compass'),
    );
    expect(['ch00', 'ch01', 'dt', 'ee', 'rate'].map((name) => spectra[name].total)).toEqual([51, 51, 51, 51, 51]);
  });
});
