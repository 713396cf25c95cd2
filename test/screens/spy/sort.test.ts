import { expect, test } from 'vitest';
import { drawSort } from '../../../screens/spy/sort.js';
import { plainText } from '../../../screens/text/line.js';

test('the report has the totals, the damage and a row for each address', () => {
  const damage = [{ file: 'R1', offset: 4096, blocks: 2, cause: 'torn' }];
  const addresses = { '32:1': { count: 4, sum: 10, min: 1, max: 5, mode: 2 } };
  const summary = {
    files: ['R1'],
    blocks: 1,
    events: 4,
    bad_blocks: 5,
    damage,
    damaged_places: 4,
    warnings: [],
    addresses,
  };
  expect(drawSort(summary, { width: 80, height: 16, unicode: false, colour: false }).map(plainText)).toEqual([
    ' Sorted R1',
    ' 1 block   4 events   1 address   5 bad blocks skipped',
    '   byte 4096: torn (2 blocks)',
    '   and 3 more',
    '',
    ' group:item   count     sum    mean     min     max    mode',
    '       32:1       4      10     2.5       1       5       2',
  ]);
});
