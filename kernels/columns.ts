// How parameters fill their columns.
import {
  below,
  countOf,
  endsOf,
  eventCountOf,
  get,
  ITEM_BITS,
  ITEM_MASK,
  membersOf,
  set,
  setCount,
  timesOf,
  valuesOf,
} from './memory';

const MAX_VALUE = 1 << 30;

/** Puts timestamped hits in a column whose members are their addresses. */
export function unpackHits(into: usize, hits: usize, count: i32): void {
  const members = membersOf(into);
  const values = valuesOf(into);
  const times = timesOf(into);
  for (let index = 0; index < count; index++) {
    const hit = hits + ((index as usize) << 4);
    set(times, index, load<i32>(hit));
    set(members, index, load<i32>(hit, 8));
    set(values, index, load<i32>(hit, 12));
  }
  setCount(into, count);
}

/** `before` has for each entry of the old column how many entries of the new one come before it. */
function carryEnds(into: usize, from: usize, before: usize): void {
  const ends = endsOf(into);
  const oldEnds = endsOf(from);
  for (let event = 0, events = eventCountOf(from); event < events; event++) {
    set(ends, event, get(before, get(oldEnds, event)));
  }
}

/** Picks a family's hits from a column of addresses. It has no branch, since which hit is whose cannot be predicted. */
export function selectFamily(
  into: usize,
  from: usize,
  before: usize,
  firstGroup: i32,
  groupCount: i32,
  firstItem: i32,
  itemCount: i32,
): void {
  const members = membersOf(into);
  const values = valuesOf(into);
  const times = timesOf(into);
  const addresses = membersOf(from);
  const oldValues = valuesOf(from);
  const oldTimes = timesOf(from);
  let count = 0;
  set(before, 0, 0);
  for (let hit = 0, hits = countOf(from); hit < hits; hit++) {
    const address = get(addresses, hit);
    const group = (address >>> ITEM_BITS) - firstGroup;
    const item = (address & ITEM_MASK) - firstItem;
    set(members, count, group * itemCount + item);
    set(values, count, get(oldValues, hit));
    set(times, count, get(oldTimes, hit));
    count += below(group, groupCount) & below(item, itemCount);
    set(before, hit + 1, count);
  }
  setCount(into, count);
  carryEnds(into, from, before);
}

/** Gives each member the number that `numbers` has for it, and leaves out those for which that is negative. */
export function renumber(into: usize, from: usize, before: usize, numbers: usize): void {
  const members = membersOf(into);
  const values = valuesOf(into);
  const times = timesOf(into);
  const oldMembers = membersOf(from);
  const oldValues = valuesOf(from);
  const oldTimes = timesOf(from);
  let count = 0;
  set(before, 0, 0);
  for (let entry = 0, entries = countOf(from); entry < entries; entry++) {
    const member = get(numbers, get(oldMembers, entry));
    set(members, count, member);
    set(values, count, get(oldValues, entry));
    set(times, count, get(oldTimes, entry));
    count += i32(member >= 0);
    set(before, entry + 1, count);
  }
  setCount(into, count);
  carryEnds(into, from, before);
}

const SEEDING_VALUES = 64;
const GOLDEN = 0x9e3779b9 as i32;

function scramble(state: i32): i32 {
  const once = (state ^ (state >>> 16)) * 0x7feb352d;
  const twice = (once ^ (once >>> 15)) * (0x846ca68b as i32);
  return twice ^ (twice >>> 16);
}

/**
 * Gain matching. Each count is spread over the width of its raw channel, or else some matched channels would get two raw
 * ones and their neighbours one. The spread is drawn from the hit itself if it has a time, and otherwise from its block,
 * so it is the same whenever it is sorted. `matches` has for each member four terms, a Doppler factor and the last channel
 * at which the polynomial still rises. `moving` has for each event whether it is corrected, or is 0 if all are.
 */
export function matchGains(into: usize, raw: usize, matches: usize, moving: usize, timed: bool): void {
  const values = valuesOf(into);
  const members = membersOf(raw);
  const channels = valuesOf(raw);
  const times = timesOf(raw);
  const ends = endsOf(raw);
  const count = countOf(raw);
  let state = count;
  for (let entry = 0; entry < min(count, SEEDING_VALUES); entry++) {
    state = scramble(state + get(channels, entry) + GOLDEN);
  }
  for (let event = 0, entry = 0; entry < count; event++) {
    const corrected = moving == 0 || get(moving, event) != 0;
    for (const end = moving == 0 ? count : get(ends, event); entry < end; entry++) {
      const member = get(members, entry);
      const channel = get(channels, entry);
      state = timed ? get(times, entry) + (channel + (member << 16)) * GOLDEN : state + GOLDEN;
      const x = f64(channel) + f64(scramble(state)) * (1.0 / 4294967296.0);
      const match = matches + (member as usize) * 48;
      const matched =
        load<f64>(match) + x * (load<f64>(match, 8) + x * (load<f64>(match, 16) + x * load<f64>(match, 24)));
      const value = floor<f64>((corrected ? matched * load<f64>(match, 32) : matched) + 0.5);
      const fits = x <= load<f64>(match, 40) && abs<f64>(value) <= f64(MAX_VALUE);
      set(values, entry, fits ? i32(value) : x <= load<f64>(match, 40) && value < 0 ? -MAX_VALUE : MAX_VALUE);
    }
  }
}

/** Divides each value by a factor, rounding down. */
export function compress(into: usize, from: usize, factor: i32): void {
  const values = valuesOf(into);
  const whole = valuesOf(from);
  const count = countOf(from);
  if (popcnt(factor) == 1) {
    const shift = ctz(factor);
    for (let at: usize = 0, end = (count as usize) << 2; at < end; at += 16) {
      v128.store(values + at, i32x4.shr_s(v128.load(whole + at), shift));
    }
  } else {
    for (let entry = 0; entry < count; entry++)
      set(values, entry, i32(floor<f64>(f64(get(whole, entry)) / f64(factor))));
  }
}
