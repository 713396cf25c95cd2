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
export const bytesOfEach = (plan: SpectrumPlan): number => (plan.passes > 1 ? 16 : 4) * channelsIn(plan);
/** What each of its spectra takes besides, while it is being sorted. */
export const bytesOfPasses = (plan: SpectrumPlan): number => (plan.passes > 1 ? 4 * plan.passes * channelsIn(plan) : 0);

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
    plan.items.forEach(({ name, title, calibrations, comments }, member) => {
      const axes = plan.axes.map(({ first, length }, axis) => {
        return { first, length, calibration: at(calibrations, axis), efficiency: null };
      });
      const start = member * bytes;
      const counts =
        plan.passes > 1 ? new Float64Array(buffer, start, channels) : new Uint32Array(buffer, start, channels);
      const errors = plan.passes > 1 ? new Float64Array(buffer, start + bytes / 2, channels) : 'counting';
      items.set(name, newSpectrum(counts, dims, { title, comments: [...comments], axes, errors }));
    });
  }
  for (const { name, title } of program.scalers) items.set(name, { type: 'scaler', title, comments: [], value: 0 });
  return items;
}
