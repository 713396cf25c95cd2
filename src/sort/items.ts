import { at } from '../common/collections.js';
import type { Scaler, Spectrum } from '../spectra/items.js';
import { newSpectrum } from '../spectra/spectrum.js';
import type { Program, SpectrumPlan } from './program/program.js';

/** What a program fills, by name without extension. */
export type SortItems = Map<string, Spectrum | Scaler>;

export const BYTES_PER_CHANNEL = 4;

export function channelsIn({ axes }: SpectrumPlan): number {
  return axes.reduce((product, { length }) => product * length, 1);
}

/**
 * Empty items. With `shared`, a thread that is posted them fills the very same counts. A scaler is a plain number, so
 * its value travels in the statistics. The spectra of a family lie end to end in one buffer.
 */
export function allocateItems(program: Program, { shared = false } = {}): SortItems {
  const items: SortItems = new Map();
  for (const plan of program.spectra) {
    const channels = channelsIn(plan);
    const bytes = BYTES_PER_CHANNEL * channels;
    const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(bytes * plan.items.length);
    const dims = plan.axes.map(({ length }) => length);
    plan.items.forEach(({ name, title, calibrations }, member) => {
      const axes = plan.axes.map(({ first, length }, axis) => {
        return { first, length, calibration: at(calibrations, axis), efficiency: null };
      });
      items.set(name, newSpectrum(new Uint32Array(buffer, member * bytes, channels), dims, { title, axes }));
    });
  }
  for (const { name, title } of program.scalers) items.set(name, { type: 'scaler', title, comments: [], value: 0 });
  return items;
}
