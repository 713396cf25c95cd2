import { FULL, type Histogram } from './histogram.js';

/** A stretch of 2^16 channels is 256 KiB, which stays in the cache while its batch is added. */
const STRETCH_BITS = 16;
const CHANNELS_A_LINE = 16;
const BATCH = 2 ** 15;
/** The most that one call of `add` takes. A batch has that much room to spare, so it is checked only afterwards. */
export const MAX_AT_ONCE = 2 ** 13;
/** Not a multiple of a page, or the ends of all the batches would compete for the same lines of the cache. */
const STRIDE = BATCH + MAX_AT_ONCE + 32;

/** Indexes of channels that were full. */
const spilt = new Int32Array(STRIDE);

/**
 * An increment anywhere in a large matrix is a miss in the cache, so they wait in a batch for each stretch of it.
 * The loops call nothing, since after any call V8 must check every array again.
 */
export class Batches {
  readonly #offsets: Uint16Array;
  /** Where each batch ends in `#offsets`. */
  readonly #ends: Int32Array;

  constructor(private readonly histogram: Histogram) {
    this.#ends = new Int32Array(Math.ceil(histogram.counts.length / 2 ** STRETCH_BITS));
    this.#offsets = new Uint16Array(this.#ends.length * STRIDE);
    this.discard();
  }

  add(indexes: Int32Array, count: number): void {
    distribute(indexes, count, this.#offsets, this.#ends);
    this.#empty(BATCH);
  }

  flush(): void {
    this.#empty(1);
  }

  discard(): void {
    this.#ends.forEach((_, stretch) => (this.#ends[stretch] = stretch * STRIDE));
  }

  #empty(leastWaiting: number): void {
    const { histogram } = this;
    const ends = this.#ends;
    for (let stretch = 0; stretch < ends.length; stretch++) {
      const start = stretch * STRIDE;
      const end = ends[stretch] ?? 0;
      if (end - start < leastWaiting) continue;
      const origin = stretch << STRETCH_BITS;
      const counts = histogram.counts.subarray(origin, origin + 2 ** STRETCH_BITS);
      if (end - start >= BATCH) fetchInOrder(counts);
      const full = increment(counts, this.#offsets.subarray(start, end));
      for (let each = 0; each < full; each++) histogram.add(origin + (spilt[each] ?? 0), 1);
      ends[stretch] = start;
    }
  }
}

function distribute(indexes: Int32Array, count: number, offsets: Uint16Array, ends: Int32Array): void {
  for (let next = 0; next < count; next++) {
    const index = indexes[next] ?? 0;
    const place = ends[index >> STRETCH_BITS] ?? 0;
    offsets[place] = index;
    ends[index >> STRETCH_BITS] = place + 1;
  }
}

/** Memory is read far faster in order than at random. The result is kept only so that the reading is not left out. */
function fetchInOrder(counts: Int32Array): void {
  let any = 0;
  for (let index = 0; index < counts.length; index += CHANNELS_A_LINE) any |= counts[index] ?? 0;
  spilt[0] = any;
}

/** Gives the number that were spilt. */
function increment(counts: Int32Array, offsets: Uint16Array): number {
  const full = FULL | 0;
  let spills = 0;
  for (let next = 0; next < offsets.length; next++) {
    const offset = offsets[next] ?? 0;
    const count = counts[offset] ?? 0;
    if (count === full) spilt[spills++] = offset;
    else counts[offset] = count + 1;
  }
  return spills;
}
