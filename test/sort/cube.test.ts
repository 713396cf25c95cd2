import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { gateCube } from '../../src/sort/cube/gate.js';
import { block, event } from '../spy/blocks.js';
import { scratch } from '../support/scratch.js';
import { GE, sorterFor } from './programs.js';
import { inGroupsOf, sortMade } from './timed.js';

const CHANNELS = 200;
const PROGRAM = `parameters.ge = { group = "1-60" }\nspectra.ggg = { type = "cube", of = "ge", channels = ${CHANNELS} }`;

async function cubeOf(events: number[][], threads = 1) {
  const path = join(scratch(), 'ggg.cube');
  const wordsOf = (hits) => event(...hits.flatMap((value, index) => [index + 1, value]));
  const run = Buffer.concat(inGroupsOf(100, events).map((some) => block(some.flatMap(wordsOf), { size: 2 ** 15 })));
  const sorted = await sortMade({ R: run }, PROGRAM, { cubes: new Map([['ggg', { path }]]), threads });
  const projection = Float64Array.from(sorted.items.get('ggg').counts);
  const gate = (first: number[], second: number[], chances = [0, 0, 0]) => {
    const marks = Uint8Array.from(
      projection,
      (_, channel) => Number(first.includes(channel)) + 2 * Number(second.includes(channel)),
    );
    return gateCube({ path, name: 'ggg.cube', marks, projection, chances: chances as never }, () => {});
  };
  return { ...sorted, path, projection, gate };
}

const random = new Random(29);
const whole = (below) => Math.floor(random.between(0, below));

test('a hit is counted once if two others are in the two gates, at any fold and on any threads', async () => {
  const events = Array.from({ length: 20_000 }, (_, n) =>
    Array.from({ length: n % 500 === 0 ? 33 + whole(20) : whole(9) }, () => whole(210)),
  );
  const { gate, spectra } = await cubeOf(events, 2);
  const inRange = events.map((hits) => hits.filter((value) => value < CHANNELS));
  expect(spectra.ggg.total).toBe(inRange.filter(({ length }) => length >= 3).flat().length);
  const list = Array.from({ length: 40 }, (_, n) => 5 * n);
  for (const [first, second] of [
    [[10, 11], [50]],
    [
      [10, 11],
      [11, 12],
    ],
    [list, list],
    [list, [5, 6]],
  ]) {
    const expected = Array(CHANNELS).fill(0);
    for (const hits of inRange) {
      const passes = (own) =>
        hits.some(
          (a, i) => i !== own && first.includes(a) && hits.some((b, j) => j !== own && j !== i && second.includes(b)),
        );
      hits.forEach((value, own) => (expected[value] += Number(passes(own))));
    }
    const { counts, variances } = gate(first, second);
    expect([[...counts], [...variances]]).toEqual([expected, expected]);
  }
});

test.each([
  ['two gates', [20, 21, 22, 23, 24, 25], [100, 101, 102, 103, 104, 105]],
  ['one list twice', Array.from({ length: 30 }, (_, n) => 3 * n), Array.from({ length: 30 }, (_, n) => 3 * n)],
])('with %s on pure continuum, the background leaves nothing but its errors', async (_, first, second) => {
  const { gate } = await cubeOf(
    Array.from({ length: 30_000 }, () => Array.from({ length: 3 + whole(5) }, () => whole(CHANNELS))),
  );
  const share = first.length / CHANNELS;
  const [raw, { counts, variances }] = [
    gate(first, second),
    gate(first, second, first === second || first[0] === second[0] ? [0, 0, share] : [share, share, 0]),
  ];
  const pulls = Array.from(counts, (count, channel) => count / Math.sqrt(variances[channel]));
  expect(raw.counts[150]).toBeGreaterThan(2);
  expect(Math.abs(pulls.reduce((sum, pull) => sum + pull, 0) / CHANNELS)).toBeLessThan(0.4);
  expect(Math.sqrt(pulls.reduce((sum, pull) => sum + pull ** 2, 0) / CHANNELS)).toBeCloseTo(1, 0);
});

test('a cube that is damaged, cut or not that of its spectrum is refused', async () => {
  const { gate, path, projection } = await cubeOf([
    [1, 2, 3],
    [1, 2, 3, 4],
  ]);
  const sound = readFileSync(path);
  for (const [bytes, complaint] of [
    [sound.map((byte, place) => byte ^ Number(place === 25)), 'checksum'],
    [sound.subarray(0, -1), 'cut short'],
    [sound.subarray(0, 30), 'cut short'],
    [Buffer.concat([sound, sound]), 'not those of the spectrum'],
  ] as const) {
    writeFileSync(path, bytes);
    expect(() => gate([1], [2])).toThrow(complaint);
  }
  projection.forEach((count, channel) => (projection[channel] = 2 * count));
  expect(gate([1], [2]).counts[3]).toBe(4);
});

test('in a sort program too, one hit never satisfies two gates', async () => {
  const { sorter, sort, filled } = await sorterFor(`${GE}[gates]
    band = { on = "ge", hit = "other", ranges = [[10, 12]] }
    low = { on = "ge", ranges = [[0, 10]] }
    high = { on = "ge", ranges = [[10, 20]] }
    [spectra]
    twice = { type = "sum", of = "ge", channels = 64, gates = ["band", "band"] }
    mixed = { type = "sum", of = "ge", channels = 64, gates = ["band", "low"] }
    gg = { type = "symmetric", of = "ge", channels = 64, gates = "band" }
    [scalers]
    both = { gates = ["low", "high"] }`);
  sort({ 1: 10, 2: 50 }, { 1: 11, 2: 12 }, { 1: 10, 2: 11, 3: 40 });
  expect(['twice', 'mixed'].map(filled)).toEqual([{ 40: 1 }, { 10: 1, 40: 1 }]);
  expect(filled('gg')).toEqual({ '10,40': 1, '40,10': 1, '11,40': 1, '40,11': 1 });
  expect(sorter.statistics().scalers.both).toBe(1);
});
