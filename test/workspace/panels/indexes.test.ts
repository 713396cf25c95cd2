import { expect, it } from 'vitest';
import { comparer, stringMatch } from '../../../src/workspace/panels/indexes.js';

it.each([
  ['a*c', 'abbc', true],
  ['a*c', 'abcd', false],
  ['*', '', true],
  ['a?', 'a', false],
  ['[a-c]x', 'bx', true],
  ['[c-a]x', 'bx', true],
  ['[ac]x', 'bx', false],
  ['a\\*', 'a*', true],
  ['a\\*', 'ab', false],
  ['yes', 'Yes', false],
  [`${'*a'.repeat(30)}b`, 'a'.repeat(200), false],
])('a pattern follows Tcl: %s against %s', (pattern, text, matches) =>
  expect(stringMatch(pattern, text)).toBe(matches),
);

it.each([
  [['ascending'], 'B2 a10 a9', 'B2 a10 a9'],
  [['descending'], 'B2 a10 a9', 'a9 a10 B2'],
  [['dictionary'], 'x11y bigBoy x9y bigboy bigbang', 'bigbang bigBoy bigboy x9y x11y'],
  [['integer', 'decreasing'], '5 11 -2', '11 5 -2'],
  [['real'], '5 .5 1e-3', '1e-3 .5 5'],
])('sorts as lsort does: %s', (forms, given, sorted) =>
  expect(given.split(' ').sort(comparer(forms)).join(' ')).toBe(sorted),
);
