import { expect, it } from 'vitest';
import { plainText } from '../../screens/text/line.js';
import { longTable, stacked } from '../../screens/text/lines.js';
import { table } from '../../screens/text/table.js';

const COLUMNS = [{ title: 'Row' }, { title: 'Square', align: 'right' }];
const rowAt = (index) => [String(index), String(index ** 2)];

it('lays out any part of a table as the whole would be', () => {
  const whole = [
    ['above'],
    ...table(
      COLUMNS,
      Array.from({ length: 3000 }, (_, index) => rowAt(index)),
      80,
    ),
    ['below'],
  ];
  const lazy = stacked([[['above']], longTable(COLUMNS, 3000, rowAt, 80), [['below']]]);
  expect(lazy.length).toBe(3003);
  for (const [from, to] of [[0, 3], [1, 2], [2, 20], [2990, 3010], [5, 5], []]) {
    expect(lazy.slice(from, to).map(plainText)).toEqual(whole.slice(from, to).map(plainText));
  }
});

it('makes only the rows that are in view, and cuts no number that is wider than those before it', () => {
  let made = 0;
  const lines = longTable(
    COLUMNS,
    1e9,
    (index) => (made++, [String(index), index === 5e8 ? '123456789012345' : '0']),
    80,
  );
  made = 0;
  expect(plainText(lines.slice(5e8 + 1, 5e8 + 21)[0])).toMatch(/500000000 +123456789012345/);
  expect(made).toBe(20);
});
