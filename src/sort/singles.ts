import { UserError } from '../common/errors.js';
import { indexOfPeak, totalOf } from '../spectra/spectrum.js';
import { addressName, ITEM_BITS, ITEM_MASK } from './address.js';
import type { Events } from './events.js';
import type { AddressSummary } from './summary.js';

const MIN_CHANNELS = 1024;
/** 1 GiB of counts: room for 8192 ADCs of 14 bits. */
const MAX_TOTAL_CHANNELS = 2 ** 27;

/** One spectrum for each address that turns up, lengthened as needed so that no value overflows it. */
export class Singles {
  readonly #byGroupAndItem = Array.from<Float64Array[] | undefined>({ length: 2 ** 16 });
  readonly #byAddress = new Map<number, Float64Array>();
  #totalChannels = 0;

  constructor(private readonly maxTotalChannels = MAX_TOTAL_CHANNELS) {}

  add({ hitCount, addresses, values }: Events): void {
    const groups = this.#byGroupAndItem;
    for (let hit = 0; hit < hitCount; hit++) {
      const address = addresses[hit] ?? 0;
      const value = values[hit] ?? 0;
      let counts = groups[address >> ITEM_BITS]?.[address & ITEM_MASK];
      if (counts === undefined || value >= counts.length) counts = this.#makeRoom(address, value);
      counts[value] = (counts[value] ?? 0) + 1;
    }
  }

  /** The counts by address, in rising order. */
  spectra(): [number, Float64Array][] {
    return [...this.#byAddress].sort(([a], [b]) => a - b);
  }

  #makeRoom(address: number, value: number): Float64Array {
    const before = this.#byAddress.get(address) ?? [];
    const channels = Math.max(MIN_CHANNELS, 2 ** (32 - Math.clz32(value)));
    this.#totalChannels += channels - before.length;
    if (this.#totalChannels > this.maxTotalChannels) {
      throw new UserError(`Too many addresses to give each a spectrum: memory ran out at ${addressName(address)}`);
    }
    const counts = new Float64Array(channels);
    counts.set(before);
    this.#byAddress.set(address, counts);
    (this.#byGroupAndItem[address >> ITEM_BITS] ??= [])[address & ITEM_MASK] = counts;
    return counts;
  }
}

export function summariseAddress(counts: Float64Array): AddressSummary {
  return {
    count: totalOf(counts),
    sum: counts.reduce((sum, count, value) => sum + count * value, 0),
    min: counts.findIndex((count) => count > 0),
    max: counts.findLastIndex((count) => count > 0),
    mode: indexOfPeak(counts),
  };
}
