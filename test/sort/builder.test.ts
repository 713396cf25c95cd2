import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { EventBuilder } from '../../src/sort/hits/builder.js';
import { Kernels } from '../../src/sort/kernels.js';
import { USUAL_TIMING } from '../../src/sort/program/program.js';
import { inGroupsOf, plainEvents, type PlainHit } from './timed.js';

const kernels = new Kernels();
const TICK_PS = 10_000;
const WINDOW = 100n;
let events: PlainHit[][] = [];
const builders = [false, true].map(
  (extend) =>
    new EventBuilder(
      kernels,
      { ...USUAL_TIMING, extend, windowPs: Number(WINDOW) * TICK_PS },
      ({ hits, ends, eventCount }) => {
        for (let event = 0, hit = 0; event < eventCount; event++) {
          events.push([]);
          for (; hit < ends[event]; hit++)
            events.at(-1).push({ time: hits.timeAt(hit), address: hits.addressAt(hit), value: hits.valueAt(hit) });
        }
      },
    ),
);

/** Feeds the hits a block at a time, and lets `release` say what may go after each. */
function build(
  hits: PlainHit[],
  { perBlock = 5000, extend = false, release = (builder) => builder.releaseAllBut(0) } = {},
) {
  const builder = builders[Number(extend)];
  events = [];
  builder.begin({ format: 'made', isTdr: false, tickPs: TICK_PS });
  const lane = builder.newLane();
  const pass = (final) => {
    while (lane.pass(final)) builder.restart();
  };
  for (const block of inGroupsOf(perBlock, hits)) {
    for (const { time, address, value } of block)
      lane.hits.push(address, value, Number(time >> 32n), Number(BigInt.asIntN(32, time)));
    pass(false);
    release(builder);
  }
  pass(true);
  builder.end();
  return { events, seconds: builder.seconds, ...builder.takeCounts() };
}

const textOf = (all: PlainHit[][]) =>
  all.map((hits) => hits.map(({ time, address, value }) => `${time}:${address}=${value}`).join()).join('|');

function madeHits(random: Random, count: number, meanGap: number, start = 0n): PlainHit[] {
  let time = start;
  const whole = (below) => Math.floor(random.between(0, below));
  return Array.from({ length: count }, () => ({
    time: (time += BigInt(whole(2 * meanGap))),
    address: whole(8),
    value: whole(3),
  }));
}

const DISORDERS = {
  jitter: (random, reach) => () => random.between(0, reach),
  'one late channel': (_, reach) => (hit) => (hit.address === 3 ? reach : 0),
  'modules in turn': (_, reach) => (hit) => reach / 2 - Number(hit.time % BigInt(reach / 2)) + (hit.address >> 2) * 0.5,
};

test('the events are those of a plain sort, whatever the order, the blocks, the rate and the size of the times', () => {
  const cases = fc.record({
    seed: fc.nat(),
    count: fc.constantFrom(0, 1, 30, 400, 3000),
    meanGap: fc.constantFrom(1, 30, 100, 5000),
    start: fc.constantFrom(0n, 2n ** 53n - 5000n, 2n ** 62n, -(2n ** 20n)),
    disorder: fc.constantFrom(...Object.keys(DISORDERS)),
    reach: fc.constantFrom(2, 500, 90_000),
    perBlock: fc.constantFrom(1, 7, 300, 5000),
    extend: fc.boolean(),
  });
  const holds = fc.property(cases, ({ seed, count, meanGap, start, disorder, reach, perBlock, extend }) => {
    const random = new Random(seed);
    const hits = madeHits(random, count, meanGap, start);
    const delayOf = DISORDERS[disorder](random, reach);
    const arrivals = hits
      .map((hit) => ({ hit, at: Number(hit.time - start) + delayOf(hit) }))
      .sort((a, b) => a.at - b.at);
    const release = (builder) => builder.releaseBefore(builder.latestTime - BigInt(3 * reach));
    const built = build(
      arrivals.map(({ hit }) => hit),
      { perBlock: Math.max(perBlock, count >> 7), extend, release },
    );
    const expected = plainEvents(hits, WINDOW, extend);
    expect(textOf(built.events)).toBe(textOf(expected));
    expect(built).toMatchObject({
      hits: expected.flat().length,
      duplicates: count - expected.flat().length,
      unplaced: 0,
    });
  });
  fc.assert(holds, { seed: 27, numRuns: 150 });
});

test('so they are when twenty pages of hits overlap in time, and leave only as more come', () => {
  const hits = madeHits(new Random(1), 170_000, 60).map((hit, index) => ({ ...hit, address: index % 20 }));
  const built = build(
    hits.toSorted((a, b) => a.address - b.address),
    { release: (builder) => builder.releaseAllBut(110_000) },
  );
  expect(textOf(built.events) === textOf(plainEvents(hits, WINDOW))).toBe(true);
});

const pairs = (count, start = 10n ** 9n): PlainHit[] =>
  Array.from({ length: 2 * count }, (_, n) => ({
    time: start + BigInt(10_000 * (n >> 1) + 5 * (n & 1)),
    address: n & 1,
    value: n % 1000,
  }));
const pairsIn = ({ events: all }) =>
  all.filter((hits) => hits.length === 2 && hits[0].address !== hits[1].address).length;
const soon = { perBlock: 50, release: (builder) => builder.releaseBefore(builder.latestTime - 200_000n) };

test.each([
  ['in the future, first of all', 0, [10n ** 15n], { strays: 1 }],
  ['in the future, on each channel', 0, [10n ** 15n, 10n ** 15n + 1000n, 10n ** 15n + 2000n], { strays: 3 }],
  ['in the future, inside a pair', 501, [2n ** 63n - 1n], { strays: 1 }],
  ['in the past, first of all', 0, [5n], { strays: 1 }],
  ['in the past, inside a pair', 501, [5n], { unplaced: 1 }],
  ['a few seconds old', 501, [7n * 10n ** 8n], { unplaced: 1 }],
  ['as early as can be', 999, [-(2n ** 63n)], { unplaced: 1 }],
])('stale hits %s cost only themselves', (_, place, times, counts) => {
  const hits = pairs(500).toSpliced(place, 0, ...times.map((time, n) => ({ time, address: n & 1, value: 7 })));
  const built = build(hits, soon);
  expect(pairsIn(built)).toBe(500);
  expect(built).toMatchObject({ hits: hits.length, restarts: 0, unplaced: 0, strays: 0, ...counts });
  expect(built.seconds).toBeCloseTo(499 * 1e-4, 3);
});

test.each([[{}], [soon]])('a clock that starts again keeps the two runs apart', (options) => {
  const second = pairs(300, 10n ** 9n + 20n).map((hit) => ({ ...hit, value: hit.value + 1 }));
  const built = build([...pairs(300), ...second], options);
  expect([pairsIn(built), built.restarts, built.unplaced]).toEqual([600, 1, 0]);
  expect(built.seconds).toBeCloseTo(2 * 299 * 1e-4, 3);
});

test('a stretch that was written twice is no restart, even if it is the first', () => {
  const hits = pairs(300);
  const built = build([...hits.slice(0, 200), ...hits]);
  expect([pairsIn(built), built.restarts, built.duplicates]).toEqual([300, 0, 200]);
});

test('a clock that has stuck loses no hit, and makes no endless event', () => {
  const hits = Array.from({ length: 100_000 }, (_, n) => ({ time: 5n, address: n >> 10, value: n }));
  const built = build(hits);
  expect([built.hits, built.events.length, built.cutEvents]).toEqual([100_000, 25, 24]);
});
