// The part of a spectrum that can hold peaks, and how well each channel is known.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Spectrum } from '../../spectra/items.js';
import { type ChannelNoise, noiseIn } from '../fitting/noise.js';

/** `first` and `last` are the indexes of the live part, and `origin` is the channel number of index 0. */
export interface Channels extends ChannelNoise {
  /** The spectrum's values over `unit`, which makes them of the size of counts whatever their scale. */
  counts: Float64Array;
  unit: number;
  variances: Float64Array;
  /** Whether they are counts, with no noise but their own. */
  poisson: boolean;
  origin: number;
  first: number;
  last: number;
}

/** Analysers keep the live and real time there. */
const TIME_CHANNELS = 2;
/** Under this many counts a channel, a run of zeros may be chance. */
const BUSY_LEVEL = 4;
/** A rise to this many times the level, over this many channels, is the side of a peak. */
const [LINE_OVER_LEVEL, MIN_LINE_RISE] = [3, 3];
/** The variance that values are scaled to if they are not counts at all. */
const USUAL_VARIANCE = 100;

function middleOf(values: Float64Array): number {
  return values.toSorted()[values.length >> 1] ?? 0;
}

/** How many of these channels lie under a discriminator's threshold, or on its rise. */
function deadChannels(counts: Float64Array, isFromTop = false): number {
  const stretch = Math.max(24, counts.length >> 6);
  const levelAfter = (index: number): number => middleOf(counts.subarray(index, index + stretch));
  const start = counts.findIndex((count) => count >= BUSY_LEVEL);
  const level = levelAfter(start);
  // A continuum that fades away, or a peak on an empty stretch, is no threshold.
  if (start < 0 || Math.min(level, levelAfter(start + stretch)) < BUSY_LEVEL) return 0;
  if (middleOf(counts.subarray(Math.max(0, start - stretch), Math.max(1, start))) > level / 10) return 0;
  let index = counts.findIndex((count, at) => at >= start && count >= level / 2);
  while ((counts[index + 1] ?? 0) > (counts[index] ?? 0)) index++;
  // Above a source's highest line there is next to nothing. An upper threshold or an overflow rises at once.
  const isLine = at(counts, index) > LINE_OVER_LEVEL * level && index - start >= MIN_LINE_RISE;
  return isFromTop && isLine ? 0 : index;
}

type Values = Omit<Channels, 'origin' | 'first' | 'last'>;

/** Counts are their own variances. */
function asCounted(spectrum: Spectrum): Values {
  const counts = new Float64Array(spectrum.counts);
  const noise = noiseIn(spectrum, { first: 0, last: counts.length - 1 });
  return { counts, unit: 1, variances: counts.slice(), ...noise, poisson: true };
}

function rescaled(spectrum: Spectrum): Values {
  const values = Float64Array.from(spectrum.counts).map((count) => (Number.isFinite(count) ? count : 0));
  const noise = noiseIn({ ...spectrum, counts: values }, { first: 0, last: values.length - 1 });
  const unit = Math.max(middleOf(noise.gains), Math.sqrt(middleOf(noise.floors) / USUAL_VARIANCE));
  const [counts, gains] = [values.map((value) => value / unit), noise.gains.map((gain) => gain / unit)];
  const floors = noise.floors.map((floor) => floor / unit ** 2);
  const variances = floors.map((floor, index) => floor + at(gains, index) * Math.max(0, at(counts, index)));
  return { counts, unit, variances, floors, gains, poisson: floors.every((floor) => floor < 0.01) };
}

export function liveChannels(spectrum: Spectrum): Channels {
  const [axis] = spectrum.axes;
  if (!axis || spectrum.axes.length > 1)
    throw new UserError('Peaks are found in one dimension: SLICE the matrix first');
  const { counts, unit, variances, floors, gains, poisson } =
    spectrum.errors === 'counting' ? asCounted(spectrum) : rescaled(spectrum);
  const skipped = Math.max(0, TIME_CHANNELS - Math.abs(axis.first));
  // The last channel often collects the overflow.
  const inner = (poisson ? counts : variances).slice(skipped, -1);
  const first = skipped + deadChannels(inner);
  const last = counts.length - 2 - deadChannels(inner.reverse(), true);
  return { counts, unit, variances, floors, gains, poisson, origin: axis.first, first, last };
}
