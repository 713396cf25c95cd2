export function get(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

export function set(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((index as usize) << 2), value);
}

/** Whether 0 <= value < length, as 0 or 1 and with no branch. */
export function below(value: i32, length: i32): i32 {
  return i32((value as u32) < (length as u32));
}

/** Whether a value lies in any of some ranges, each of which is its first value and its length. */
export function inRanges(value: i32, ranges: usize, rangeCount: i32): i32 {
  let inside = 0;
  for (let range = 0; range < rangeCount; range++) {
    inside |= below(value - get(ranges, 2 * range), get(ranges, 2 * range + 1));
  }
  return inside;
}

// A column is the addresses of its arrays, then its numbers of entries and of events. See src/sort/column.ts.
export function membersOf(column: usize): usize {
  return load<usize>(column);
}

export function valuesOf(column: usize): usize {
  return load<usize>(column, 4);
}

export function timesOf(column: usize): usize {
  return load<usize>(column, 8);
}

export function endsOf(column: usize): usize {
  return load<usize>(column, 12);
}

export function countOf(column: usize): i32 {
  return load<i32>(column, 16);
}

export function setCount(column: usize, count: i32): void {
  store<i32>(column, count, 16);
}

export function eventCountOf(column: usize): i32 {
  return load<i32>(column, 20);
}

export function setEventCount(column: usize, count: i32): void {
  store<i32>(column, count, 20);
}

export const ITEM_BITS = 14;
export const ITEM_MASK = (1 << ITEM_BITS) - 1;
