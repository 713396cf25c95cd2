import { at } from '../../common/collections.js';
import type { Kernels } from '../kernels.js';
import { HIT_BYTES, HIT_WORDS, HitBuffer } from './hit-buffer.js';

/** A page is sorted within the processor's cache. */
export const PAGE_HITS = 2 ** 13;
export const MAX_RELEASED = 2 ** 16;
const USUAL_RELEASED = 2 ** 14;
export const NEVER = 2n ** 63n - 1n;

/** Hits in order of time, of which those before `start` have gone. */
class Page {
  start = 0;
  first = 0n;
  readonly hits: HitBuffer;

  constructor(private readonly kernels: Kernels) {
    this.hits = new HitBuffer(kernels.int32(PAGE_HITS * HIT_WORDS));
  }

  get length(): number {
    return this.hits.count - this.start;
  }

  get at(): number {
    return this.hits.words.byteOffset + this.start * HIT_BYTES;
  }

  timeAt(index: number): bigint {
    return this.hits.timeAt(this.start + index);
  }

  countBefore(time: bigint): number {
    return this.kernels.run.countBefore(this.at, this.length, time);
  }

  drop(count: number): void {
    this.start += count;
    this.first = this.timeAt(0);
  }
}

/** Where some hits are in the kernels' memory, in order of time. They are good until the next call. */
export interface SortedHits {
  at: number;
  count: number;
}

const earlier = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const after = (time: bigint): bigint => (time === NEVER ? time : time + 1n);

/** The hits that wait in case earlier ones are still to come. They are sorted a page at a time, and merged as they leave. */
export class HeldHits {
  count = 0;
  /** In the order of their first hits. */
  #pages: Page[] = [];
  readonly #free: Page[] = [];
  readonly #merged: number;
  readonly #spare: number;
  readonly #runEnds: Int32Array;

  constructor(private readonly kernels: Kernels) {
    this.#merged = kernels.int32(MAX_RELEASED * HIT_WORDS).byteOffset;
    this.#spare = kernels.int32(MAX_RELEASED * HIT_WORDS).byteOffset;
    this.#runEnds = kernels.int32(MAX_RELEASED);
  }

  /** Takes up to a page of hits in any order. Those before `from` are not held, but shown to `onEarlier`. */
  add(hitsAt: number, count: number, from: bigint, onEarlier: (hits: SortedHits, middle: bigint) => void): void {
    const page = this.#free.pop() ?? new Page(this.kernels);
    [page.start, page.hits.count] = [0, count];
    this.kernels.run.sortHits(page.at, hitsAt, count, this.#spare, this.#runEnds.byteOffset);
    const tooEarly = page.countBefore(from);
    if (tooEarly > 0) onEarlier({ at: page.at, count: tooEarly }, page.timeAt(tooEarly >> 1));
    page.drop(tooEarly);
    this.count += page.length;
    this.#insert(page);
    // Small blocks, and stray hits that never leave, would otherwise each keep a whole page.
    while (this.#pages.length > 8 + (2 * this.count) / PAGE_HITS) this.#joinSmallest();
  }

  /** Takes out some of the earliest hits, but none at or after `before` unless that is NEVER. */
  release(before: bigint): SortedHits {
    const counts = this.#countsToRelease(before);
    const pages = this.#pages.splice(0, counts.length);
    const released = this.#merge(pages, counts);
    this.count -= released.count;
    for (const page of pages) this.#insert(page);
    return released;
  }

  /** Whether the very same hit is held. */
  has(hits: HitBuffer, hit: number): boolean {
    const time = hits.timeAt(hit);
    return this.#pages.some((page) => {
      for (let index = page.countBefore(time); index < page.length && page.timeAt(index) === time; index++) {
        const own = page.start + index;
        if (page.hits.addressAt(own) === hits.addressAt(hit) && page.hits.valueAt(own) === hits.valueAt(hit))
          return true;
      }
      return false;
    });
  }

  countBefore(time: bigint): number {
    return this.#pages.reduce((sum, page) => sum + page.countBefore(time), 0);
  }

  /** The time of the first hit at or after a time. */
  firstFrom(time: bigint): bigint | undefined {
    const times = this.#pages.flatMap((page) => {
      const index = page.countBefore(time);
      return index < page.length ? [page.timeAt(index)] : [];
    });
    return times.length > 0 ? times.reduce(earlier) : undefined;
  }

  lastBefore(time: bigint): bigint | undefined {
    const times = this.#pages.flatMap((page) => {
      const count = page.countBefore(time);
      return count > 0 ? [page.timeAt(count - 1)] : [];
    });
    return times.length > 0 ? times.reduce((a, b) => (a > b ? a : b)) : undefined;
  }

  /** How many to take from each of the first pages. The more of them overlap in time, the less each may give. */
  #countsToRelease(before: bigint): number[] {
    for (let quota = PAGE_HITS; ; quota >>= 2) {
      let [limit, wholePages, reached] = [before, 0, 0];
      for (const page of this.#pages) {
        if (page.first >= limit) break;
        reached++;
        if (page.length > quota) limit = earlier(limit, page.timeAt(quota));
        else if ((wholePages += page.length) >= USUAL_RELEASED)
          limit = earlier(limit, after(page.timeAt(page.length - 1)));
      }
      const counts = this.#pages.slice(0, reached).map((page) => page.countBefore(limit));
      const total = counts.reduce((sum, count) => sum + count, 0);
      const [first] = this.#pages;
      // A clock that has stuck gives more hits of one time than can leave together.
      if (total === 0 && first && (first.first < before || before === NEVER))
        return [Math.max(1, first.countBefore(after(first.first)))];
      if (total <= MAX_RELEASED) return counts;
    }
  }

  #merge(pages: readonly Page[], counts: readonly number[]): SortedHits {
    const { run } = this.kernels;
    let [count, runs, last] = [0, 0, NEVER];
    pages.forEach((page, index) => {
      const taken = at(counts, index);
      if (taken === 0) return;
      run.copyHits(this.#merged + count * HIT_BYTES, page.at, taken);
      // What begins after the last has ended needs no merging with it.
      if (page.first <= last) runs++;
      this.#runEnds[runs - 1] = count += taken;
      last = page.timeAt(taken - 1);
      page.drop(taken);
    });
    return { at: run.mergeRuns(this.#merged, this.#spare, this.#runEnds.byteOffset, runs), count };
  }

  #insert(page: Page): void {
    if (page.length === 0) {
      this.#free.push(page);
      return;
    }
    const pages = this.#pages;
    let [low, high] = [0, pages.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (at(pages, middle).first <= page.first) low = middle + 1;
      else high = middle;
    }
    pages.splice(low, 0, page);
  }

  #joinSmallest(): void {
    const pair = this.#pages.toSorted((a, b) => a.length - b.length).slice(0, 2);
    this.#pages = this.#pages.filter((page) => !pair.includes(page));
    const [kept, emptied] = [at(pair, 0), at(pair, 1)];
    const joined = this.#merge(pair, [kept.length, emptied.length]);
    [kept.start, kept.hits.count] = [0, joined.count];
    this.kernels.run.copyHits(kept.at, joined.at, joined.count);
    kept.drop(0);
    this.#insert(kept);
    this.#insert(emptied);
  }
}
