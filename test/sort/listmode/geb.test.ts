import { expect, test } from 'vitest';
import { madeHits, readBytes } from './reading.js';
import { gebFile } from './writers.js';

const RECORDS = [
  { type: 11, time: 5, energy: 0 },
  { channel: 24, time: 2n ** 47n, energy: 1332.4, points: 16 },
  { type: 5, time: 2n ** 47n, energy: 0 },
  { channel: 123, time: 2n ** 53n + 1n, energy: 661.7, tag: 0xabcd6789 },
  { channel: 24, time: 2n ** 47n + 5n, energy: NaN },
  { type: 5, time: 2n ** 47n + 9n, energy: 0, points: 0 },
];

test('decomposed records give hits, and the others are counted', () => {
  const { reader, lines, skipped } = readBytes(gebFile(RECORDS));
  expect({ lines, skipped }).toEqual({ lines: [`24 1332 ${2n ** 47n}`, `123 662 ${2n ** 53n + 1n}`], skipped: [] });
  expect(Object.fromEntries(reader!.ignored)).toEqual({
    'GEB records of type 5': 2,
    'GEB records of type 11': 1,
    'GEB records of type 1 whose energy is not a number or is too large': 1,
  });
  expect(reader!.tickPs).toBe(10_000);
});

test('the width of a channel can be set, and there are no other fields', () => {
  const { lines } = readBytes(gebFile(RECORDS), { gebKevPerChannel: 0.25 });
  expect(lines.map((line) => line.split(' ')[1])).toEqual(['5330', '2647']);
  expect(() => readBytes(gebFile(RECORDS), { fields: ['flags'] })).toThrow('the field "flags"');
});

test('a file of raw records alone is recognised, and says why it has no hits', () => {
  const { reader, lines } = readBytes(gebFile(madeHits(40).map((hit) => ({ ...hit, type: 2 }))));
  expect([lines, [...reader!.ignored]]).toEqual([[], [['GEB records of type 2', 40]]]);
});
