// The program's own table of offsets, which the new one is to replace.
import { PS_PER_NS } from '../hits/clock.js';
import type { ChannelClock } from '../program/program.js';
import type { ChannelName, OffsetsReport } from './report.js';

type Row = OffsetsReport['kept'][number];

export function tableRowsOf(clocks: readonly ChannelClock[]): Row[] {
  return clocks.flatMap(({ isFromTable, groups: [group = 0], items, offsetPs }) =>
    isFromTable ? { group, item: items?.[0] ?? null, offset_ns: offsetPs / PS_PER_NS } : [],
  );
}

/** What the table has taken from a channel's times, which is a whole number of ticks. */
export function appliedPs(rows: readonly Row[], { group, item }: ChannelName, tickPs: number): number {
  const row = rows.find((each) => each.group === group && (each.item === null || each.item === (item ?? 0)));
  return Math.round(((row?.offset_ns ?? 0) * PS_PER_NS) / tickPs) * tickPs;
}

/** The rows that no new one replaces. One for a whole group, of which some items are new, is kept for the other items seen. */
export function keptRows(rows: readonly Row[], solved: readonly ChannelName[], others: readonly ChannelName[]): Row[] {
  return rows.flatMap((row) => {
    const own = solved.filter(({ group }) => group === row.group);
    if (own.length === 0) return row;
    if (row.item !== null) return own.some(({ item }) => item === null || item === row.item) ? [] : row;
    return others.flatMap(({ group, item }) => (group === row.group ? { ...row, item } : []));
  });
}
