// A spectrum for each address.
import { below, countOf, get, ITEM_BITS, ITEM_MASK, membersOf, valuesOf } from './memory';

/**
 * Counts the hits of a column whose members are addresses, up to the first that has no room, and gives its index. `groups`
 * has for each group 0, or the address of its number of items and, from 8 bytes on, each item's counts and their length.
 */
export function countByAddress(column: usize, from: i32, groups: usize): i32 {
  const addresses = membersOf(column);
  const values = valuesOf(column);
  const count = countOf(column);
  for (let hit = from; hit < count; hit++) {
    const address = get(addresses, hit);
    const value = get(values, hit);
    // The further fields of a hit have no spectrum.
    if (address >>> (16 + ITEM_BITS)) continue;
    const row = get(groups, address >>> ITEM_BITS) as usize;
    const item = address & ITEM_MASK;
    if (row == 0 || item >= load<i32>(row)) return hit;
    const spectrum = row + ((item as usize) << 3);
    if (!below(value, load<i32>(spectrum, 12))) return hit;
    const channel = load<usize>(spectrum, 8) + ((value as usize) << 2);
    store<i32>(channel, load<i32>(channel) + 1);
  }
  return count;
}

/** Counts a simple item, or gives false if it has no channel. */
function countUnit(unit: u32, table: usize): bool {
  const entry = load<u64>(table + (((unit >> 16) as usize) << 3));
  if (unit >= (entry as u32)) return false;
  const channel = ((entry >> 32) as usize) + ((unit as usize) << 2);
  store<i32>(channel, load<i32>(channel) + 1);
  return true;
}

/**
 * The same for checked events of simple items, straight from their units. `table` has two numbers for each upper half of
 * a unit: the first unit that has no channel, and where the count would be if the whole unit were its channel. Tokens are
 * counted like the rest, in a spectrum that nobody reads, which is quicker than a branch.
 */
export function countSimpleItems(units: usize, from: i32, count: i32, table: usize): i32 {
  const end = units + ((count as usize) << 2);
  let at = units + ((from as usize) << 2);
  // V8 checks its stack at each turn of a loop, which costs as much as counting a unit, so a turn counts eight.
  while (end - at >= 32) {
    if (!inline.always(countUnit(load<u32>(at), table))) break;
    if (!inline.always(countUnit(load<u32>((at += 4)), table))) break;
    if (!inline.always(countUnit(load<u32>((at += 4)), table))) break;
    if (!inline.always(countUnit(load<u32>((at += 4)), table))) break;
    if (!inline.always(countUnit(load<u32>((at += 4)), table))) break;
    if (!inline.always(countUnit(load<u32>((at += 4)), table))) break;
    if (!inline.always(countUnit(load<u32>((at += 4)), table))) break;
    if (!inline.always(countUnit(load<u32>((at += 4)), table))) break;
    at += 4;
  }
  while (at < end && inline.always(countUnit(load<u32>(at), table))) at += 4;
  return ((at - units) >> 2) as i32;
}
