import type { ChannelRange } from '../spectra/items.js';
import { PS_PER_NS, wholeTicks } from './hits/clock.js';
import type { Kernels } from './kernels.js';
import { KernelRanges } from './ranges.js';

/** The times by which one hit may follow another. With no ranges, any will do. */
export class Delays {
  readonly #ticks: KernelRanges;
  #tickPs = NaN;

  constructor(
    kernels: Kernels,
    private readonly rangesNs: readonly ChannelRange[] | null,
    private readonly tickPsNow: () => number,
  ) {
    this.#ticks = new KernelRanges(kernels);
  }

  inTicks(): KernelRanges {
    const tickPs = this.tickPsNow();
    if (this.rangesNs === null || tickPs === this.#tickPs) return this.#ticks;
    this.#tickPs = tickPs;
    const ticks = (ns: number): number => wholeTicks(ns * PS_PER_NS, tickPs);
    this.#ticks.set(this.rangesNs.map(({ first, last }) => ({ first: -ticks(-first), last: ticks(last) })));
    return this.#ticks;
  }

  holds(ticks: number): boolean {
    return this.rangesNs === null || this.inTicks().holds(ticks);
  }
}

/** What a random coincidence is worth. The widths count ticks, since the times can have no other values. */
export function randomWeight(prompt: Delays, random: Delays): number {
  const { width } = random.inTicks();
  return width > 0 ? -prompt.inTicks().width / width : 0;
}
