import { at } from '../../common/collections.js';

const MAX_COUNTS = 2 ** 32 - 1;
/** As the signed view of the counts shows it. */
const FULL = MAX_COUNTS | 0;
/** A region of 2^16 channels is 256 KiB, which stays in the cache while it is added to. */
export const REGION_CHANNELS = 2 ** 16;
const CHANNELS_A_LINE = 16;
const TILE = 16;

/** Counts that several threads can add to, a region at a time. */
export interface SharedCounts {
  /** A signed view, as V8 keeps those in registers and unsigned ones above 2^31 not. */
  counts: Int32Array;
  locks: Int32Array;
}

/** What one thread or one job has counted. */
export interface CountsPart {
  /** Left out if it went straight into the shared counts. */
  counts?: Int32Array | undefined;
  overflows: Float64Array;
  excess: Map<number, number>;
}

export function sharing(counts: Int32Array): SharedCounts {
  return { counts, locks: new Int32Array(new SharedArrayBuffer(4 * Math.ceil(counts.length / REGION_CHANNELS))) };
}

/** Offsets in a region of the channels that were full. */
const spilt = new Int32Array(REGION_CHANNELS);

/**
 * The counts of one spectrum, or of a family of them end to end. The indexes after the last channel are the overflows of
 * the members. A channel stops at its greatest count, and the rest is kept aside.
 */
export class ChannelCounts {
  readonly counts: Int32Array;
  readonly overflows: Float64Array;
  /** What full channels could not take, by index. */
  readonly excess = new Map<number, number>();
  readonly #locks: Int32Array;

  constructor({ counts, locks }: SharedCounts, members: number) {
    [this.counts, this.#locks, this.overflows] = [counts, locks, new Float64Array(members)];
  }

  /** Of the channels and the overflows. */
  get length(): number {
    return this.counts.length + this.overflows.length;
  }

  /** Adds to every index. */
  addAll(increments: Int32Array): void {
    const { counts } = this;
    for (let start = 0; start < counts.length; start += REGION_CHANNELS) {
      const end = Math.min(counts.length, start + REGION_CHANNELS);
      this.#locked(start / REGION_CHANNELS, () => {
        const full = addCounts(counts.subarray(start, end), increments.subarray(start, end));
        for (const offset of spilt.subarray(0, full)) this.#add(start + offset, at(increments, start + offset) >>> 0);
      });
    }
    for (let index = counts.length; index < increments.length; index++) this.#add(index, at(increments, index) >>> 0);
  }

  /** Adds 1 at each of some offsets from the start of a region. */
  addInRegion(region: number, offsets: Uint16Array): void {
    const origin = region * REGION_CHANNELS;
    const counts = this.counts.subarray(origin, origin + REGION_CHANNELS);
    this.#locked(region, () => {
      if (offsets.length >= REGION_CHANNELS / CHANNELS_A_LINE) fetchInOrder(counts);
      const done = counts.length === REGION_CHANNELS ? incrementInFours(counts, offsets) : 0;
      const full = increment(counts, offsets, done);
      for (let each = 0; each < full; each++) this.#add(origin + (spilt[each] ?? 0), 1);
    });
  }

  part(withCounts: boolean): CountsPart {
    return { counts: withCounts ? this.counts : undefined, overflows: this.overflows, excess: this.excess };
  }

  addPart({ counts, overflows, excess }: CountsPart): void {
    if (counts) this.addAll(counts);
    overflows.forEach((count, member) => this.#add(this.counts.length + member, count));
    for (const [index, count] of excess) this.#add(index, count);
  }

  /** Completes a square matrix in which each pair was counted once, where x >= y. It goes in tiles that stay in the cache. */
  mirror(size: number): void {
    for (let top = 0; top < size; top += TILE) mirrorRows(this.counts, size | 0, top | 0);
    for (const [index, excess] of [...this.excess])
      this.excess.set((index % size) * size + Math.floor(index / size), excess);
    for (let diagonal = 0; diagonal < size * size; diagonal += size + 1) this.#add(diagonal, this.exactAt(diagonal));
    this.#add(size * size, at(this.overflows, 0));
  }

  exactAt(index: number): number {
    return (at(this.counts, index) >>> 0) + (this.excess.get(index) ?? 0);
  }

  /** The indexes of the channels that are full. */
  saturated(): number[] {
    // Someone may have zeroed a live spectrum since.
    for (const index of this.excess.keys()) if (this.counts[index] !== FULL) this.excess.delete(index);
    return [...this.excess.keys()];
  }

  clearChannels(): void {
    this.counts.fill(0);
    this.excess.clear();
  }

  #add(index: number, increments: number): void {
    const member = index - this.counts.length;
    if (member >= 0) {
      this.overflows[member] = at(this.overflows, member) + increments;
      return;
    }
    const count = ((this.counts[index] ?? 0) >>> 0) + increments;
    this.counts[index] = Math.min(count, MAX_COUNTS);
    if (count > MAX_COUNTS) this.excess.set(index, (this.excess.get(index) ?? 0) + count - MAX_COUNTS);
  }

  #locked(region: number, work: () => void): void {
    const locks = this.#locks;
    // A region of nothing but overflows is this thread's own.
    const isShared = region < locks.length;
    while (isShared && Atomics.compareExchange(locks, region, 0, 1) !== 0) Atomics.wait(locks, region, 1);
    work();
    if (!isShared) return;
    Atomics.store(locks, region, 0);
    Atomics.notify(locks, region);
  }
}

