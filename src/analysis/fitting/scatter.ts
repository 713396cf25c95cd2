// The noise of a spectrum that came with no errors, from the scatter between neighbouring channels.
import { median, sumOf } from '../../common/collections.js';
import type { ChannelRange, Counts } from '../../spectra/items.js';

/** The variance of a channel is the floor plus the gain times its expected value. */
export interface LocalNoise {
  floor: number;
  gain: number;
}

/** Of the square of a normal deviate: its median, and its mean where it is under 9. */
const [MEDIAN_SQUARE, CLIPPED_MEAN] = [0.4549, 0.9733];
/** A simulation with no noise at all is taken to be as good as a spectrum with this many counts in its highest channel. */
const MOST_COUNTS = 1e7;
/** In channels on each side. The gain holds over a whole spectrum, but the floor changes with its continuum. */
const [GAIN_REACH, FLOOR_REACH] = [512, 128];
/** Of a channel of a gate that has not been scaled, in counts. */
const GATE_VARIANCE = { low: 0.1, usual: 1000, high: 1e6 };
/** By these factors smoothed values scatter more in pairs than singly, and at most in sixteens than in eights. */
const SMOOTHED = { pairs: 2.5, levelled: 5, leastChannels: 256 };

/** The mean of the squares of some deviates, without the few that peaks have made large. */
function clippedMean(squares: readonly number[]): number {
  let mean = (median(squares) ?? 0) / MEDIAN_SQUARE;
  for (let round = 0; round < 3; round++) {
    const kept = squares.filter((square) => square <= 9 * mean);
    mean = sumOf(kept) / (kept.length || 1) / CLIPPED_MEAN;
  }
  return mean;
}

/** For each three neighbours that are not all zero: their mean, and the variance that their second difference shows. */
function triplesOf(values: ArrayLike<number>): { level: number; variance: number }[] {
  const triples = [];
  for (let index = 2; index < values.length; index++) {
    const [left, middle, right] = [values[index - 2] ?? 0, values[index - 1] ?? 0, values[index] ?? 0];
    if (left === 0 && middle === 0 && right === 0) continue;
    triples.push({ level: (left + middle + right) / 3, variance: (left - 2 * middle + right) ** 2 / 6 });
  }
  return triples;
}

/** What one count is worth in values that are not negative, if they are scaled counts. */
function unitFromScatter(values: ArrayLike<number>): number {
  return clippedMean(triplesOf(values).map(({ level, variance }) => variance / level));
}

/** The same for sparse values of mixed sizes, where the many small ones would otherwise outvote the large. */
export function unitInBlocks(values: Float64Array, size: number): number {
  const triples = triplesOf(values);
  const units = Array.from({ length: Math.ceil(triples.length / size) }, (_, block) => {
    const own = triples.slice(block * size, (block + 1) * size);
    return sumOf(own.map(({ variance }) => variance)) / sumOf(own.map(({ level }) => level));
  });
  return median(units) ?? 0;
}

/**
 * How many times more the sums of many channels scatter than single channels would suggest. It is 1 unless the values
 * have been smoothed. In a curve with no noise at all the figure never stops growing, and that is not smoothing.
 */
function smoothingOf(values: readonly number[]): number {
  const scatterIn = (size: number): number => {
    const sums = Array.from({ length: Math.floor(values.length / size) }, (_, block) =>
      sumOf(values.slice(block * size, (block + 1) * size)),
    );
    return clippedMean(triplesOf(sums).map(({ variance }) => variance)) / size;
  };
  if (values.length < SMOOTHED.leastChannels) return 1;
  const single = scatterIn(1);
  if (!(single > 0 && scatterIn(2) > SMOOTHED.pairs * single)) return 1;
  const [eights, sixteens] = [scatterIn(8), scatterIn(16)];
  return sixteens < SMOOTHED.levelled * eights ? Math.max(1, sixteens / single) : 1;
}

const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 0.05;

/** For some indexes of the values. The live time helps with rates. */
export function noiseFromScatter(values: Counts, { first, last }: ChannelRange, liveTimeS: number | null): LocalNoise {
  const about = (reach: number): number[] => [...values.subarray(Math.max(0, first - reach), last + reach + 1)];
  const [wide, near] = [about(GAIN_REACH), about(FLOOR_REACH)];
  const leastGain = wide.reduce((most, value) => Math.max(most, Math.abs(value)), 0) / MOST_COUNTS || 1;
  const isRate = liveTimeS !== null && liveTimeS > 1 && wide.every((value) => isWhole(value * liveTimeS));
  const rateGain = isRate && wide.some((value) => !isWhole(value)) ? 1 / liveTimeS : 0;
  if (wide.every((value) => value >= 0)) {
    const unit = unitFromScatter(wide) * smoothingOf(wide);
    // Counts that were shared between channels, to match gains, scatter less than their sums do.
    const gain = unit > 0.1 && unit < 1.2 ? 1 : unit > rateGain / 10 && unit < 1.3 * rateGain ? rateGain : unit;
    return { floor: 0, gain: Math.max(gain, leastGain) };
  }
  const triples = triplesOf(near);
  const variance =
    (smoothingOf(wide) * (clippedMean(triples.map((each) => each.variance)) * triples.length)) /
    Math.max(1, near.length - 2);
  // What a count is worth cannot be seen in a difference of spectra. It is less than the noise, and it is 1 unless the
  // noise is far from what any gate has.
  const worth =
    variance < GATE_VARIANCE.low
      ? Infinity
      : variance > GATE_VARIANCE.high
        ? Math.sqrt(variance / GATE_VARIANCE.usual)
        : 1;
  const gain = Math.max(leastGain, Math.min(rateGain || worth, Math.sqrt(variance)));
  return { floor: Math.max(variance - gain * Math.max(0, median(near) ?? 0), variance / 4), gain };
}
