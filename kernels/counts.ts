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

/** Notes for each entry of a column where its event starts. */
export function findStarts(starts: usize, column: usize): void {
  const ends = endsOf(column);
  const count = countOf(column);
  memory.fill(starts, 0, (count as usize) << 2);
  for (let event = 0, events = eventCountOf(column); event < events; event++)
    set(starts, get(ends, event), get(ends, event));
  // The greatest so far, four at a time.
  let before = i32x4.splat(0);
  for (let at = starts, end = starts + ((count as usize) << 2); at < end; at += 16) {
    let four = v128.load(at);
    four = i32x4.max_s(four, i32x4.shuffle(four, four, 0, 0, 1, 2));
    four = i32x4.max_s(i32x4.max_s(four, i32x4.shuffle(four, four, 0, 0, 0, 1)), before);
    v128.store(at, four);
    before = i32x4.shuffle(four, four, 3, 3, 3, 3);
  }
}

/** The channels where x >= y of a value with each of four others, or the overflow. */
function pairIndexes(a: v128, others: usize, first: v128, size: v128, overflow: v128): v128 {
  const b = i32x4.sub(v128.load(others), first);
  const high = i32x4.max_u(a, b);
  return v128.bitselect(overflow, i32x4.add(i32x4.mul(i32x4.min_u(a, b), size), high), i32x4.ge_u(high, size));
}

/**
 * Pairs each entry with those before it in its event, from `cursor` on and until the list has `room` or more. It always
 * works out eight pairs and keeps as many as there are, which spares the processor a loop of unknown length for each hit.
 */
export function listSymmetric(
  list: usize,
  room: i32,
  column: usize,
  starts: usize,
  first: i32,
  size: i32,
  cursor: usize,
): i32 {
  const values = valuesOf(column);
  const firsts = i32x4.splat(first);
  const sizes = i32x4.splat(size);
  const overflow = i32x4.splat(size * size);
  const full = list + ((room as usize) << 2);
  let out = list;
  let entry = get(cursor, 0);
  for (const count = countOf(column); entry < count && out < full; entry++) {
    const a = i32x4.sub(i32x4.splat(get(values, entry)), firsts);
    const others = values + ((get(starts, entry) as usize) << 2);
    const bytes = values + ((entry as usize) << 2) - others;
    let done: usize = 0;
    do {
      v128.store(out + done, pairIndexes(a, others + done, firsts, sizes, overflow));
      v128.store(out + done, pairIndexes(a, others + done + 16, firsts, sizes, overflow), 16);
      done += 32;
    } while (done < bytes);
    out += bytes;
  }
  set(cursor, 0, entry);
  return ((out - list) >> 2) as i32;
}

/** Of the pairs that `listSymmetric` has listed for some entries, keeps those whose times differ by one of `delays`. */
export function keepTimely(
  list: usize,
  column: usize,
  starts: usize,
  from: i32,
  to: i32,
  delays: usize,
  delayCount: i32,
): i32 {
  const times = timesOf(column);
  let kept = 0;
  for (let entry = from, listed = 0; entry < to; entry++) {
    for (let other = get(starts, entry); other < entry; other++) {
      set(list, kept, get(list, listed++));
      kept += inRanges(get(times, entry) - get(times, other), delays, delayCount);
    }
  }
  return kept;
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
