import { runningSum } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { Random } from '../../common/random.js';
import type { Spectrum } from '../items.js';
import { atOnce, type Work } from '../turns.js';
import { type Derived, described, variancesOf } from './derive.js';

export const MAX_CLIP_CHANNELS = 2000;
const TRIALS = 12;
/** Wide windows are narrowed in at most this many steps. */
const MAX_PASSES = 48;

/**
 * The continuum under the peaks, by SNIP. `width` is the widest clipping window, about twice the FWHM of the peaks.
 * Clipping also eats into noise, and has no formula for its error. Seeded trials on a noisy copy measure both.
 */
export function* findingContinuum(source: Spectrum, width: number, name = 'spectrum'): Work<Derived> {
  if (source.axes.length !== 1) throw new UserError(`A continuum is for one dimension, and ${name} has more`);
  if (!(Number.isInteger(width) && width >= 1 && width <= MAX_CLIP_CHANNELS)) {
    throw new UserError(`The width must be a whole number of channels from 1 to ${MAX_CLIP_CHANNELS}`);
  }
  const clipped = snip(new Float64Array(source.counts), width);
  const variances = yield* variancesOf(source);
  let made: Pick<Spectrum, 'counts' | 'errors'> = { counts: clipped, errors: null };
  if (variances) {
    const blurred = (values: Float64Array): Float64Array => averaged(averaged(values, 2 * width), 2 * width);
    const level = blurred(clipped);
    let { bias, scatter } = yield* trials(
      level,
      source.errors === 'counting' ? level : blurred(snip(variances, width)),
      width,
    );
    // With few counts the clipped level understates their variance, so the trials are run again on the mended one.
    if (source.errors === 'counting') {
      const mended = level.map((value, index) => value - (bias[index] ?? 0));
      ({ bias, scatter } = yield* trials(mended, mended, width));
    }
    const least = source.errors === 'counting' ? 0 : -Infinity;
    made = { counts: clipped.map((value, index) => Math.max(least, value - (bias[index] ?? 0))), errors: scatter };
  }
  return described({ ...source, ...made }, name, `continuum (SNIP, ${width} channels)`);
}

export const continuum = atOnce(findingContinuum);

function snip(counts: Float64Array, width: number): Float64Array {
  let values = averaged(counts, Math.ceil(width / 6));
  const step = Math.ceil(width / MAX_PASSES);
  // A window that narrows leaves a smoother result than one that widens.
  for (let reach = width; reach >= 1; reach -= step) {
    const next = values.slice();
    for (let index = reach; index < values.length - reach; index++) {
      const chord = ((values[index - reach] ?? 0) + (values[index + reach] ?? 0)) / 2;
      if (chord < (next[index] ?? 0)) next[index] = chord;
    }
    values = next;
  }
  return values;
}

/** The mean over `reach` channels on each side, or as many as there are on both. */
function averaged(values: Float64Array, reach: number): Float64Array {
  const sumOver = runningSum(values);
  return values.map((_, index) => {
    const half = Math.min(reach, index, values.length - 1 - index);
    return sumOver(index - half, 2 * half + 1) / (2 * half + 1);
  });
}

function* trials(
  level: Float64Array,
  variances: Float64Array,
  width: number,
): Work<Record<'bias' | 'scatter', Float64Array>> {
  const random = new Random(1);
  const [means, squares] = [new Float64Array(level.length), new Float64Array(level.length)];
  const quiet = snip(level, width);
  for (let trial = 0; trial < TRIALS; trial++) {
    yield;
    // Uniform noise of unit variance will do, since the averaging makes it normal.
    const noisy = level.map(
      (value, index) => value + random.between(-1, 1) * Math.sqrt(3 * Math.max(0, variances[index] ?? 0)),
    );
    snip(noisy, width).forEach((value, index) => {
      const shift = value - (quiet[index] ?? 0);
      means[index] = (means[index] ?? 0) + shift / TRIALS;
      squares[index] = (squares[index] ?? 0) + shift ** 2 / TRIALS;
    });
  }
  const spread = squares.map((square, index) => ((square - (means[index] ?? 0) ** 2) * TRIALS) / (TRIALS - 1));
  return { bias: averaged(means, width), scatter: averaged(spread, width).map((each) => Math.sqrt(Math.max(0, each))) };
}
