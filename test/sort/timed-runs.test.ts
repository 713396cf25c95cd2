// Files of timestamped hits: which are merged, and what is refused.
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { block, event } from '../spy/blocks.js';
import { compassFile } from './listmode/writers.js';
import { adc, inGroupsOf, sortMade, sync, tdrFile } from './timed.js';

// A run must be longer than this to need a second try.
vi.mock('../../src/sort/files/build-run.js', async (original) => ({ ...(await original()), USUAL_HELD_HITS: 1000 }));

const PAIRS = `events = { window_ns = 100 }
  parameters = { a = { group = 0, item = 0 }, b = { group = 0, item = 1 } }
  gates.b = { on = "b", ranges = [[0, 65535]] }
  scalers.pairs = { of = "a", gates = "b" }`;
const hitsOf = (channel, count, start = 0n) =>
  Array.from({ length: count }, (_, n) => ({
    channel,
    time: start + BigInt(1e7 * (n + 1) + 5000 * channel),
    energy: 100 + (n % 900),
  }));
const filesOf = ({ runs }) => runs.map(({ name, files }) => [name, files.length]);

test('the channels and parts of a run are merged in any order, past 2^53, and two runs are kept apart', async () => {
  const files = {};
  for (const [run, start] of [
    ['cal_1', 2n ** 53n],
    ['cal_2', 2n ** 53n + 1000n],
  ] as const) {
    for (const channel of [1, 0]) {
      inGroupsOf(channel === 0 ? 25 : 70, hitsOf(channel, 300, start)).forEach((hits, part) => {
        const bytes = compassFile(hits, { header: part === 0 });
        files[`DataR_CH${channel}@DT5730_123_${run}${part > 0 ? `_${part}` : ''}.BIN`] =
          part === 2 ? gzipSync(bytes) : bytes;
      });
    }
  }
  const sorted = await sortMade(Object.fromEntries(Object.entries(files).sort().reverse()), PAIRS);
  expect(sorted).toMatchObject({ scalers: { pairs: 600 }, events: 600, warnings: [], damage: [] });
  expect(filesOf(sorted).sort()).toEqual([
    ['cal_1', 17],
    ['cal_2', 17],
  ]);
});

test.each([
  [['a.bin', 'b.bin'], undefined, 50],
  [['ch0.bin', 'ch1.bin'], undefined, 50],
  [['run5_a.bin', 'run6_b.bin'], undefined, 0],
  [['run5_a.bin', 'run6_b.bin'], 'ON', 50],
  [['a.bin', 'b.bin'], 'OFF', 0],
])('the files %j, one for each channel, with merge=%s give %i pairs', async (names, merging, pairs) => {
  const files = Object.fromEntries(names.map((name, channel) => [name, compassFile(hitsOf(channel, 50))]));
  expect((await sortMade(files, PAIRS, { merging })).scalers.pairs).toBe(pairs);
});

test.each([[true], [false]])(
  'a TDR event that spans two parts is whole (with SYNC100 items: %s)',
  async (synchronised) => {
    const items = Array.from({ length: 100 }, (_, n) => 1e7 * n).flatMap((time) => [
      ...(synchronised ? [sync(time)] : []),
      adc(1, 1, time),
      adc(2, 2, time + 5),
    ]);
    const cut = items.length / 2 - 1;
    const sorted = await sortMade({
      R1_0: tdrFile(items.slice(0, cut)),
      R1_1: gzipSync(tdrFile(items.slice(cut))),
      R2_0: tdrFile(items),
    });
    expect([sorted.events, filesOf(sorted)]).toEqual([
      200,
      [
        ['R1', 2],
        ['R2', 1],
      ],
    ]);
    expect(sorted.items.get('g1i0').realTimeS).toBeCloseTo(2 * 9.9, 5);
  },
);

test.each([
  ['', 1],
  ['', 2],
  ['module = "m.mjs"\nscalers.seen = { counts = "module" }\n', 1],
])('a whole channel that is written after another is waited for, with %j on %i threads', async (module, threads) => {
  const beside = { 'm.mjs': 'export const sortin = (event, sort) => sort.inc("seen");' };
  const files = { 'a.BIN': compassFile([...hitsOf(0, 120_000), ...hitsOf(1, 120_000)]) };
  const sorted = await sortMade(files, module + PAIRS, { beside, threads });
  expect(sorted).toMatchObject({ scalers: { pairs: 120_000, ...(module && { seen: 120_000 }) }, unplaced_hits: 0 });
  expect(sorted.disorder_ns).toBeCloseTo(1.2e9, -5);
});

test.each([
  [
    { 'a.BIN': compassFile(hitsOf(0, 9)) },
    PAIRS.replace(/^events.*/, ''),
    'a.BIN holds CoMPASS 2 hits, which must be built into events',
  ],
  [{ 'a.BIN': compassFile(hitsOf(0, 9)) }, PAIRS.replace('events', 'tdr'), 'give it [events] and window_ns instead'],
  [{ 'a.BIN': compassFile(hitsOf(0, 9)) }, PAIRS.replace('100', '2e6'), 'window can be at most 1073741 ns'],
  [{ R: block([...event(1, 2), ...event(1, 2)]) }, PAIRS, 'R holds Eurogam events, which have no times'],
  [{ 'a.BIN': compassFile(hitsOf(0, 9)), R: tdrFile([adc(1, 1, 1)]) }, PAIRS, 'different clocks'],
])('a program that does not fit the data is refused (%#)', async (files, program, complaint) => {
  await expect(sortMade(files, program)).rejects.toThrow(complaint);
});
