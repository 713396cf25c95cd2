// How each kind of parameter fills its column.
import { spanOf } from '../spectra/spectrum.js';
import { ITEM_BITS, ITEM_MASK } from './address.js';
import { type Column, withRoom } from './column.js';
import type { Events, Selection } from './events.js';
import type { Match } from './program/program.js';

/** How many entries there are before each hit. */
let entriesBefore: Int32Array = new Int32Array(0);

/** Picks out a family's hits with no branch, since which hit is whose cannot be predicted. */
export function select(into: Column, events: Events, { groups, items, time }: Selection): Column {
  const { hitCount, eventCount, eventEnds, addresses } = events;
  const { members, values, ends } = into.reserve(hitCount, eventCount);
  const source = (time && events.times) || events.values;
  const before = (entriesBefore = withRoom(entriesBefore, hitCount + 1));
  const firstGroup = groups.first | 0;
  const firstItem = items.first | 0;
  const lastGroup = (spanOf(groups) - 1) | 0;
  const lastItem = (spanOf(items) - 1) | 0;
  let count = 0;
  for (let hit = 0; hit < hitCount; hit++) {
    const address = addresses[hit] ?? 0;
    const group = (address >> ITEM_BITS) - firstGroup;
    const item = (address & ITEM_MASK) - firstItem;
    members[count] = Math.imul(group, lastItem + 1) + item;
    values[count] = source[hit] ?? 0;
    count += 1 + ((group | item | (lastGroup - group) | (lastItem - item)) >> 31);
    before[hit + 1] = count;
  }
  for (let event = 0; event < eventCount; event++) ends[event] = before[eventEnds[event] ?? 0] ?? 0;
  into.count = count;
  return into;
}

const SEEDING_VALUES = 64;
const GOLDEN = 0x9e3779b9 | 0;
const MAX_VALUE = 2 ** 30;

function scramble(state: number): number {
  const once = Math.imul(state ^ (state >>> 16), 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return twice ^ (twice >>> 16);
}

/**
 * Spreads each count over the width of its raw channel, or else some matched channels would get two raw ones and their
 * neighbours one. The spread is drawn from the block's own values, so it is the same whenever and wherever the block
 * is sorted. `moving` says for each event whether to correct for the Doppler shift; without it, all are corrected.
 */
export function match(into: Column, raw: Column, matches: readonly Match[], moving?: Int32Array): void {
  const { values } = into.follow(raw);
  const { members, ends, eventCount, count, values: channels } = raw;
  let state = count;
  for (let entry = 0; entry < Math.min(count, SEEDING_VALUES); entry++) {
    state = scramble(state + (channels[entry] ?? 0) + GOLDEN);
  }
  for (let event = 0, entry = 0; event < eventCount; event++) {
    const corrected = moving?.[event] !== 0;
    for (const end = ends[event] ?? 0; entry < end; entry++) {
      const member = matches[members[entry] ?? 0];
      if (!member) continue;
      state = (state + GOLDEN) | 0;
      const matched = member.offset + member.gain * ((channels[entry] ?? 0) + scramble(state) / 2 ** 32);
      const value = Math.floor((corrected ? matched * member.doppler : matched) + 0.5);
      values[entry] = value > MAX_VALUE ? MAX_VALUE : value < -MAX_VALUE ? -MAX_VALUE : value;
    }
  }
}

/** Each value less the first of the reference in its event. An event with no reference gives nothing. */
export function subtract(into: Column, from: Column, reference: Column): void {
  const { members, values, ends } = into.reserve(from.count, from.eventCount);
  let count = 0;
  for (let event = 0, start = 0, first = 0; event < from.eventCount; event++) {
    const end = from.ends[event] ?? 0;
    const afterLast = reference.ends[event] ?? 0;
    for (let entry = start; entry < end && first < afterLast; entry++) {
      members[count] = from.members[entry] ?? 0;
      values[count++] = Math.min((from.values[entry] ?? 0) - (reference.values[first] ?? 0), MAX_VALUE);
    }
    ends[event] = count;
    start = end;
    first = afterLast;
  }
  into.count = count;
}

export function compress(into: Column, from: Column, factor: number): Column {
  const { values, count } = into.follow(from);
  const whole = from.values;
  for (let entry = 0; entry < count; entry++) values[entry] = Math.floor((whole[entry] ?? 0) / factor);
  return into;
}
