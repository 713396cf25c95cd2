import { type ByteOrder, FILLER, MAX_BLOCK_BYTES } from '../spy/block.js';
import { ITEM_MASK } from './address.js';
import { Column } from './column.js';
import { type Decoder, type EventFormat, type Events, hitsOf, type Selection } from './events.js';
import { select } from './parameters.js';
import type { Hit } from './statistics.js';

const EVENT_TOKEN = 0xffff;
const FILLER_UNIT = FILLER * 0x1010101;
/** The top byte of an item holds its kind, and then the item of a simple one or the count of a group. */
const GROUP = 0x40;
const EXTENDED_GROUP = 0x80;
const NO_KIND = 0xc0;
/** An energy and a time. */
const GROUP_OF_TWO = GROUP + 2;
/** The members of this family are the addresses themselves. */
const EVERYTHING: Selection = { groups: { first: 0, last: 0xffff }, items: { first: 0, last: ITEM_MASK }, time: false };
/** With more families than this, it is quicker to unpack every hit once and pick from those. */
const MAX_WALKS = 3;

// V8 builds the address and length of a constant array into its code, so the decoders of a thread share these, and a
// block is good only until any of them decodes another.
const unitBytes = Buffer.alloc(MAX_BLOCK_BYTES + 4);
const units = new DataView(unitBytes.buffer);
const members = new Int32Array(MAX_BLOCK_BYTES / 2);
const values = new Int32Array(MAX_BLOCK_BYTES / 2);
const ends = new Int32Array(MAX_BLOCK_BYTES / 4);

/**
 * Eurogam events, of simple, group and extended items. They start on 32-bit boundaries, so a payload is read as 32-bit
 * big-endian units. The walk that checks a block also picks out the hits of the first family.
 */
export class EurogamDecoder implements Decoder {
  eventCount = 0;
  lateHits = 0;
  readonly #lead: Selection;
  readonly #leadHits = new Column();
  readonly #allHits = new Column();
  readonly #lastHits = new Column();
  #all: Events | undefined;
  #unitCount = 0;
  #lastEventAt = 0;
  /** Where `encode` has got to. */
  #cursor = { event: 0, unit: 0 };

  /** `families` are those that will be selected. With none, every hit is unpacked at once. */
  constructor(private readonly families: readonly Selection[] = []) {
    this.#lead = (families.length <= MAX_WALKS && families[0]) || EVERYTHING;
  }

  decode(payload: Uint8Array, order: ByteOrder): string | undefined {
    this.drain();
    if (payload.length % 4 !== 0) return 'the length of the data is not a multiple of 4';
    if (payload.length > MAX_BLOCK_BYTES) return 'the block is too long';
    this.#load(payload, order);
    const cause = this.#walk(this.#leadHits, this.#lead, 0);
    if (cause === undefined) this.eventCount = this.#leadHits.eventCount;
    else this.drain();
    return cause;
  }

