// Lists of times in ps, which rise, and their differences.
import { at } from '../../common/collections.js';

export interface Times {
  times: Float64Array;
  /** The step of the clock that they came from. */
  stepPs: number;
}

export interface Merged {
  times: Float64Array;
  /** For each time, the number of its list. */
  owners: Uint16Array;
}

export interface Span {
  low: number;
  high: number;
}

export const around = (centre: number, reach: number): Span => ({ low: centre - reach, high: centre + reach });

/** The lists that `members` numbers as one, each less its offset. */
export function merged(lists: readonly Times[], offsets: ArrayLike<number>, members: readonly number[]): Merged {
  const starts = [0];
  for (const member of members) starts.push(at(starts, starts.length - 1) + at(lists, member).times.length);
  const startOf = (list: number): number => at(starts, Math.min(list, members.length));
  const total = startOf(members.length);
  const allocate = (): Merged => ({ times: new Float64Array(total), owners: new Uint16Array(total) });
  let [from, into] = [allocate(), allocate()];
  for (const [index, member] of members.entries()) {
    const [{ times }, offset, start] = [at(lists, member), at(offsets, member), startOf(index)];
    for (let hit = 0; hit < times.length; hit++) from.times[start + hit] = (times[hit] ?? 0) - offset;
    from.owners.fill(member, start, startOf(index + 1));
  }
  for (let width = 1; width < members.length; width *= 2) {
    for (let list = 0; list < members.length; list += 2 * width)
      mergeTwo(from, into, startOf(list), startOf(list + width), startOf(list + 2 * width));
    [from, into] = [into, from];
  }
  return from;
}

function mergeTwo({ times, owners }: Merged, into: Merged, start: number, middle: number, end: number): void {
  for (let place = start, a = start, b = middle; place < end; place++) {
    const next = b === end || (a < middle && (times[a] ?? 0) <= (times[b] ?? 0)) ? a++ : b++;
    into.times[place] = times[next] ?? 0;
    into.owners[place] = owners[next] ?? 0;
  }
}

/**
 * Visits the pairs whose `late` time less their `base` time lies in the span, in order of the late one. It stops after about
 * `most`, and gives the number of late times that it got through.
 */
export function eachPair(
  late: Float64Array,
  base: Float64Array,
  { low, high }: Span,
  most: number,
  visit: (difference: number, time: number) => void,
): number {
  let [hit, first, pairs] = [0, 0, 0];
  for (; hit < late.length && pairs < most; hit++) {
    const time = late[hit] ?? 0;
    // Strides that double and then halve cross a much longer list quickly.
    let stride = 1;
    for (; first + stride <= base.length && (base[first + stride - 1] ?? 0) < time - high; stride *= 2) first += stride;
    while ((stride >>= 1) > 0) {
      if (first + stride <= base.length && (base[first + stride - 1] ?? 0) < time - high) first += stride;
    }
    for (let other = first; other < base.length && (base[other] ?? 0) <= time - low; other++, pairs++)
      visit(time - (base[other] ?? 0), time);
  }
  return hit;
}

/** The same pairs' differences, sorted. */
export function differences(
  late: Float64Array,
  base: Float64Array,
  span: Span,
  most: number,
): { values: Float64Array; used: number } {
  const values: number[] = [];
  const used = eachPair(late, base, span, most, (difference) => values.push(difference));
  return { values: Float64Array.from(values).sort(), used };
}
