import { at } from '../../common/collections.js';
import type { CubeWriter } from '../cube/writer.js';
import type { Spectrum } from '../../spectra/items.js';
import type { Columns } from '../columns.js';
import { channelsIn, type SortItems } from '../items.js';
import type { SpectrumPlan } from '../program/program.js';
import { type CountsPart, type SharedCounts, sharing } from './channel-counts.js';
import { Histogram } from './histogram.js';
import { updateFor } from './updates.js';

function spectraOf(plan: SpectrumPlan, items: SortItems): Spectrum[] {
  return plan.items.map(({ name }) => {
    const item = items.get(name);
    if (item?.type === 'spectrum' && item.counts.length === channelsIn(plan)) return item;
    throw new Error(`The items were not allocated for this program: ${name} does not fit`);
  });
}

/** Where each pass of a spectrum is counted. With only one, that is the spectrum itself. */
export function countsFor(plan: SpectrumPlan, items: SortItems): SharedCounts[] {
  const length = channelsIn(plan) * plan.items.length;
  const { buffer, byteOffset } = at(spectraOf(plan, items), 0).counts;
  if (plan.passes === 1) return [sharing(new Int32Array(buffer, byteOffset, length))];
  return Array.from({ length: plan.passes }, () => sharing(new Int32Array(new SharedArrayBuffer(4 * length))));
}

/**
 * Fills one spectrum of a program, or a family of them. One with a background or randoms to subtract is counted in a pass
 * for each way through its gates. The passes keep whole counts, so their sum is the same however the work was shared.
 */
export class SpectrumCounter {
  readonly #passes: { histogram: Histogram; update: () => void; weight: () => number }[];
  #hasCounted = false;

  constructor(
    readonly plan: SpectrumPlan,
    counts: readonly SharedCounts[],
    columns: Columns,
    private readonly half: boolean,
    events?: CubeWriter,
  ) {
    this.#passes = columns.passesOf(plan).map(({ gates, delays, weight }, index) => {
      const histogram = new Histogram(columns.kernels, plan, at(counts, index));
      return { histogram, weight, update: updateFor(histogram, columns, { gates, delays, half, events }) };
    });
  }

  /** The one that no background or randoms go into. */
  get histogram(): Histogram {
    return at(this.#passes, 0).histogram;
  }

  count(): void {
    for (const { update, weight } of this.#passes) if (weight() !== 0) update();
    this.#hasCounted = true;
  }

  flush(): void {
    for (const { histogram } of this.#passes) histogram.flush();
  }

  part(withCounts: boolean): CountsPart[] {
    return this.#passes.map(({ histogram }) => histogram.counts.part(withCounts));
  }

  addPart(parts: readonly CountsPart[]): void {
    this.#passes.forEach(({ histogram }, index) => histogram.counts.addPart(at(parts, index)));
    this.#hasCounted = true;
  }

  /** Brings the spectra up to date with what has been flushed. With `half`, it can be done only once. */
  complete(items: SortItems): void {
    if (!this.#hasCounted) return;
    this.#hasCounted = false;
    const { type, axes, passes } = this.plan;
    for (const { histogram, weight } of this.#passes) {
      if (this.half && type === 'symmetric') histogram.counts.mirror(at(axes, 0).length);
      if (passes > 1) this.#moveInto(items, histogram, weight());
    }
  }

  clear(items: SortItems): void {
    for (const { histogram } of this.#passes) histogram.clear();
    for (const { counts, errors } of this.plan.passes > 1 ? spectraOf(this.plan, items) : []) {
      counts.fill(0);
      if (errors instanceof Float64Array) errors.fill(0);
    }
  }

  overflowsByName(): [string, number][] {
    const { overflows } = this.histogram.counts;
    return this.plan.items
      .map(({ name }, member): [string, number] => [name, at(overflows, member)])
      .filter(([, count]) => count > 0);
  }

  saturatedNames(): string[] {
    return this.#saturatedMembers().map((member) => at(this.plan.items, member).name);
  }

  /** Exact copies of the spectra that have a full channel. */
  widened(items: SortItems): [string, Spectrum][] {
    const [{ excess }, channels] = [this.histogram.counts, channelsIn(this.plan)];
    return this.#saturatedMembers().map((member) => {
      const spectrum = at(spectraOf(this.plan, items), member);
      const counts = Float64Array.from(spectrum.counts);
      for (const [index, more] of excess) {
        const channel = index - member * channels;
        if (channel >= 0 && channel < channels) counts[channel] = at(counts, channel) + more;
      }
      return [at(this.plan.items, member).name, { ...spectrum, counts }];
    });
  }

  #saturatedMembers(): number[] {
    return [...new Set(this.histogram.counts.saturated().map((index) => Math.floor(index / channelsIn(this.plan))))];
  }

  #moveInto(items: SortItems, { counts: pass }: Histogram, weight: number): void {
    const channels = channelsIn(this.plan);
    spectraOf(this.plan, items).forEach(({ counts, errors }, member) => {
      if (!(errors instanceof Float64Array)) throw new Error('A net spectrum was allocated without errors');
      const whole = pass.counts.subarray(member * channels, (member + 1) * channels);
      for (let channel = 0; channel < channels; channel++) {
        if (whole[channel] === 0) continue;
        const count = pass.exactAt(member * channels + channel);
        counts[channel] = (counts[channel] ?? 0) + weight * count;
        errors[channel] = Math.sqrt((errors[channel] ?? 0) ** 2 + weight * weight * count);
      }
    });
    pass.clearChannels();
  }
}
