import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LOT_BYTES } from '../../src/sort/files/plan.js';
import { addPacked, packCounts } from '../../src/sort/slurm/packed-counts.js';
import { bytesIn, splitIntoTasks, usualTaskCount } from '../../src/sort/slurm/split.js';

const planOf = (runs: { bytes: number; isTimed: boolean }[]) => ({
  runs: runs.map(({ bytes, isTimed }) => ({ clock: isTimed ? {} : null, lanes: [[{ bytes, compressed: false }]] })),
});

test('every byte goes to one task, cuts fall between lots, and no task is ahead by more than what cannot be cut', () => {
  const run = fc.record({ bytes: fc.integer({ min: 0, max: 2 ** 30 }), isTimed: fc.boolean() });
  fc.assert(
    fc.property(fc.array(run, { minLength: 1 }), fc.integer({ min: 1, max: 40 }), (runs, count) => {
      const tasks = splitIntoTasks(planOf(runs), count);
      expect(tasks.length).toBeLessThanOrEqual(count);
      runs.forEach(({ bytes, isTimed }, index) => {
        const pieces = tasks
          .flat()
          .filter((piece) => piece.run === index)
          .sort((a, b) => a.from - b.from);
        expect([...pieces.map(({ from }) => from), bytes]).toEqual([0, ...pieces.map(({ to }) => to)]);
        expect(pieces.every(({ from }) => (isTimed ? from : from % LOT_BYTES) === 0)).toBe(true);
      });
      const grain = Math.max(LOT_BYTES, ...runs.map(({ bytes, isTimed }) => (isTimed ? bytes : 0)));
      expect(Math.max(...tasks.map(bytesIn))).toBeLessThanOrEqual(bytesIn(tasks.flat()) / count + grain);
    }),
    { seed: 28 },
  );
});

test('three small runs make three tasks, and 10 TB make 500', () => {
  const [small, large] = [
    [3, 1000],
    [5000, 2e9],
  ].map(([count, bytes]) => planOf(Array(count).fill({ bytes, isTimed: false })));
  expect([small, large].map((plan) => splitIntoTasks(plan, usualTaskCount(plan)).length)).toEqual([3, 500]);
});

test('packed counts add up exactly, also beyond 32 bits', () => {
  const length = 2 ** 18 + 300;
  const count = fc.oneof(fc.integer({ min: 0, max: 200 }), fc.integer({ min: 0, max: 2 ** 32 - 1 }));
  const channel = fc.oneof(fc.nat(3), fc.nat(length - 1));
  fc.assert(
    fc.property(fc.array(fc.array(fc.tuple(channel, count)), { maxLength: 4 }), (parts) => {
      const [sum, excess, wanted] = [new Int32Array(length), new Map(), new Map()];
      for (const part of parts) {
        const counts = new Int32Array(length);
        for (const [index, value] of new Map(part)) {
          counts[index] = value;
          wanted.set(index, (wanted.get(index) ?? 0) + value);
        }
        addPacked(sum, packCounts(counts), excess);
      }
      for (const [index, value] of wanted) {
        expect((sum[index] >>> 0) + (excess.get(index) ?? 0)).toBe(value);
        sum[index] = 0;
      }
      expect(Buffer.from(sum.buffer).equals(Buffer.alloc(4 * length))).toBe(true);
    }),
    { seed: 28, numRuns: 40 },
  );
});

test('empty channels take no room, and small counts a byte each', () => {
  const bytesFor = (counts: Int32Array) => Buffer.concat(packCounts(counts)).length;
  expect([bytesFor(new Int32Array(1e6)), bytesFor(new Int32Array(1e6).fill(63))]).toEqual([0, 1e6]);
});
