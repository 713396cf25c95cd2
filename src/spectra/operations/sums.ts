// What every operation that adds channels together has in common.
import { allFit, allocating, copying, mapping } from '../arrays.js';
import type { Counts, Spectrum } from '../items.js';
import type { Work } from '../turns.js';

/** Weighted sums of channels. Variances are kept only where the errors are neither Poisson nor unknown. */
export interface Sums {
  values: Float64Array;
  variances: Float64Array | 'counting' | null;
}

/** `plain` says that every weight is 1, which leaves Poisson counts Poisson. */
export function* emptySums(length: number, sources: readonly Pick<Spectrum, 'errors'>[], plain: boolean): Work<Sums> {
  const values = yield* allocating(Float64Array, length);
  if (sources.some(({ errors }) => errors === null)) return { values, variances: null };
  const counting = plain && sources.every(({ errors }) => errors === 'counting');
  return { values, variances: counting ? 'counting' : yield* allocating(Float64Array, length) };
}

/** Channels that lie side by side in a spectrum's counts, and the sum that the first of them goes to. */
export interface Run {
  from: number;
  length: number;
  to: number;
  /** 1 sends each channel to a sum of its own, and 0 sends all to the same one. */
  step: 0 | 1;
  weight: number;
}

export function addRun({ values, variances }: Sums, { counts, errors }: Spectrum, run: Run): void {
  const { from, length, to, step, weight } = run;
  for (let index = 0, into = to; index < length; index++, into += step) {
    values[into] = (values[into] ?? 0) + weight * (counts[from + index] ?? 0);
  }
  if (variances === null || variances === 'counting' || errors === null) return;
  for (let index = 0, into = to; index < length; index++, into += step) {
    const variance = errors === 'counting' ? (counts[from + index] ?? 0) : (errors[from + index] ?? 0) ** 2;
    variances[into] = (variances[into] ?? 0) + weight * weight * variance;
  }
}

/** The counts and errors that the sums come to. Their arrays are used up. */
export function* contentsOf({ values, variances }: Sums): Work<Pick<Spectrum, 'counts' | 'errors'>> {
  if (variances instanceof Float64Array) yield* mapping(variances, Math.sqrt);
  return { counts: yield* narrowed(values), errors: variances };
}

/** Whole numbers go into 32 bits if they fit. Doubles hold any others exactly. */
function* narrowed(values: Float64Array): Work<Counts> {
  for (const Type of [Uint32Array, Int32Array])
    if (yield* allFit(values, Type)) return yield* copying<Counts>(values, Type);
  return values;
}
