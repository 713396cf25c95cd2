import { at } from '../common/collections.js';
import type { Spectrum } from '../spectra/items.js';
import { channelsIn, type SortItems } from './items.js';
import type { SpectrumPlan } from './program/program.js';

const MAX_COUNTS = 2 ** 32 - 1;
/** As the signed view of the counts shows it. */
export const FULL = MAX_COUNTS | 0;
const TILE = 32;

/** The counts of one spectrum of a program, or of a family of them end to end. */
export class Histogram {
  /** A signed view, as V8 keeps those in registers and unsigned ones above 2^31 not. */
  readonly counts: Int32Array;
  /** For each member, the increments that lay outside its range. */
  readonly overflows: Float64Array;
  readonly shared: boolean;
  readonly #spectra: Spectrum[];
  readonly #channels: number;
  /** What full channels could not take, by index. */
  readonly #excess = new Map<number, number>();

  constructor(
    readonly plan: SpectrumPlan,
    items: SortItems,
  ) {
    this.#channels = channelsIn(plan);
    this.#spectra = plan.items.map(({ name }) => {
      const item = items.get(name);
      if (item?.type === 'spectrum' && item.counts.length === this.#channels) return item;
      throw new Error(`The items were not allocated for this program: ${name} does not fit`);
    });
    const { buffer, byteOffset } = at(this.#spectra, 0).counts;
    this.counts = new Int32Array(buffer, byteOffset, this.#channels * plan.items.length);
    this.overflows = new Float64Array(plan.items.length);
    this.shared = buffer instanceof SharedArrayBuffer;
  }

  /** A channel stops at its greatest count, and the rest is kept aside. */
  add(index: number, increments: number): void {
    const count = ((this.counts[index] ?? 0) >>> 0) + increments;
    this.counts[index] = Math.min(count, MAX_COUNTS);
    if (count > MAX_COUNTS) this.#excess.set(index, (this.#excess.get(index) ?? 0) + count - MAX_COUNTS);
  }

  /** Counts in a spectrum of one or two dimensions, by channel number. */
  count(x: number, y = 0): void {
    const { first, length } = at(this.plan.axes, 0);
    const rows = this.plan.axes[1];
    const column = x - first;
    const row = y - (rows?.first ?? 0);
    if (column >= 0 && column < length && row >= 0 && row < (rows?.length ?? 1)) this.add(row * length + column, 1);
    else this.overflow(0, 1);
  }

  overflow(member: number, increments: number): void {
    this.overflows[member] = (this.overflows[member] ?? 0) + increments;
  }

  /** Copies the half of a square matrix where x >= y onto the other, in tiles that stay in the cache. */
  mirror(): void {
    const { counts } = this;
    const size = at(this.plan.axes, 0).length | 0;
    for (let top = 0; top < size; top += TILE) {
      for (let left = top; left < size; left += TILE) {
        const right = Math.min(left + TILE, size);
        for (let x = left; x < right; x++) {
          const bottom = Math.min(top + TILE, x);
          for (let y = top; y < bottom; y++) counts[x * size + y] = counts[y * size + x] ?? 0;
        }
      }
    }
    for (const [index, excess] of [...this.#excess]) {
      const [x, y] = [index % size, Math.floor(index / size)];
      if (x > y) this.#excess.set(x * size + y, excess);
    }
  }

  clear(): void {
    this.counts.fill(0);
    this.overflows.fill(0);
    this.#excess.clear();
  }

  overflowsByName(): [string, number][] {
    return this.plan.items.flatMap(({ name }, member) => {
      const count = at(this.overflows, member);
      return count > 0 ? [[name, count] as [string, number]] : [];
    });
  }

  saturatedNames(): string[] {
    return this.#saturatedMembers().map((member) => at(this.plan.items, member).name);
  }

  /** Exact copies of the spectra that have a full channel. */
  widened(): [string, Spectrum][] {
    return this.#saturatedMembers().map((member) => {
      const spectrum = at(this.#spectra, member);
      const counts = Float64Array.from(spectrum.counts);
      for (const [index, excess] of this.#excess) {
        const channel = index - member * this.#channels;
        if (channel >= 0 && channel < counts.length) counts[channel] = at(counts, channel) + excess;
      }
      return [at(this.plan.items, member).name, { ...spectrum, counts }];
    });
  }

  #saturatedMembers(): number[] {
    // Someone may have zeroed a live spectrum since.
    for (const index of this.#excess.keys()) if (this.counts[index] !== FULL) this.#excess.delete(index);
    return [...new Set([...this.#excess.keys()].map((index) => Math.floor(index / this.#channels)))];
  }
}
