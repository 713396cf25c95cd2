import { expect, test } from 'vitest';
import { linesOf, madeHits, readBytes } from './reading.js';
import { ortecFile, ortecHeader, wordsOf } from './writers.js';

const STYLES = [
  { style: 1, perSecond: 1e6, rolloverS: 2 ** 31 / 1e6 },
  { style: 2, perSecond: 5e6, rolloverS: 2 ** 30 / 100 },
  { style: 4, perSecond: 12.5e6, rolloverS: 2 ** 30 / 100 },
];
/** About 50 hits a second, for 20 s. */
const hitsAt = (perSecond: number, startS = 0) =>
  madeHits(1000, {
    boards: [0],
    channels: 1,
    energies: 1023,
    meanStep: perSecond / 50,
    start: BigInt(Math.round(startS * perSecond)),
  });

test.each(STYLES)('times in style $style go on past the rollover of its clock', ({ style, perSecond, rolloverS }) => {
  const hits = hitsAt(perSecond, rolloverS - 10);
  const { reader, ...read } = readBytes(ortecFile(hits, { style, startS: rolloverS - 10 }));
  expect(read).toMatchObject({ lines: linesOf(hits), skipped: [] });
  expect(reader!.tickPs).toBe(1e12 / perSecond);
  expect(Math.abs(reader!.facts.realTimeS! - (Number(hits.at(-1)!.time) / perSecond - rolloverS + 10))).toBeLessThan(
    1.05,
  );
});

test.each(STYLES)('a cut file of style $style claims only the time that it holds', ({ style, perSecond }) => {
  const hits = hitsAt(perSecond);
  const header = { style, realS: 30, liveS: 24, liveShare: 0.8 };
  const whole = readBytes(ortecFile(hits, { ...header, endS: 30, calibration: [1.5, 0.25, 2 ** -20] }));
  expect(whole.skipped).toEqual([]);
  expect(whole.reader!.facts).toMatchObject({ measured: '2023-03-15 18:00:00', realTimeS: 30, liveTimeS: 24 });
  expect(whole.reader!.facts.calibration?.coefficients).toEqual([1.5, 0.25, 2 ** -20]);

  const cut = ortecFile(hits.slice(0, 500), header);
  const heldS = Number(hits[499]!.time) / perSecond;
  for (const [stray, cause] of [
    [0, /ends after .* of the 30.00 s/],
    [3, /ends within a record/],
  ] as const) {
    const { reader, skipped } = readBytes(Buffer.concat([cut, Buffer.alloc(stray, 9)]));
    expect(skipped).toEqual([{ offset: cut.length, bytes: stray, cause: expect.stringMatching(cause) }]);
    expect(reader!.facts.realTimeS).toBeCloseTo(heldS, 6);
    expect(reader!.facts.liveTimeS).toBeCloseTo(0.8 * heldS, 1);
    expect(reader!.facts.calibration).toBeUndefined();
  }
});

test('time that is lost to damage is not live', () => {
  const file = ortecFile([], { realS: 10, liveS: 8, liveShare: 0.8, endS: 10 });
  // Each 10 ms is five words, so this is 2 s.
  const { reader } = readBytes(file.fill(0, 256 + 20 * 300, 256 + 20 * 500));
  expect(reader!.facts.liveTimeS).toBeCloseTo(6.4, 1);
});

const [HIT, REAL, LIVE] = [3 * 2 ** 30, 2 ** 31, 2 ** 30];
const proList = (...words: number[]) => readBytes(Buffer.concat([ortecHeader(), wordsOf(words)]));
const hit = (energy: number, ticks: number) => HIT + energy * 2 ** 16 + ticks;

test('clock words may be far apart, and hits may come before the first or out of order', () => {
  expect(
    proList(hit(5, 70), REAL + 1, hit(6, 9), hit(7, 8), LIVE + 400, REAL + 500, hit(8, 1), REAL + 9000, hit(9, 0)),
  ).toMatchObject({
    lines: ['0 5 70', '0 6 50009', '0 7 50008', '0 8 25000001', '0 9 450000000'],
    skipped: [],
  });
});

test('a wrong word costs itself, and a wrong clock word costs the hits that it should have dated', () => {
  const after = [REAL + 3, hit(8, 1), REAL + 4, REAL + 5, REAL + 6];
  expect(proList(REAL, REAL + 1, REAL + 2, 0x3f001234, hit(7, 2), ...after)).toMatchObject({
    lines: ['0 7 100002', '0 8 150001'],
    skipped: [{ offset: 268, bytes: 4 }],
  });
  expect(proList(REAL, REAL + 1, REAL + 2 + 4096, hit(7, 2), ...after)).toMatchObject({
    lines: ['0 8 150001'],
    skipped: [{ offset: 264, bytes: 8 }],
  });
});

test('a PRO list is read when its header is damaged or lost', () => {
  const hits = hitsAt(5e6);
  for (const [bytes, skipped] of [
    [2, 4],
    [256, 260],
  ]) {
    expect(readBytes(ortecFile(hits).fill(0, 0, bytes))).toMatchObject({
      lines: linesOf(hits),
      skipped: [{ offset: 0, bytes: skipped }],
    });
  }
});
