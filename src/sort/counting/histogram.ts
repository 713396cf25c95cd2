import { at } from '../../common/collections.js';
import type { Kernels } from '../kernels.js';
import type { SpectrumPlan } from '../program/program.js';
import { ChannelCounts, type SharedCounts } from './channel-counts.js';
import { type Increments, incrementsFor } from './increments.js';

const LIST_LENGTH = 2 ** 10;

/** Whole counts for one spectrum of a program, or for a family of them, with the increments that are on their way. */
export class Histogram {
  readonly counts: ChannelCounts;
  readonly #increments: Increments;
  /** For increments that come one at a time. */
  readonly #list: Int32Array;
  #listed = 0;

  constructor(
    kernels: Kernels,
    readonly plan: SpectrumPlan,
    shared: SharedCounts,
  ) {
    this.counts = new ChannelCounts(shared, plan.items.length);
    this.#increments = incrementsFor(kernels, this.counts);
    this.#list = kernels.int32(LIST_LENGTH);
  }

  /** Takes indexes as ChannelCounts has them, from a list in the kernels' memory. */
  addListed(list: Int32Array, count: number): void {
    this.#increments.add(list, count);
  }

  /** Counts in a spectrum of one or two dimensions, by channel number. */
  count(x: number, y = 0): void {
    const { first, length } = at(this.plan.axes, 0);
    const rows = this.plan.axes[1];
    const column = x - first;
    const row = y - (rows?.first ?? 0);
    const inside = column >= 0 && column < length && row >= 0 && row < (rows?.length ?? 1);
    this.#list[this.#listed++] = inside ? row * length + column : this.counts.counts.length;
    if (this.#listed === LIST_LENGTH) this.#passList();
  }

  flush(): void {
    this.#passList();
    this.#increments.flush();
  }

  clear(): void {
    this.#listed = 0;
    this.#increments.discard();
    this.counts.clearChannels();
    this.counts.overflows.fill(0);
  }

  #passList(): void {
    this.#increments.add(this.#list, this.#listed);
    this.#listed = 0;
  }
}
