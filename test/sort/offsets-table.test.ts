import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readOffsets } from '../../src/sort/offsets-table.js';
import { scratch } from '../support/scratch.js';

const read = (text: string) => readOffsets(join(scratch({ t: text }), 't'), 't').clocks.map(({ offsetPs }) => offsetPs);

test('a comma is a decimal one only where the table shows it', () => {
  expect(read('group;offset_ns\n1;50,050\n2;0,5\n')).toEqual([50_050, 500]);
  expect(() => read('group;offset_ns\n1;50,050\n2;12\n')).toThrow('t:2: offset_ns is "50,050", which may have');
});

test('an empty item between spaces is refused, since the figures would move a column to the left', () => {
  expect(read('group item offset_ns error_ns\n1 0 50 0.4\n')).toEqual([50_000]);
  expect(() => read('group item offset_ns error_ns\n1      50        0.4\n')).toThrow('t:2: spaces cannot show');
});

test('an offset that no clock could hold is refused', () => {
  expect(() => read('group,offset_ns\n1,1e300\n')).toThrow('t:2: offset_ns must be from');
});
