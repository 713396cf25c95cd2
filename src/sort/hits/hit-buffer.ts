import { ITEM_BITS } from '../address.js';

/** A hit is four 32-bit words: the low and the high half of its time, its address and its value. */
export const HIT_WORDS = 4;
export const HIT_BYTES = 4 * HIT_WORDS;

/** Timestamped hits in the order in which they were read. A time has 64 bits, which a number could not hold. */
export class HitBuffer {
  count = 0;
  readonly capacity: number;
  readonly #times: BigInt64Array;

  constructor(readonly words: Int32Array) {
    this.capacity = words.length / HIT_WORDS;
    this.#times = new BigInt64Array(words.buffer, words.byteOffset, words.length / 2);
  }

  static holding(hits: number): HitBuffer {
    return new HitBuffer(new Int32Array(hits * HIT_WORDS));
  }

  get room(): number {
    return this.capacity - this.count;
  }

  push(address: number, value: number, timeHigh: number, timeLow: number): void {
    const { words } = this;
    const place = this.count++ * HIT_WORDS;
    words[place] = timeLow;
    words[place + 1] = timeHigh;
    words[place + 2] = address;
    words[place + 3] = value;
  }

  /** Moves up to `most` hits over from another buffer, starting at its hit `from`, and gives their number. */
  take(other: HitBuffer, from: number, most = Infinity): number {
    const hits = Math.min(most, this.room, other.count - from);
    this.words.set(other.words.subarray(from * HIT_WORDS, (from + hits) * HIT_WORDS), this.count * HIT_WORDS);
    this.count += hits;
    return hits;
  }

  timeAt(hit: number): bigint {
    return this.#times[2 * hit] ?? 0n;
  }

  addressAt(hit: number): number {
    return this.words[hit * HIT_WORDS + 2] ?? 0;
  }

  valueAt(hit: number): number {
    return this.words[hit * HIT_WORDS + 3] ?? 0;
  }
}

/**
 * What a digitiser records of a hit. Any but the energy comes only if the program asks for it, and then as an item of its
 * own with the same time, whose address has the place in this list in its top two bits.
 */
export const FIELDS = ['energy', 'short', 'flags'] as const;
export type Field = (typeof FIELDS)[number];
export const FIELD_SHIFT = 16 + ITEM_BITS;

export function addressOf(board: number, channel: number, field: Field = 'energy'): number {
  return (FIELDS.indexOf(field) << FIELD_SHIFT) | (board << ITEM_BITS) | channel;
}
