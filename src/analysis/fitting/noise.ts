// How the variance of each channel follows what it is expected to hold. A scaled or subtracted channel's own error is
// low when its count is, so weighing by that error would pull every fit down by about one count a channel.
import { at, clamp, dotProduct, runningSum } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import type { Noise } from './likelihood.js';
import { noiseFromScatter, unitInBlocks } from './scatter.js';

export interface ChannelNoise extends Noise {
  floors: Float64Array;
  gains: Float64Array;
}

/** A floor is averaged over neighbours until it rests on this many counts, or reaches this far each way. */
const [ENOUGH_COUNTS, MAX_REACH] = [50, 128];
const [SCATTER_BLOCK, MIN_EXACT] = [64, 3];

/**
 * Errors that come from counts rise and fall with the noise, which shows the gain even where no line stands out. It comes
 * out too low if what was subtracted was noisy too.
 */
function leastGainOf(values: Float64Array, variances: Float64Array): number {
  const bendsIn = (all: Float64Array): number[] =>
    Array.from(all, (each, index) => 2 * each - (all[index - 1] ?? each) - (all[index + 1] ?? each));
  const bends = bendsIn(values);
  return dotProduct(bends, bendsIn(variances)) / dotProduct(bends, bends) || 0;
}

/**
 * The slope of variance against value. Each value's neighbours stand in for it, so that only real rises count and not
 * noise. It is never so steep that a floor would be negative.
 */
function gainOf(values: Float64Array, variances: Float64Array): number {
  const ratios = values.map((value, index) => (value > 0 ? at(variances, index) / value : Infinity));
  const most = ratios.reduce((least, ratio) => Math.min(least, ratio), Infinity);
  if (most === Infinity) return 0;
  if (values.every((value, index) => at(variances, index) <= 1.02 * most * value)) return most;
  // Channels from which nothing was subtracted show the gain exactly.
  if (ratios.filter((ratio) => ratio < most * (1 + 1e-5)).length >= MIN_EXACT) return most;
  const beside = values.map((_, index) => (values[index - 1] ?? 0) + (values[index + 1] ?? 0));
  const mean = beside.reduce((sum, each) => sum + each, 0) / beside.length;
  const along = (all: Float64Array): number =>
    all.reduce((sum, each, index) => sum + each * (at(beside, index) - mean), 0);
  const chance = Math.sqrt(variances.reduce((sum, each, index) => sum + each * (at(beside, index) - mean) ** 2, 0));
  const slope = along(values) > 4 * chance ? along(variances) / along(values) : 0;
  return clamp(Math.max(slope, leastGainOf(values, variances)), 0, most);
}

/** Each floor from its neighbours alone, so that it is independent of its own channel, unless it plainly differs. */
function fromNeighbours(floors: Float64Array): Float64Array {
  const [unit, sumOver] = [unitInBlocks(floors, SCATTER_BLOCK), runningSum(floors)];
  return floors.map((own, index) => {
    for (let reach = 1; ; reach *= 2) {
      const [from, to] = [Math.max(0, index - reach), Math.min(floors.length, index + reach + 1)];
      const sum = Math.max(0, sumOver(from, to - from) - own);
      if (sum < ENOUGH_COUNTS * unit && reach < MAX_REACH) continue;
      const mean = sum / (to - from - 1);
      return (own - mean) ** 2 < 25 * unit * Math.max(own, mean) ? mean : own;
    }
  });
}

function fromErrors(values: Float64Array, variances: Float64Array): ChannelNoise {
  const least = variances.reduce((lowest, each) => (each > 0 ? Math.min(lowest, each) : lowest), Infinity);
  if (least === Infinity) throw new UserError('Every channel in the region has an error of zero');
  const gain = gainOf(values, variances);
  const floors = fromNeighbours(variances.map((each, index) => Math.max(0, each - gain * at(values, index))));
  // A channel with no variance at all would pin the fit to it.
  return { floors: gain > 0 ? floors : floors.map((floor) => floor || least), gains: values.map(() => gain) };
}

/** For some indexes of a spectrum's counts. */
export function noiseIn({ counts, errors, liveTimeS }: Spectrum, { first, last }: ChannelRange): ChannelNoise {
  const [floors, gains] = [new Float64Array(last - first + 1), new Float64Array(last - first + 1).fill(1)];
  if (errors === 'counting') return { floors, gains };
  if (errors === null) {
    for (let from = first; from <= last; from += SCATTER_BLOCK) {
      const { floor, gain } = noiseFromScatter(counts, { first: from, last: from + SCATTER_BLOCK - 1 }, liveTimeS);
      floors.fill(floor, from - first, from - first + SCATTER_BLOCK);
      gains.fill(gain, from - first, from - first + SCATTER_BLOCK);
    }
    return { floors, gains };
  }
  const [from, to] = [Math.max(0, first - MAX_REACH), last + MAX_REACH + 1];
  const variances = Float64Array.from(errors.subarray(from, to), (error) => error ** 2);
  const noise = fromErrors(Float64Array.from(counts.subarray(from, to)), variances);
  const cut = (all: Float64Array): Float64Array => all.subarray(first - from, last - from + 1);
  return { floors: cut(noise.floors), gains: cut(noise.gains) };
}
