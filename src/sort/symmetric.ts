import { at } from '../common/collections.js';
import { MAX_BLOCK_BYTES } from '../spy/block.js';
import { Batches, MAX_AT_ONCE } from './batches.js';
import type { Column, Source } from './column.js';
import type { Histogram } from './histogram.js';

// V8 builds the address and length of a constant array into its code, which makes nested loops twice as fast.
const MAX_HITS = MAX_BLOCK_BYTES / 2;
/** The hits that are in range, and for each the first hit of its event. */
const channels = new Int32Array(MAX_HITS);
const firsts = new Int32Array(MAX_HITS);
const indexes = new Int32Array(MAX_AT_ONCE + 2 * MAX_HITS);

/**
 * A symmetrised matrix: every two hits of an event count at (a, b) and at (b, a). A matrix that nobody watches is sorted
 * in one half only, and mirrored by `flush`.
 */
export class SymmetricUpdate {
  readonly #batches: Batches;
  #unflushed = false;
  #listed = 0;

  constructor(
    private readonly histogram: Histogram,
    private readonly source: Source,
    private readonly watched: boolean,
  ) {
    this.#batches = new Batches(histogram);
  }

  run(): void {
    const { first, length } = at(this.histogram.plan.axes, 0);
    const hits = this.#takeInRange(this.source(), first | 0, length | 0);
    for (let hit = 0; hit < hits;) {
      hit = this.#listPairs(hit, hits, length | 0, this.watched ? 0 : -1);
      for (let done = 0; done < this.#listed; done += MAX_AT_ONCE) {
        this.#batches.add(indexes.subarray(done), Math.min(MAX_AT_ONCE, this.#listed - done));
      }
    }
    this.#unflushed = true;
  }

  flush(): void {
    if (!this.#unflushed) return;
    this.#batches.flush();
    if (!this.watched) this.histogram.mirror();
    this.#unflushed = false;
  }

  discard(): void {
    this.#batches.discard();
  }

  #takeInRange({ eventCount, ends, values }: Column, first: number, size: number): number {
    let hits = 0;
    let lost = 0;
    for (let event = 0, entry = 0; event < eventCount; event++) {
      const end = ends[event] ?? 0;
      const fold = end - entry;
      const start = hits;
      for (; entry < end; entry++) {
        const channel = ((values[entry] ?? 0) - first) | 0;
        channels[hits] = channel;
        firsts[hits] = start;
        if (channel >>> 0 < size >>> 0) hits = (hits + 1) | 0;
      }
      const kept = hits - start;
      if (kept !== fold) lost += fold * (fold - 1) - kept * (kept - 1);
    }
    this.histogram.overflow(0, lost);
    return hits;
  }

  /** Pairs each hit with those before it until the list is long enough, and gives the hit to go on from. */
  #listPairs(from: number, hits: number, size: number, halfMask: number): number {
    let listed = 0;
    let hit = from | 0;
    for (; hit < hits && listed < MAX_AT_ONCE - 64; hit++) {
      const a = channels[hit] ?? 0;
      for (let other = firsts[hit] ?? 0; other < hit; other++) {
        const b = channels[other] ?? 0;
        // The lesser and the greater, with no branch to mispredict.
        const difference = (a - b) | 0;
        const below = difference & (difference >> 31);
        const low = (b + below) | 0;
        const high = (a - below) | 0;
        indexes[listed] = Math.imul(low, size) + high;
        listed = (listed + 1) | 0;
        if ((difference & halfMask) === 0) indexes[listed++] = Math.imul(high, size) + low;
      }
    }
    this.#listed = listed;
    return hit;
  }
}
