import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { addressName, ITEM_BITS, ITEM_MASK } from '../address.js';
import type { Column } from '../column.js';
import type { EventBatch } from '../events.js';
import type { Kernels } from '../kernels.js';

const TOKEN = 0xffff;
const MIN_CHANNELS = 1024;
/** No ADC has more. A higher value is counted, but has no channel. */
const MAX_CHANNELS = 2 ** 20;
/** Room for 8192 ADCs of 14 bits. */
const MAX_TOTAL_CHANNELS = 2 ** 27;

/** All that one address has given. */
export interface AddressCounts {
  counts: Float64Array;
  /** The values that have no channel. */
  outside: { count: number; sum: number };
}

const channelsFor = (value: number): number => Math.max(MIN_CHANNELS, 2 ** (32 - Math.clz32(value)));

/** One spectrum for each address that turns up, lengthened as needed so that no value overflows it. */
export class AddressCounter {
  /** Laid out for `countByAddress`. */
  readonly #groups: Int32Array;
  /** Laid out for `countSimpleItems`. */
  readonly #simple: Int32Array;
  readonly #rows = new Map<number, Int32Array>();
  readonly #waiting = new Map<number, Int32Array>();
  readonly #totals = new Map<number, AddressCounts>();
  #waitingHits = 0;
  #totalChannels = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly maxTotalChannels = MAX_TOTAL_CHANNELS,
  ) {
    this.#groups = kernels.int32(2 ** 16);
    this.#simple = kernels.int32(2 * 2 ** 16);
    this.#enterSimple(TOKEN, kernels.int32(2 ** 16).subarray(1));
  }

  count(batch: EventBatch): void {
    const counted = batch.simple ? this.#countSimple(batch.simple) : this.#countColumn(batch.all());
    // No channel can wrap before so many have been counted.
    if ((this.#waitingHits += counted) >= 2 ** 30) this.#flush();
  }

  #countSimple({ units, count }: NonNullable<EventBatch['simple']>): number {
    for (
      let next = 0;
      (next = this.kernels.run.countSimpleItems(units.byteOffset, next, count, this.#simple.byteOffset)) < count;
    ) {
      const unit = at(units, next);
      this.#makeRoom((((unit >> 16) & 0xff) << ITEM_BITS) | (unit >> 24), channelsFor(unit & 0xffff));
    }
    return count;
  }

  #enterSimple(upperHalf: number, counts: Int32Array): void {
    const first = upperHalf << 16;
    this.#simple.set([first + Math.min(counts.length, 2 ** 16), counts.byteOffset - (first << 2)], 2 * upperHalf);
  }

  #countColumn(hits: Column): number {
    const { count } = hits;
    for (let hit = 0; (hit = this.kernels.run.countByAddress(hits.at, hit, this.#groups.byteOffset)) < count;) {
      const [address, value] = [at(hits.members, hit), at(hits.values, hit)];
      if (value >= 0 && value < MAX_CHANNELS) {
        this.#makeRoom(address, channelsFor(value));
        continue;
      }
      const { outside } = this.#totalOf(address, MIN_CHANNELS);
      outside.count++;
      outside.sum += value;
      hit++;
    }
    return count;
  }

  /** By address, in rising order. */
  totals(): [number, AddressCounts][] {
    this.#flush();
    return [...this.#totals].sort(([a], [b]) => a - b);
  }

  addPart(part: readonly (readonly [number, AddressCounts])[]): void {
    for (const [address, { counts, outside }] of part) {
      const total = this.#add(address, counts);
      total.outside.count += outside.count;
      total.outside.sum += outside.sum;
    }
  }

  clear(): void {
    this.#flush();
    this.#totals.clear();
  }

  #flush(): void {
    for (const [address, waiting] of this.#waitingHits > 0 ? this.#waiting : []) {
      let last = waiting.length - 1;
      while (last >= 0 && waiting[last] === 0) last--;
      if (last < 0) continue;
      this.#add(address, waiting.subarray(0, channelsFor(last)));
      waiting.fill(0);
    }
    this.#waitingHits = 0;
  }

  #add(address: number, more: Int32Array | Float64Array): AddressCounts {
    const total = this.#totalOf(address, more.length);
    const { counts } = total;
    for (let channel = 0; channel < more.length; channel++)
      counts[channel] = (counts[channel] ?? 0) + (more[channel] ?? 0);
    return total;
  }

  #totalOf(address: number, channels: number): AddressCounts {
    const total = this.#totals.get(address) ?? { counts: new Float64Array(channels), outside: { count: 0, sum: 0 } };
    if (total.counts.length < channels) {
      const before = total.counts;
      (total.counts = new Float64Array(channels)).set(before);
    }
    this.#totals.set(address, total);
    return total;
  }

  #makeRoom(address: number, channels: number): void {
    const before = this.#waiting.get(address) ?? [];
    this.#totalChannels += channels - before.length;
    if (this.#totalChannels > this.maxTotalChannels) {
      throw new UserError(`Too many addresses to give each a spectrum: memory ran out at ${addressName(address)}`);
    }
    const waiting = this.kernels.int32(channels);
    waiting.set(before);
    this.#waiting.set(address, waiting);
    const [group, item] = [address >> ITEM_BITS, address & ITEM_MASK];
    this.#rowFor(group, item).set([waiting.byteOffset, channels], 2 + 2 * item);
    if (group < 2 ** 8 && item < 2 ** 6) this.#enterSimple((item << 8) | group, waiting);
  }

  #rowFor(group: number, item: number): Int32Array {
    const before = this.#rows.get(group);
    if (before && item < at(before, 0)) return before;
    const items = 2 * item + 1;
    const row = this.kernels.int32(2 + 2 * items);
    row.set(before ?? []);
    row[0] = items;
    this.#rows.set(group, row);
    this.#groups[group] = row.byteOffset;
    return row;
  }
}
