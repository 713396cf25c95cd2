import { ITEM_BITS } from '../address.js';
import { HIT_WORDS } from '../hits/hit-buffer.js';
import type { SeenRecords } from './record-layout.js';

/** Boards are numbered in turn, and none has 256 channels, so the upper byte of each number is 0. */
export const UNUSED_ADDRESS_BITS = 0xff00ff00 | 0;

export interface FixedShape {
  bytes: number;
  flagsAt: number;
  /** Where the count of samples is, or 0 if there is none. */
  samplesAt: number;
}

/**
 * The inner loop for CoMPASS records of one size that have an energy in channels. It writes up to `most` hits into
 * `words` from `place` on, stops at a record that is unlike those seen, and gives the number written.
 */
export function emitFixedRecords(
  view: DataView,
  from: number,
  most: number,
  { bytes, flagsAt, samplesAt }: FixedShape,
  { sources, marks, steadyBits }: SeenRecords,
  words: Int32Array,
  place: number,
): number {
  const samples = samplesAt > 0 ? view.getInt32(from + samplesAt, true) : 0;
  const [itemBits, hitWords, unusedBits] = [ITEM_BITS, HIT_WORDS, UNUSED_ADDRESS_BITS];
  let count = 0;
  for (let at = from | 0, to = place | 0; count < most; count++, at = (at + bytes) | 0, to = (to + hitWords) | 0) {
    const address = view.getInt32(at, true);
    const low = view.getInt32(at + 4, true);
    const high = view.getInt32(at + 8, true);
    const flags = view.getInt32(at + flagsAt, true);
    if (((address & unusedBits) | ((flags ^ marks) & steadyBits)) !== 0 || (low | high) === 0) break;
    if (sources[(address | (address >> 8)) & 0xffff] === 0) break;
    if (samplesAt > 0 && view.getInt32(at + samplesAt, true) !== samples) break;
    words[to] = low;
    words[to + 1] = high;
    words[to + 2] = ((address & 0xff) << itemBits) | (address >> 16);
    words[to + 3] = view.getUint16(at + 12, true);
  }
  return count;
}
