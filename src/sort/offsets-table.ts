import { UserError } from '../common/errors.js';
import { printable } from '../common/words.js';
import { cellsOf } from '../spectra/formats/table/layout.js';
import { ITEM_MASK } from './address.js';
import { PS_PER_NS } from './hits/clock.js';
import { type NumberTable, readNumberTable } from './number-table.js';
import type { ChannelClock } from './program/program.js';

const COLUMNS = {
  known: ['group', 'item', 'offset_ns', 'error_ns', 'pairs'],
  needed: [['group', 'offset_ns']],
} as const;
/** As for an offset that stands in a program. */
const MAX_OFFSET_NS = 1e15;
const MAY_HAVE_THOUSANDS = /^[^\d,]?[1-9]\d{0,2},\d{3}$/;

/** A table of how late each channel's clock is. A row with no item holds for all of its group. */
export function readOffsets(path: string, name = path): { clocks: ChannelClock[]; unknownColumns: string[] } {
  const table = readNumberTable(path, name, COLUMNS);
  if (!table.has('group') || !table.has('offset_ns'))
    throw new UserError(`${name} has no heading with the columns group and offset_ns`);
  refuseDoubtfulRows(table);
  const seen = new Map<number, Set<number | null>>();
  const clocks = table.rows.map((row): ChannelClock => {
    const whole = (column: 'group' | 'item', most: number): number => {
      const value = row.number(column);
      return Number.isInteger(value) && value >= 0 && value <= most
        ? value
        : row.fail(`${column} must be a whole number from 0 to ${most}`);
    };
    const [group, item] = [whole('group', 0xffff), row.text('item') === '' ? null : whole('item', ITEM_MASK)];
    const items = seen.get(group) ?? new Set();
    if (items.has(item) || items.has(null) || (item === null && items.size > 0))
      row.fail('this channel is listed twice');
    seen.set(group, items.add(item));
    return {
      groups: [group],
      items: item === null ? null : [item],
      offsetPs: row.number('offset_ns') * PS_PER_NS,
      scale: null,
      isFromTable: true,
    };
  });
  return { clocks, unknownColumns: table.unknown };
}

function refuseDoubtfulRows(table: NumberTable<(typeof COLUMNS.known)[number]>): void {
  const { lines, headingAt, separator } = table.layout;
  const cellsIn = (index: number): number => cellsOf(lines[index] ?? '', separator).length;
  const figures = table.rows.flatMap((row) => [row.text('offset_ns'), row.text('error_ns')]);
  const hasDecimalCommas = figures.some((figure) => figure.includes(',') && !MAY_HAVE_THOUSANDS.test(figure));
  for (const row of table.rows) {
    const figure = row.text('offset_ns');
    if (separator === ' ' && table.has('item') && cellsIn(row.index) < cellsIn(headingAt))
      row.fail('spaces cannot show which cell is empty: put tabs or commas between the columns');
    if (!hasDecimalCommas && MAY_HAVE_THOUSANDS.test(figure))
      row.fail(
        `offset_ns is "${printable(figure)}", which may have decimals or thousands: use a decimal point, or no mark`,
      );
    if (Math.abs(row.number('offset_ns')) > MAX_OFFSET_NS) row.fail('offset_ns must be from -1e15 to 1e15');
  }
}
