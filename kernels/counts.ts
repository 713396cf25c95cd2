// Spectra. One loop lists the channels that are to be incremented, and another increments them.
import { below, countOf, endsOf, eventCountOf, get, inRanges, membersOf, set, timesOf, valuesOf } from './memory';

/**
 * Lists the channel of each entry, in the spectrum of its member if `stride` is not 0. What lies outside goes to the
 * overflow of that spectrum, and the overflows follow the last channel.
 */
export function listSingles(list: usize, column: usize, first: i32, length: i32, stride: i32, overflows: i32): void {
  const members = membersOf(column);
  const values = valuesOf(column);
  const memberMask = i32x4.splat(stride == 0 ? 0 : -1);
  for (let at: usize = 0, end = (countOf(column) as usize) << 2; at < end; at += 16) {
    const member = v128.and(v128.load(members + at), memberMask);
    const channel = i32x4.sub(v128.load(values + at), i32x4.splat(first));
    const inside = i32x4.add(i32x4.mul(member, i32x4.splat(stride)), channel);
    const outside = i32x4.add(member, i32x4.splat(overflows));
    v128.store(list + at, v128.bitselect(inside, outside, i32x4.lt_u(channel, i32x4.splat(length))));
  }
}

/** Notes for each entry how many come before it in its event, lists those that have any, and gives their number. */
export function rankEntries(ranks: usize, active: usize, column: usize): i32 {
  const ends = endsOf(column);
  const count = countOf(column);
  memory.fill(ranks, 0xff, (count as usize) << 2);
  set(ranks, 0, 0);
  for (let event = 0, events = eventCountOf(column); event < events; event++) set(ranks, get(ends, event), 0);
  let listed = 0;
  for (let entry = 0, rank = 0; entry < count; entry++) {
    rank = (rank + 1) & get(ranks, entry);
    set(ranks, entry, rank);
    set(active, listed, entry);
    listed += i32(rank != 0);
  }
  return listed;
}

/**
 * Pairs each active entry with the one `distance` before it, which spares the processor a loop of unknown length for each
 * event. It lists the channel where x >= y, or the overflow, and keeps active those that have an earlier entry still.
 * `results` gets the numbers listed and kept.
 */
export function listSymmetric(
  list: usize,
  column: usize,
  ranks: usize,
  active: usize,
  activeCount: i32,
  distance: i32,
  first: i32,
  size: i32,
  delays: usize,
  delayCount: i32,
  results: usize,
): void {
  const values = valuesOf(column);
  const times = timesOf(column);
  const overflow = size * size;
  let listed = 0;
  let kept = 0;
  for (let each = 0; each < activeCount; each++) {
    const entry = get(active, each);
    const a = (get(values, entry) - first) as u32;
    const b = (get(values, entry - distance) - first) as u32;
    const high = max(a, b) as i32;
    set(list, listed, select<i32>((min(a, b) as i32) * size + high, overflow, below(high, size)));
    listed += delayCount == 0 ? 1 : inRanges(get(times, entry) - get(times, entry - distance), delays, delayCount);
    set(active, kept, entry);
    kept += i32(get(ranks, entry) > distance);
  }
  set(results, 0, listed);
  set(results, 1, kept);
}

/** Turns each listed channel of a square matrix into its mirror image. The overflow stays as it is. */
export function mirrorList(list: usize, count: i32, size: i32): void {
  for (let each = 0; each < count; each++) {
    const index = get(list, each);
    const y = ((index as u32) / (size as u32)) as i32;
    if (y < size) set(list, each, (index - y * size) * size + y);
  }
}

/**
 * Lists the channel of each pair of an x and a y of one event, until the list has `room` or more. `cursor` has the event
 * and the entry of x to go on from. `axes` has the first channel and the length of x, and then of y.
 */
export function listPairs(
  list: usize,
  room: i32,
  x: usize,
  y: usize,
  axes: usize,
  others: i32,
  own: i32,
  delays: usize,
  delayCount: i32,
  cursor: usize,
): i32 {
  const width = get(axes, 1);
  const height = get(axes, 3);
  const yMembers = membersOf(y);
  const yValues = valuesOf(y);
  const yTimes = timesOf(y);
  let event = get(cursor, 0);
  let entry = get(cursor, 1);
  let listed = 0;
  for (const count = countOf(x); entry < count && listed < room; entry++) {
    while (get(endsOf(x), event) <= entry) event++;
    const member = get(membersOf(x), entry);
    const time = get(timesOf(x), entry);
    const column = get(valuesOf(x), entry) - get(axes, 0);
    const end = get(endsOf(y), event);
    for (let other = event == 0 ? 0 : get(endsOf(y), event - 1); other < end; other++) {
      const row = get(yValues, other) - get(axes, 2);
      set(list, listed, select<i32>(row * width + column, width * height, below(column, width) & below(row, height)));
      const paired = select<i32>(own, others, get(yMembers, other) == member);
      listed += delayCount == 0 ? paired : paired & inRanges(get(yTimes, other) - time, delays, delayCount);
    }
  }
  set(cursor, 0, event);
  set(cursor, 1, entry);
  return listed;
}

export function increment(counts: usize, list: usize, count: i32): void {
  for (let each = 0; each < count; each++) {
    const channel = counts + ((get(list, each) as usize) << 2);
    store<i32>(channel, load<i32>(channel) + 1);
  }
}

/**
 * Puts each listed channel in the batch of its region of 2^16 channels, and stops after the first that fills a batch.
 * `places` has for each region where its next goes, and `limits` where its batch ends. It gives the number that were put.
 */
export function distribute(list: usize, from: i32, count: i32, places: usize, limits: usize): i32 {
  for (let each = from; each < count;) {
    const index = get(list, each++);
    const region = index >>> 16;
    const place = get(places, region);
    store<u16>(place as usize, index);
    set(places, region, place + 2);
    if (place + 2 == get(limits, region)) return each;
  }
  return count;
}
