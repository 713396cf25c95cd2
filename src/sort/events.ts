import type { ChannelRange } from '../spectra/items.js';
import { spanOf } from '../spectra/spectrum.js';
import { ITEM_BITS, ITEM_MASK } from './address.js';
import { type Column, startOf } from './column.js';
import { FIELD_SHIFT } from './hits/hit-buffer.js';
import type { Hit } from './statistics.js';

/** A family of addresses. */
export interface Selection {
  groups: ChannelRange;
  items: ChannelRange;
}

/** What comes before the first event of a block in a filter file, and after the last. */
export interface Framing {
  opening: Uint8Array;
  ending: Uint8Array;
}

/** Some whole events, in arrays that will be used again for the next. */
export interface EventBatch {
  readonly eventCount: number;
  /** The length of a tick, or null if the data has no clock. */
  readonly tickPs: number | null;
  readonly framing: Framing;
  /** Eurogam events of simple items alone can be counted by address as they stand, with no unpacking. */
  readonly simple?: { units: Int32Array; count: number } | undefined;
  /** The hits of one family, in `spare` or in a column of the batch's own. */
  select(selection: Selection, spare: Column): Column;
  /** Every hit, with its address as its member. */
  all(): Column;
  lastEvent(mostHits: number): Hit[];
  /** In ticks. */
  timestampOf(event: number): bigint | null;
  /** From the start of the run to the first hit of an event. */
  ticksIntoRun(event: number): number;
  /** An event as a filter file holds it. Ask in rising order. */
  encode(event: number): Uint8Array;
}

export function selectFamily(into: Column, all: Column, { groups, items }: Selection): Column {
  const { kernels, count, eventCount } = all;
  const before = kernels.scratch('before', count + 1).byteOffset;
  into.reserve(count, eventCount);
  kernels.run.selectFamily(into.at, all.at, before, groups.first, spanOf(groups), items.first, spanOf(items));
  return into;
}

export function hitsOf({ ends, members, values }: Column, event: number, most = Infinity): Hit[] {
  const hits: Hit[] = [];
  for (let hit = startOf(ends, event); hit < (ends[event] ?? 0) && hits.length < most; hit++) {
    const address = members[hit] ?? 0;
    if (address >>> FIELD_SHIFT === 0)
      hits.push({ group: address >> ITEM_BITS, item: address & ITEM_MASK, value: values[hit] ?? 0 });
  }
  return hits;
}