// These loops call nothing, since after any call V8 must check every array again.

/** Memory is read far faster in order than at random. The result is kept only so that the reading is not left out. */
function fetchInOrder(counts: Int32Array): void {
  let any = 0;
  for (let index = 0; index < counts.length; index += CHANNELS_A_LINE) any |= counts[index] ?? 0;
  spilt[0] = any;
}

function incrementUnlessFull(counts: Int32Array, offset: number): boolean {
  const count = ((counts[offset] ?? 0) + 1) | 0;
  if (count === 0) return false;
  counts[offset] = count;
  return true;
}

/** Twice as fast as one at a time. It stops at a full channel or near the end, and gives the number that were done. */
function incrementInFours(counts: Int32Array, offsets: Uint16Array): number {
  let next = 0;
  while (
    next + 4 <= offsets.length &&
    incrementUnlessFull(counts, offsets[next] ?? 0) &&
    incrementUnlessFull(counts, offsets[++next] ?? 0) &&
    incrementUnlessFull(counts, offsets[++next] ?? 0) &&
    incrementUnlessFull(counts, offsets[++next] ?? 0)
  )
    next++;
  return next;
}

/** Gives the number that were spilt, because their channels are full or beyond the last. */
function increment(counts: Int32Array, offsets: Uint16Array, from: number): number {
  const [full, length] = [FULL | 0, counts.length | 0];
  let spills = 0;
  for (let next = from; next < offsets.length; next++) {
    const offset = offsets[next] ?? 0;
    const count = offset < length ? (counts[offset] ?? 0) : full;
    if (count === full) spilt[spills++] = offset;
    else counts[offset] = count + 1;
  }
  return spills;
}

function addCounts(counts: Int32Array, increments: Int32Array): number {
  let spills = 0;
  for (let index = 0; index < counts.length; index++) {
    const increment = increments[index] ?? 0;
    if (increment === 0) continue;
    const count = counts[index] ?? 0;
    if ((count >>> 0) + (increment >>> 0) > MAX_COUNTS) spilt[spills++] = index;
    else counts[index] = count + increment;
  }
  return spills;
}

function mirrorRows(counts: Int32Array, size: number, top: number): void {
  for (let x = top + 1; x < size; x++) {
    const bottom = Math.min(top + TILE, x);
    for (let y = top; y < bottom; y++) counts[Math.imul(x, size) + y] = counts[Math.imul(y, size) + x] ?? 0;
  }
}
