import { at } from '../common/collections.js';
import { type Source, withRoom } from './column.js';
import { FULL, type Histogram } from './histogram.js';

/** A stretch of 2^16 channels is 256 KiB, which stays in the cache while its batch is added. */
const STRETCH_BITS = 16;
const BATCH = 2 ** 14;
/** Not a power of two, or the ends of all the batches would compete for the same lines of the cache. */
const BATCH_STRIDE = BATCH + 32;

/**
 * A symmetrised matrix: every two hits of an event count at (a, b) and at (b, a). An increment anywhere in a large
 * matrix is a miss in the cache, so they wait in a batch for each stretch of it. A matrix that nobody watches is sorted
 * in one half only, and mirrored by `flush`.
 */
export class SymmetricUpdate {
  readonly #batches: Uint16Array;
  readonly #filled: Int32Array;
  #channels: Int32Array = new Int32Array(0);
  #unflushed = false;

  constructor(
    private readonly histogram: Histogram,
    private readonly source: Source,
    private readonly watched: boolean,
  ) {
    const stretches = Math.ceil(histogram.counts.length / 2 ** STRETCH_BITS);
    this.#batches = new Uint16Array(stretches * BATCH_STRIDE);
    this.#filled = new Int32Array(stretches);
  }

  run(): void {
    const { count, eventCount, ends, values } = this.source();
    const axis = at(this.histogram.plan.axes, 0);
    const first = axis.first | 0;
    const size = axis.length | 0;
    const { watched } = this;
    const channels = (this.#channels = withRoom(this.#channels, count));
    let lost = 0;
    for (let event = 0, entry = 0; event < eventCount; event++) {
      const end = ends[event] ?? 0;
      const fold = end - entry;
      let inRange = 0;
      for (; entry < end; entry++) {
        const a = (values[entry] ?? 0) - first;
        if (a >>> 0 >= size) continue;
        for (let other = 0; other < inRange; other++) {
          const b = channels[other] ?? 0;
          // The lesser, with no branch to mispredict.
          const low = b + ((a - b) & ((a - b) >> 31));
          const high = a + b - low;
          this.#add(Math.imul(low, size) + high);
          if (watched || a === b) this.#add(Math.imul(high, size) + low);
        }
        channels[inRange++] = a;
      }
      if (inRange !== fold) lost += fold * (fold - 1) - inRange * (inRange - 1);
    }
    this.histogram.overflow(0, lost);
    this.#unflushed = true;
  }

  flush(): void {
    if (!this.#unflushed) return;
    this.#filled.forEach((_, stretch) => this.#empty(stretch));
    if (!this.watched) this.histogram.mirror();
    this.#unflushed = false;
  }

  discard(): void {
    this.#filled.fill(0);
  }

  #add(index: number): void {
    const stretch = index >> STRETCH_BITS;
    const filled = this.#filled[stretch] ?? 0;
    this.#batches[Math.imul(stretch, BATCH_STRIDE) + filled] = index;
    this.#filled[stretch] = filled + 1;
    if (filled === BATCH - 1) this.#empty(stretch);
  }

  #empty(stretch: number): void {
    const { counts } = this.histogram;
    const batches = this.#batches;
    const origin = stretch << STRETCH_BITS;
    const start = stretch * BATCH_STRIDE;
    const end = start + (this.#filled[stretch] ?? 0);
    for (let next = start; next < end; next++) {
      const index = origin | (batches[next] ?? 0);
      const count = counts[index] ?? 0;
      if (count === FULL) this.histogram.carry(index);
      else counts[index] = count + 1;
    }
    this.#filled[stretch] = 0;
  }
}
