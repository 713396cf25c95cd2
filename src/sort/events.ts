import type { ChannelRange } from '../spectra/items.js';
import type { ByteOrder } from '../spy/block.js';
import { ITEM_BITS, ITEM_MASK } from './address.js';
import type { Column } from './column.js';
import type { Hit } from './statistics.js';

/** The events of one block, flat. Event n has the hits from `eventEnds[n - 1]`, or 0, up to `eventEnds[n]`. */
export interface Events {
  eventCount: number;
  hitCount: number;
  readonly eventEnds: Int32Array;
  readonly addresses: Int32Array;
  readonly values: Int32Array;
  /** Ticks since the first hit of the event. Only TDR hits have times. */
  readonly times?: Int32Array;
}

/** A family of addresses. With `time`, its values are the times of its hits. */
export interface Selection {
  groups: ChannelRange;
  items: ChannelRange;
  time: boolean;
}

/** Unpacks payloads into arrays that it uses again for each block. */
export interface Decoder {
  readonly eventCount: number;
  lateHits: number;
  /** Gives what is wrong with the payload, if anything is. It then has no events, as none can be trusted. */
  decode(payload: Uint8Array, order: ByteOrder): string | undefined;
  /** The hits of one family, in `spare` or in a column of the decoder's own. */
  select(selection: Selection, spare: Column): Column;
  all(): Events;
  lastEvent(mostHits: number): Hit[];
  /** The next payload does not follow on from the last. */
  interrupt(): void;
  /** The run is over: the events become those that were still open. */
  drain(): void;
  /** In ticks, or null if the data has no clock. */
  timestampOf(event: number): bigint | null;
  /** A big-endian event, as `decode` would take it. Ask in rising order. */
  encode(event: number): Uint8Array;
}

export function startOf(ends: Int32Array, event: number): number {
  return event === 0 ? 0 : (ends[event - 1] ?? 0);
}

export function hitsOf({ eventEnds, addresses, values }: Events, event: number, most = Infinity): Hit[] {
  const start = startOf(eventEnds, event);
  const end = Math.min(eventEnds[event] ?? 0, start + most);
  const hits: Hit[] = [];
  for (let hit = start; hit < end; hit++) {
    const address = addresses[hit] ?? 0;
    hits.push({ group: address >> ITEM_BITS, item: address & ITEM_MASK, value: values[hit] ?? 0 });
  }
  return hits;
}

/** All that the sort knows of one format of events. `formats.ts` lists them. */
export interface EventFormat<Setting extends string = string> {
  /** A sort program chooses the format with a table of this name. */
  name: string;
  /** The whole numbers that the table holds. One with no default must be given. */
  settings: Readonly<Record<Setting, { max: number; default?: number }>>;
  hasTimes: boolean;
  /** No event spans two blocks, so threads can share a run between them. */
  hasIndependentBlocks: boolean;
  /** What follows the last event of a block in a filter file. */
  blockEnding: readonly number[];
  /** `families` are all that will be selected, or none if every hit is needed. */
  decoder(settings: Readonly<Record<Setting, number>>, families: readonly Selection[]): Decoder;
}
