// Eurogam events, of simple, group and extended items. They start on 32-bit boundaries, so they are read as 32-bit units.
import { below, endsOf, get, ITEM_MASK, membersOf, set, setCount, setEventCount, valuesOf } from './memory';

const EVENT_TOKEN = 0xffff;
const FILLER_UNIT = 0x5e5e5e5e;
/** The top byte of an item holds its kind, and then the item of a simple one or the count of a group. */
const GROUP = 0x40;
const EXTENDED_GROUP = 0x80;
const NO_KIND = 0xc0;
/** An energy and a time. */
const GROUP_OF_TWO = GROUP + 2;

// These are the places of their messages in src/sort/eurogam.ts, less 1 and negated.
const NO_TOKEN = -1;
const ODD_LENGTH = -2;
const EVENT_TOO_LONG = -3;
const BAD_PADDING = -4;
const UNKNOWN_KIND = -5;
const GROUP_TOO_LONG = -6;
const DATA_AFTER_END = -7;

/** Copies a payload as units in the machine's own order. `order` says which byte of every four goes where. */
export function loadUnits(units: usize, payload: usize, bytes: usize, order: i32): void {
  const shuffle = i32x4.add(i32x4.splat(order), i32x4(0, 0x04040404, 0x08080808, 0x0c0c0c0c));
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(units + at, i8x16.swizzle(v128.load(payload + at), shuffle));
  }
}

/** A bit for each of 16 units that is no simple item. */
function othersAt(units: usize): u64 {
  // The top nine bits, cut off at 255, are 128 or more if either bit of the kind is set.
  const low = i16x8.narrow_i32x4_u(i32x4.shr_u(v128.load(units), 23), i32x4.shr_u(v128.load(units, 16), 23));
  const high = i16x8.narrow_i32x4_u(i32x4.shr_u(v128.load(units, 32), 23), i32x4.shr_u(v128.load(units, 48), 23));
  return u64(i8x16.bitmask(i8x16.narrow_i16x8_u(low, high)));
}

/**
 * Gives the number of events if the units are sound events of simple items alone, and otherwise -1. Every unit that is no
 * simple item must then be a token, whose length leads to the next. It finds those 64 units at a time, so it need not
 * guess where each event ends.
 */
export function countSimpleEvents(units: usize, unitCount: i32): i32 {
  const end = units + ((unitCount as usize) << 2);
  let next = units;
  let events = 0;
  for (let stretch = units; stretch < end; stretch += 256) {
    let tokens = othersAt(stretch) | (othersAt(stretch + 64) << 16);
    tokens |= (othersAt(stretch + 128) << 32) | (othersAt(stretch + 192) << 48);
    if (end - stretch < 256) tokens &= ((1 as u64) << (((end - stretch) >> 2) as u64)) - 1;
    events += popcnt(tokens) as i32;
    let misplaced: usize = 0;
    let lengths: usize = 0;
    for (; tokens != 0; tokens &= tokens - 1) {
      const token = stretch + ((ctz(tokens) as usize) << 2);
      const length = load<usize>(token) ^ ((EVENT_TOKEN << 16) as usize);
      misplaced |= token ^ next;
      lengths |= length;
      next = token + length;
    }
    if (misplaced | (lengths >> 16)) return -1;
  }
  return next == end ? events : -1;
}

/** Checks the events, and puts the hits of one family in a column. It gives the unit of the last event, or a fault. */
export function walkEvents(
  into: usize,
  units: usize,
  from: i32,
  unitCount: i32,
  firstGroup: i32,
  groupCount: i32,
  firstItem: i32,
  itemCount: i32,
): i32 {
  const members = membersOf(into);
  const values = valuesOf(into);
  const ends = endsOf(into);
  // One item from a group of two is so usual that it has a path of its own.
  const quickTag = itemCount == 1 && firstItem < 2 ? GROUP_OF_TWO : -1;
  let events = 0;
  let hits = 0;
  let eventAt = 0;
  let next = from;
  while (next < unitCount) {
    const token = get(units, next);
    if (token >>> 16 != EVENT_TOKEN) return NO_TOKEN;
    if (token & 3) return ODD_LENGTH;
    const eventEnd = next + ((token & 0xffff) >> 2);
    if (eventEnd > unitCount) return EVENT_TOO_LONG;
    if (eventEnd == next) break;
    eventAt = next;

    for (next++; next < eventEnd;) {
      const unit = get(units, next);
      const tag = unit >>> 24;
      let group = ((unit >> 16) & 0xff) - firstGroup;
      if (tag == quickTag) {
        const second = get(units, next + 1);
        next += 2;
        if (second & 0xffff) return next > eventEnd ? GROUP_TOO_LONG : BAD_PADDING;
        set(members, hits, group);
        set(values, hits, select<i32>(unit & 0xffff, second >>> 16, firstItem == 0));
        hits += below(group, groupCount);
      } else if (tag < GROUP) {
        const item = tag - firstItem;
        next++;
        set(members, hits, group * itemCount + item);
        set(values, hits, unit & 0xffff);
        hits += below(group, groupCount) & below(item, itemCount);
      } else {
        if (tag >= NO_KIND) return UNKNOWN_KIND;
        const extended = tag >= EXTENDED_GROUP;
        const count = extended ? (unit >> 16) & ITEM_MASK : tag - GROUP;
        const firstWord = (next << 1) + (extended ? 2 : 1);
        if (extended) group = (unit & 0xffff) - firstGroup;
        next = (firstWord + count + 1) >> 1;
        if (next > eventEnd) break;
        if ((firstWord + count) & 1 && get(units, next - 1) & 0xffff) return BAD_PADDING;
        if (!below(group, groupCount)) continue;
        for (let item = 0; item < itemCount && item < count - firstItem; item++) {
          const word = firstWord + firstItem + item;
          set(members, hits, group * itemCount + item);
          set(values, hits++, (get(units, word >> 1) >> ((~word & 1) << 4)) & 0xffff);
        }
      }
    }
    if (next != eventEnd) return GROUP_TOO_LONG;
    set(ends, events++, hits);
  }
  // A length damaged to zero reads as the end of the block, and would lose the later events unnoticed.
  for (next++; next < unitCount; next++) {
    if (get(units, next) != FILLER_UNIT && get(units, next) != 0) return DATA_AFTER_END;
  }
  setCount(into, hits);
  setEventCount(into, events);
  return eventAt;
}