  select(selection: Selection, spare: Column): Column {
    if (selection === this.#lead) return this.#leadHits;
    if (this.families.length === 0 || this.families.length > MAX_WALKS) return select(spare, this.all(), selection);
    this.#walk(spare, selection, 0);
    return spare;
  }

  all(): Events {
    return (this.#all ??= eventsIn(this.#lead === EVERYTHING ? this.#leadHits : this.#everything(this.#allHits, 0)));
  }

  lastEvent(mostHits: number): Hit[] {
    return hitsOf(eventsIn(this.#everything(this.#lastHits, this.#lastEventAt)), 0, mostHits);
  }

  interrupt(): void {
    // An event never spans blocks, so nothing is lost with the next.
  }

  drain(): void {
    this.eventCount = this.#unitCount = this.#leadHits.count = this.#leadHits.eventCount = 0;
    this.#all = undefined;
    this.#cursor = { event: 0, unit: 0 };
  }

  timestampOf(): null {
    return null;
  }

  encode(event: number): Uint8Array {
    const cursor = this.#cursor;
    const length = (): number => (units.getInt32(cursor.unit << 2) & 0xffff) >> 2;
    for (; cursor.event < event; cursor.event++) cursor.unit += length();
    return unitBytes.subarray(4 * cursor.unit, 4 * (cursor.unit + length()));
  }

  /** A pass of native byte swapping is cheaper than minding the order at every word. */
  #load(payload: Uint8Array, order: ByteOrder): void {
    const bytes = unitBytes.subarray(0, payload.length);
    bytes.set(payload);
    // Some little-endian writers swap 32 bits at a time, which puts the length before the token.
    const littleUnits = order === 'little' && bytes[2] === 0xff && bytes[3] === 0xff;
    if (littleUnits) bytes.swap32();
    else if (order === 'little') bytes.swap16();
    this.#unitCount = payload.length >> 2;
  }

  #everything(into: Column, from: number): Column {
    this.#walk(into, EVERYTHING, from);
    return into;
  }

  /** The hottest loop of a sort. `| 0` spares V8 its checks for overflow. */
  #walk(into: Column, { groups, items }: Selection, from: number): string | undefined {
    const unitCount = this.#unitCount | 0;
    const firstGroup = groups.first | 0;
    const firstItem = items.first | 0;
    const groupCount = (groups.last - firstGroup + 1) | 0;
    const itemCount = (items.last - firstItem + 1) | 0;
    // One item from a group of two is so usual that it has a path of its own.
    const quickTag = itemCount === 1 && firstItem < 2 ? GROUP_OF_TWO : -1;
    let events = 0;
    let hits = 0;
    let eventAt = 0;
    let next = from | 0;
    while (next < unitCount) {
      const token = units.getInt32(next << 2);
      if (token >>> 16 !== EVENT_TOKEN) return 'an event does not start with the Eurogam token';
      if ((token & 3) !== 0) return 'the length of an event is not a multiple of 4';
      const eventEnd = (next + ((token & 0xffff) >> 2)) | 0;
      if (eventEnd > unitCount) return 'an event runs past the end of the data';
      if (eventEnd === next) break;
      eventAt = next;

      for (next = (next + 1) | 0; next < eventEnd;) {
        const unit = units.getInt32(next << 2);
        const tag = unit >>> 24;
        let group = (((unit >> 16) & 0xff) - firstGroup) | 0;
        if (tag === quickTag) {
          const second = units.getInt32((next + 1) << 2);
          next = (next + 2) | 0;
          if ((second & 0xffff) !== 0) return 'the padding after a group is not zero';
          if (group >>> 0 >= groupCount >>> 0) continue;
          members[hits] = group;
          values[hits] = firstItem === 0 ? unit & 0xffff : second >>> 16;
          hits = (hits + 1) | 0;
        } else if (tag < GROUP) {
          const item = (tag - firstItem) | 0;
          next = (next + 1) | 0;
          if (group >>> 0 >= groupCount >>> 0 || item >>> 0 >= itemCount >>> 0) continue;
          members[hits] = Math.imul(group, itemCount) + item;
          values[hits] = unit & 0xffff;
          hits = (hits + 1) | 0;
        } else {
          if (tag >= NO_KIND) return 'an item is of no known kind';
          const extended = tag >= EXTENDED_GROUP;
          const count = extended ? (unit >> 16) & ITEM_MASK : tag - GROUP;
          const firstWord = (next << 1) + (extended ? 2 : 1);
          if (extended) group = (unit & 0xffff) - firstGroup;
          next = (firstWord + count + 1) >> 1;
          if (next > eventEnd) break;
          const padded = ((firstWord + count) & 1) === 1;
          if (padded && (units.getInt32((next - 1) << 2) & 0xffff) !== 0)
            return 'the padding after a group is not zero';
          if (group >>> 0 >= groupCount >>> 0) continue;
          for (let item = 0; item < itemCount && item < count - firstItem; item++) {
            const word = firstWord + firstItem + item;
            members[hits] = Math.imul(group, itemCount) + item;
            values[hits++] = (units.getInt32((word >> 1) << 2) >> ((~word & 1) << 4)) & 0xffff;
          }
        }
      }
      if (next !== eventEnd) return 'a group runs past the end of its event';
      ends[events] = hits;
      events = (events + 1) | 0;
    }
    // A length damaged to zero reads as the end of the block, and would lose the later events unnoticed.
    for (next++; next < unitCount; next++) {
      if (units.getInt32(next << 2) !== FILLER_UNIT && units.getInt32(next << 2) !== 0)
        return 'data follows the end of the block';
    }
    into.fill(members.subarray(0, hits), values.subarray(0, hits), ends.subarray(0, events));
    this.#lastEventAt = eventAt;
    return undefined;
  }
}

function eventsIn(hits: Column): Events {
  const { eventCount, count: hitCount } = hits;
  return { eventCount, hitCount, eventEnds: hits.ends, addresses: hits.members, values: hits.values };
}

export const eurogamFormat: EventFormat<never> = {
  name: 'eurogam',
  settings: {},
  hasTimes: false,
  hasIndependentBlocks: true,
  blockEnding: [0xff, 0xff, 0, 0],
  decoder: (_, families) => new EurogamDecoder(families),
};
