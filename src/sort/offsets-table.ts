import { UserError } from '../common/errors.js';
import { ITEM_MASK } from './address.js';
import { PS_PER_NS } from './hits/clock.js';
import { readNumberTable } from './number-table.js';
import type { ChannelClock } from './program/program.js';

const COLUMNS = {
  known: ['group', 'item', 'offset_ns', 'error_ns', 'pairs'],
  needed: [['group', 'offset_ns']],
} as const;

/** A table of how late each channel's clock is. A row with no item holds for all of its group. */
export function readOffsets(path: string, name = path): { clocks: ChannelClock[]; unknownColumns: string[] } {
  const table = readNumberTable(path, name, COLUMNS);
  if (!table.has('group') || !table.has('offset_ns'))
    throw new UserError(`${name} has no heading with the columns group and offset_ns`);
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
