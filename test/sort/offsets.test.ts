import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { findOffsets } from '../../src/sort/offsets/find-offsets.js';
import { solveNetwork } from '../../src/sort/offsets/network.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';
import { pixieFile } from './listmode/writers.js';
import { compassRun, type Experiment, madeTimes } from './made-times.js';
import { adc, sync, tdrFile } from './timed.js';

function findIn(files: Record<string, Buffer>, options = {}) {
  const folder = scratch(files);
  const named = Object.keys(files).map((name) => ({ name, path: join(folder, name) }));
  return findOffsets({ files: named, ...options }, () => {});
}
const runOf = (made: Experiment) => compassRun(madeTimes(made), made.offsets);
const find = (made: Experiment, options = {}) => findIn({ 'run.BIN': runOf(made) }, options);
const among = (sets: number[][]) => (random: Random) => sets[Math.floor(random.next() * sets.length)];
const train = (pulses: number, period: number, ...lates: number[]) =>
  tdrFile(
    Array.from({ length: pulses }, (_, pulse) => 1000 + pulse * period).flatMap((time) => [
      ...[sync(time), adc(1, 5, time)],
      ...lates.map((late) => adc(2, 5, time + late)),
    ]),
  );

const FOUND: [string, Experiment, number][] = [
  ['peaks 100 ps wide', { offsets: [0, 3.21, -40.5], seconds: 0.1, events: 1e4, singles: 1e4, jitter: 0.03 }, 0.004],
  ['a peak 200 ns wide on randoms', { offsets: [0, 700], seconds: 0.2, events: 1e4, singles: 1e5, jitter: 60 }, 10],
  ['peaks skewed by walk', { offsets: [0, 250, -90], seconds: 0.1, events: 3e4, jitter: 3, walk: 30 }, 2],
  ['less than a tick', { offsets: [0, 3, -4], seconds: 0.2, events: 2e4, singles: 1e4, step: 10 }, 0.4],
  ['a second', { seed: 2, offsets: [0, 1e9 + 17, 20], seconds: 3, events: 600, singles: 1000 }, 0.4],
  ['an hour', { offsets: [0, 3.6e12 + 123_456], seconds: 5, events: 200, singles: 500 }, 0.4],
  ['the true peak of a pulsed beam', { offsets: [0, 1234], seconds: 0.1, events: 5e3, singles: 5e4, beam: 100 }, 0.6],
  ['the true peak among a pulser’s', { offsets: [0, 2e7 + 30], seconds: 1, events: 1e3, pulser: 1e6 }, 0.3],
  ['a pulser alone', { offsets: [0, 40, -75], seconds: 0.2, pulser: 1e6, jitter: 1 }, 0.2],
  [
    'a chain of partners',
    {
      offsets: [0, 5e5, -80, 3e6],
      seconds: 1,
      events: 3e3,
      singles: 300,
      fired: among([0, 1, 2].map((n) => [n, n + 1])),
    },
    0.6,
  ],
];

test.each(FOUND)('it finds %s, within the error that it states', async (_, made, mostError) => {
  const { channels, reference, unsolved } = await find(made);
  expect([reference, unsolved, channels.length]).toEqual(['0:0', [], made.offsets.length]);
  for (const { item, offset_ns } of channels) {
    expect(Math.abs(offset_ns[0] - made.offsets[item])).toBeLessThanOrEqual(4 * offset_ns[1]);
    expect(offset_ns[1]).toBeLessThan(mostError);
  }
});

test('the errors match the scatter, also when the pairs share their hits', async () => {
  const pulls = [];
  for (let seed = 1; seed <= 12; seed++) {
    const { channels } = await find({ seed, offsets: new Array(10).fill(0), seconds: 0.1, events: 2e3, fold: 8 });
    pulls.push(...channels.slice(1).map(({ offset_ns: [value, error] }) => value / error));
  }
  const rms = Math.hypot(...pulls) / Math.sqrt(pulls.length);
  expect(rms).toBeGreaterThan(0.7);
  expect(rms).toBeLessThan(1.3);
});

test.each<[string, Partial<Experiment>, RegExp]>([
  ['random hits', { singles: 1e5 }, /^No coincidence peak was found for channels 0:0 and 0:1$/],
  ['random hits on a coarse clock', { singles: 1e5, step: 10 }, /^No coincidence peak/],
  ['a pulsed beam with no coincidences', { singles: 1e5, beam: 200 }, /^No one peak stands out/],
  ['a pulser that is three periods late', { offsets: [0, 3e6 + 30], pulser: 1e6 }, /several alike, 1 ms apart/],
])('%s give no offset', async (_, made, cause) => {
  await expect(find({ offsets: [0, 50], seconds: 0.1, ...made }, { rangePs: 1e10 })).rejects.toThrow(cause);
});

