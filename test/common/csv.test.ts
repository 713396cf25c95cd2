import { expect, it } from 'vitest';
import { csvText } from '../../src/common/csv.js';

it.each([
  ['=1+1', "'=1+1"],
  ['\t@SUM(A1)', "' @SUM(A1)"],
  ['a;+b', `"a;'+b"`],
  ['say "x",\ny', '"say ""x"", y"'],
  [-620, '-620'],
])('writes %j as %s', (value, written) => {
  expect(csvText([[value, null]])).toBe(`${written},\r\n`);
});
