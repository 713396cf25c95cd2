// Double gates on a cube's events, which are `fold` channels of 16 bits each. `marks` has a byte for each channel.
import { get, set } from './memory';

function markOf(marks: usize, hit: usize): i32 {
  return load<u8>(marks + load<u16>(hit));
}

/** Lists the addresses of the events that have a marked hit, and gives their number. */
export function findMarked(list: usize, channels: usize, hits: i32, fold: i32, marks: usize): i32 {
  const eventBytes = (fold as usize) << 1;
  let found = 0;
  for (let event = channels, end = channels + ((hits as usize) << 1); event < end; event += eventBytes) {
    let any = markOf(marks, event) | markOf(marks, event + 2) | markOf(marks, event + 4);
    for (let hit: usize = 6; hit < eventBytes; hit += 2) any |= markOf(marks, event + hit);
    set(list, found, event as i32);
    found += (any + 3) >> 2;
  }
  return found;
}

/**
 * Counts the hits of each listed event in the spectrum of its kind, which is its number of each mark in 13 bits. `kinds` is
 * a hash table of 1024 kinds, each with the address of its spectrum. It stops at an event whose kind is not there, gives
 * its index, and leaves the kind and its free slot after the table.
 */
export function countByKind(list: usize, from: i32, count: i32, fold: i32, marks: usize, kinds: usize): i32 {
  const eventBytes = (fold as usize) << 1;
  for (let each = from; each < count; each++) {
    const event = get(list, each) as usize;
    let kind: u64 = 0;
    for (let hit = event; hit < event + eventBytes; hit += 2) kind += (1 as u64) << ((13 * markOf(marks, hit)) as u64);
    let slot = ((kind * (((0x9e3779b9 as u64) << 32) | 0x7f4a7c15)) >> 54) as usize;
    for (; load<u64>(kinds + (slot << 4)) != kind; slot = (slot + 1) & 1023) {
      if (load<u64>(kinds + (slot << 4)) != 0) continue;
      store<u64>(kinds, kind, 1024 << 4);
      store<u64>(kinds, slot as u64, (1024 << 4) + 8);
      return each;
    }
    const counts = load<usize>(kinds + (slot << 4), 8);
    for (let hit = event; hit < event + eventBytes; hit += 2) {
      const channel = counts + ((load<u16>(hit) as usize) << 2);
      store<i32>(channel, load<i32>(channel) + 1);
    }
  }
  return count;
}
