// The part of a spectrum that can hold peaks, and how well each channel is known.
import { UserError } from '../../common/errors.js';
import type { Spectrum } from '../../spectra/items.js';

/** `first` and `last` are the indexes of the live part, and `origin` is the channel number of index 0. */
export interface Channels {
  counts: Float64Array;
  variances: Float64Array;
  poisson: boolean;
  origin: number;
  first: number;
  last: number;
}

/** Analysers keep the live and real time there. */
const TIME_CHANNELS = 2;
/** Under this many counts a channel, a run of zeros may be chance. */
const BUSY_LEVEL = 4;
const NOISE_BLOCK = 64;

function middleOf(values: Float64Array): number {
  return values.toSorted()[values.length >> 1] ?? 0;
}

export function runningSum(values: Float64Array): (from: number, length: number) => number {
  const sums = new Float64Array(values.length + 1);
  for (let index = 0; index < values.length; index++) sums[index + 1] = (sums[index] ?? 0) + (values[index] ?? 0);
  return (from, length) => (sums[from + length] ?? 0) - (sums[from] ?? 0);
}

/** For a spectrum with no errors: the scatter between neighbours, which few peaks disturb. */
function variancesFromScatter(counts: Float64Array): Float64Array {
  const bends = counts.map((count, index) =>
    Math.abs(2 * count - (counts[index - 1] ?? count) - (counts[index + 1] ?? count)),
  );
  const variances = new Float64Array(counts.length);
  for (let from = 0; from < counts.length; from += NOISE_BLOCK) {
    const typical = middleOf(bends.subarray(Math.max(0, from - NOISE_BLOCK), from + 2 * NOISE_BLOCK));
    // The median size of a normal deviate is 0.6745, and a second difference has six times a channel's variance.
    variances.fill((typical / 0.6745) ** 2 / 6, from, from + NOISE_BLOCK);
  }
  return variances;
}

/** How many of these channels lie under a discriminator's threshold, or on its rise. */
function deadChannels(counts: Float64Array): number {
  const stretch = Math.max(24, counts.length >> 6);
  const levelAfter = (index: number): number => middleOf(counts.subarray(index, index + stretch));
  const start = counts.findIndex((count) => count >= BUSY_LEVEL);
  const level = levelAfter(start);
  // A continuum that fades away, or a peak on an empty stretch, is no threshold.
  if (start < 0 || Math.min(level, levelAfter(start + stretch)) < BUSY_LEVEL) return 0;
  if (middleOf(counts.subarray(Math.max(0, start - stretch), Math.max(1, start))) > level / 10) return 0;
  let index = counts.findIndex((count, at) => at >= start && count >= level / 2);
  while ((counts[index + 1] ?? 0) > (counts[index] ?? 0)) index++;
  return index;
}

export function liveChannels({ axes, counts: stored, errors }: Spectrum): Channels {
  const [axis] = axes;
  if (!axis || axes.length > 1) throw new UserError('Peaks are found in one dimension: SLICE the matrix first');
  const counts = Float64Array.from(stored).map((count) => (Number.isFinite(count) ? count : 0));
  const poisson = errors === 'counting';
  let variances: Float64Array = counts;
  if (!poisson) {
    variances = errors ? Float64Array.from(errors).map((error) => error ** 2) : variancesFromScatter(counts);
    // A channel with no error is an empty one, and is known no better than the emptiest of the rest.
    const least = variances.reduce((low, each) => (each > 0 && each < low ? each : low), Infinity);
    variances = variances.map((each) => (each > 0 && each < Infinity ? each : least < Infinity ? least : 1));
  }
  const skipped = Math.max(0, TIME_CHANNELS - Math.abs(axis.first));
  // The last channel often collects the overflow.
  const inner = counts.subarray(skipped, -1).map(Math.abs);
  const first = skipped + deadChannels(inner);
  const last = counts.length - 2 - deadChannels(inner.reverse());
  return { counts, variances, poisson, origin: axis.first, first, last };
}
