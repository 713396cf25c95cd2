// Increments wait in the kernels' memory, where each thread has its own, and reach the counts in bulk.
import { at } from '../../common/collections.js';
import type { Kernels } from '../kernels.js';
import { type ChannelCounts, REGION_CHANNELS } from './channel-counts.js';

export interface Increments {
  /** Takes the first `count` indexes of a list in the kernels' memory. */
  add(list: Int32Array, count: number): void;
  flush(): void;
  discard(): void;
}

/** Up to this many channels stay in the processor's caches, more or less. */
const MAX_DIRECT_CHANNELS = 2 ** 21;
const BATCH = 2 ** 15;
/** Not a multiple of a page, or the ends of all the batches would compete for the same lines of the cache. */
const STRIDE = BATCH + 32;

export function incrementsFor(kernels: Kernels, counts: ChannelCounts): Increments {
  return new (counts.length <= MAX_DIRECT_CHANNELS ? CopyOfCounts : RegionBatches)(kernels, counts);
}

/** What one thread needs for a spectrum or a family of so many channels. */
export function workingBytesFor(channels: number): number {
  return channels <= MAX_DIRECT_CHANNELS ? 4 * channels : 2 * STRIDE * Math.ceil(channels / REGION_CHANNELS);
}

class CopyOfCounts implements Increments {
  readonly #waiting: Int32Array;
  #total = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly counts: ChannelCounts,
  ) {
    this.#waiting = kernels.int32(counts.length);
  }

  add(list: Int32Array, count: number): void {
    this.kernels.run.increment(this.#waiting.byteOffset, list.byteOffset, count);
    // No channel can wrap before so many have been added.
    if ((this.#total += count) >= 2 ** 30) this.flush();
  }

  flush(): void {
    if (this.#total > 0) this.counts.addAll(this.#waiting);
    this.discard();
  }

  discard(): void {
    if (this.#total > 0) this.#waiting.fill(0);
    this.#total = 0;
  }
}

/** An increment anywhere in a large matrix is a miss in the cache, so they wait in a batch for each region of it. */
class RegionBatches implements Increments {
  readonly #offsets: Uint16Array;
  /** For each region, the addresses of its next offset and of the end of its batch. */
  readonly #places: Int32Array;
  readonly #limits: Int32Array;

  constructor(
    private readonly kernels: Kernels,
    private readonly counts: ChannelCounts,
  ) {
    const regions = Math.ceil(counts.length / REGION_CHANNELS);
    this.#offsets = kernels.allocate(Uint16Array, regions * STRIDE);
    this.#places = kernels.int32(regions);
    this.#limits = kernels.copyOf(Array.from({ length: regions }, (_, region) => this.#startOf(region) + 2 * BATCH));
    this.discard();
  }

  add(list: Int32Array, count: number): void {
    const [places, limits] = [this.#places, this.#limits];
    for (let done = 0; done < count;) {
      done = this.kernels.run.distribute(list.byteOffset, done, count, places.byteOffset, limits.byteOffset);
      const region = Math.floor(at(list, done - 1) / REGION_CHANNELS);
      if (places[region] === limits[region]) this.#empty(region);
    }
  }

  flush(): void {
    this.#places.forEach((_, region) => this.#empty(region));
  }

  discard(): void {
    this.#places.forEach((_, region) => (this.#places[region] = this.#startOf(region)));
  }

  #startOf(region: number): number {
    return this.#offsets.byteOffset + 2 * region * STRIDE;
  }

  #empty(region: number): void {
    const waiting = (at(this.#places, region) - this.#startOf(region)) / 2;
    if (waiting > 0)
      this.counts.addInRegion(region, this.#offsets.subarray(region * STRIDE, region * STRIDE + waiting));
    this.#places[region] = this.#startOf(region);
  }
}
