import type { ChannelRange } from '../spectra/items.js';
import { contains, spanOf } from '../spectra/spectrum.js';
import type { Kernels } from './kernels.js';

/** A value counts once however many ranges hold it. */
export function widthOf(ranges: readonly ChannelRange[]): number {
  let [width, reached] = [0, -Infinity];
  for (const { first, last } of ranges.toSorted((a, b) => a.first - b.first)) {
    width += Math.max(0, last - Math.max(first - 1, reached));
    reached = Math.max(reached, last);
  }
  return width;
}

export function inAny(ranges: readonly ChannelRange[], value: number): boolean {
  for (const range of ranges) if (contains(range, value)) return true;
  return false;
}

/** Ranges of whole numbers, as the kernels take them. */
export class KernelRanges {
  at = 0;
  count = 0;
  width = 0;
  #ranges: readonly ChannelRange[] = [];
  #array: Int32Array | undefined;

  constructor(private readonly kernels: Kernels) {}

  set(ranges: readonly ChannelRange[]): void {
    const array = (this.#array = this.kernels.withRoom(this.#array, 2 * ranges.length));
    array.set(ranges.flatMap((range) => [range.first, Math.max(0, spanOf(range))]));
    [this.#ranges, this.at, this.count, this.width] = [ranges, array.byteOffset, ranges.length, widthOf(ranges)];
  }

  holds(value: number): boolean {
    return inAny(this.#ranges, value);
  }
}