test('channels that ring, or that often have no fine time, give no false peak', async () => {
  const times = madeTimes({ offsets: [0, 0], seconds: 0.1, singles: 1e4 });
  const ringing = times.map((own) =>
    own.flatMap((time) => Array.from({ length: 10 }, (_, ring) => time + 30.7 * ring)),
  );
  const coarse = times.map((own) => own.map((time, hit) => (hit % 2 ? time : 10 * Math.floor(time / 10))));
  for (const each of [ringing, coarse])
    await expect(findIn({ 'a.BIN': compassRun(each, [0, 0]) }, { rangePs: 1e7 })).rejects.toThrow(/^No /);
});

test('range= chooses among the peaks of a pulsed beam', async () => {
  const made = { offsets: [0, 30], seconds: 0.1, singles: 1e5, beam: 400 };
  const { channels } = await find(made, { rangePs: 150_000 });
  expect(Math.abs(channels[1].offset_ns[0] - 30)).toBeLessThan(2);
});

test('a train of pulses is believed only where count and nearness agree', async () => {
  const { channels, warnings } = await findIn({ R1_0: train(60, 7000, -803) });
  expect(channels[1]).toMatchObject({
    group: 2,
    item: null,
    offset_ns: [expect.closeTo(-8030, -0.6), expect.any(Number)],
  });
  expect(warnings).toEqual([expect.stringContaining('The hits repeat every 70 us')]);
  await expect(findIn({ R1_0: train(60, 7000, 6000) })).rejects.toThrow('70 us apart');
  await expect(findIn({ R1_0: train(60, 7000, 2, 150) })).rejects.toThrow('1.48 us apart');
});

test('separate sets and lone channels are named, and the reference can be chosen', async () => {
  const made = {
    offsets: [0, 10, 200, 230, 0],
    seconds: 0.1,
    events: 4e3,
    singles: 1e3,
    fired: among([0, 2].map((n) => [n, n + 1])),
  };
  const report = await find(made, { reference: { group: 0, item: 3 }, rangePs: 1e6 });
  expect(report.channels.map(({ reference, offset_ns }) => [reference, Math.round(offset_ns[0] / 10)])).toEqual([
    ['0:0', 0],
    ['0:0', 1],
    ['0:3', -3],
    ['0:3', 0],
  ]);
  expect(report.unsolved).toMatchObject([{ item: 4, cause: 'no peak' }]);
  expect(report.warnings).toEqual([
    'No coincidence peak was found for channel 0:4',
    'Nothing ties channels 0:0 and 0:1 to 0:3, so their offsets are measured from 0:0 and hold only among themselves',
  ]);
  await expect(find(made, { reference: { group: 0, item: 4 }, rangePs: 1e6 })).rejects.toThrow('0:4 has no clear peak');
  await expect(find(made, { reference: { group: 1, item: 0 } })).rejects.toThrow('1:0 has no hits');
});

test('one sharp peak in the wrong place is outvoted', () => {
  const members = [0, 1, 2, 3, 4];
  const links = members.flatMap((late) =>
    members.slice(0, late).map((base) => {
      const isWrong = base === 1 && late === 2;
      return {
        base,
        late,
        peak: { position: 100 * (late - base) + (isWrong ? 900 : 0), error: isWrong ? 0.1 : 1, width: 20, pairs: 50 },
      };
    }),
  );
  const { offsets, outliers } = solveNetwork(members, 0, links as never, [0, 100, 1100, 300, 400]);
  expect(outliers).toMatchObject([{ base: 1, late: 2 }]);
  for (const member of members) expect(offsets.get(member).offset).toBeCloseTo(100 * member, 1);
});

test('it reads one run of several, and refuses a clock whose rate is unknown', async () => {
  const run = (late: number) => runOf({ offsets: [0, late], seconds: 0.1, events: 1e3, jitter: 1 });
  const { channels, warnings } = await findIn({ 'run1.BIN': run(100), 'run2.BIN': run(300) });
  expect(channels[1].offset_ns[0]).toBeCloseTo(100, 0);
  expect(warnings[0]).toContain('run1 was read, and not run2');
  const hits = Array.from({ length: 50 }, (_, hit) => ({ channel: hit % 2, time: 1000 * hit, energy: 9 }));
  await expect(findIn({ 'p.bin': pixieFile(hits) })).rejects.toThrow('pixie_mhz');
});

describeWithShared('the shared files', () => {
  const offsetIn = async (name: string) =>
    (await findOffsets({ files: [{ name, path: sharedFile(name) }] }, () => {})).channels[1].offset_ns[0];

  test('a module whose clock was not reset is 5005 ticks late', async () => {
    expect(Math.round((await offsetIn('cases/events/offset_0')) / 10)).toBe(5005);
  });

  test('the two channels of a real pulser run are within a sample of each other', async () => {
    expect(Math.abs(await offsetIn('listmode/compass_test_data.BIN'))).toBeLessThan(2);
  });
});
