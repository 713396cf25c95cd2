import { at } from '../common/collections.js';
import type { Scaler, Spectrum } from '../spectra/items.js';
import { newSpectrum } from '../spectra/spectrum.js';
import type { Program, SpectrumPlan } from './program/program.js';

/** What a program fills, by name without extension. */
export type SortItems = Map<string, Spectrum | Scaler>;

export function channelsIn({ axes }: SpectrumPlan): number {
  return axes.reduce((product, { length }) => product * length, 1);
}

/** Of each of its spectra. */
export const bytesOfEach = (plan: SpectrumPlan): number => (plan.isNet ? 16 : 4) * channelsIn(plan);

/**
 * Empty items. With `shared`, a thread that is posted them fills the very same counts. A scaler is a plain number, so
 * its value travels in the statistics. The spectra of a family lie end to end in one buffer.
 */
export function allocateItems(program: Program, { shared = false } = {}): SortItems {
  const items: SortItems = new Map();
  for (const plan of program.spectra) {
    const channels = channelsIn(plan);
    const bytes = bytesOfEach(plan);
    const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(bytes * plan.items.length);
    const dims = plan.axes.map(({ length }) => length);
    plan.items.forEach(({ name, title, calibrations }, member) => {
      const axes = plan.axes.map(({ first, length }, axis) => {
        return { first, length, calibration: at(calibrations, axis), efficiency: null };
      });
      const start = member * bytes;
      const counts = plan.isNet ? new Float64Array(buffer, start, channels) : new Uint32Array(buffer, start, channels);
      const errors = plan.isNet ? new Float64Array(buffer, start + bytes / 2, channels) : 'counting';
      items.set(name, newSpectrum(counts, dims, { title, axes, errors }));
    });
  }
  for (const { name, title } of program.scalers) items.set(name, { type: 'scaler', title, comments: [], value: 0 });
  return items;
}

/** Adds the results of one sorter to those of another, which are changed and returned. */
export function addItems(into: SortItems, from: SortItems): SortItems {
  for (const [name, item] of from) {
    const other = into.get(name);
    if (other?.type === 'scaler' && item.type === 'scaler') other.value += item.value;
    else into.set(name, other?.type === 'spectrum' && item.type === 'spectrum' ? sumOf(other, item) : item);
  }
  return into;
}

/** The spectra of an address may differ in length. */
function sumOf(a: Spectrum, b: Spectrum): Spectrum {
  const [longer, { counts: added, errors: addedErrors }] = a.counts.length >= b.counts.length ? [a, b] : [b, a];
  let { counts } = longer;
  const { errors } = longer;
  if (errors instanceof Float64Array && addedErrors instanceof Float64Array) {
    errors.forEach((error, index) => (errors[index] = Math.hypot(error, at(addedErrors, index))));
  }
  for (let index = 0; index < added.length; index++) {
    const sum = (counts[index] ?? 0) + (added[index] ?? 0);
    if (sum >= 2 ** 32 && counts instanceof Uint32Array) counts = Float64Array.from(counts);
    counts[index] = sum;
  }
  return { ...longer, counts };
}
