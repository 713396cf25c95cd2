// What a detector records for one gamma ray. Everything here is counted in indexes of the spectrum's channels.
import { clamp } from '../../common/collections.js';
import type { ChannelRange } from '../../spectra/items.js';
import type { Work } from '../../spectra/turns.js';
import { erfc } from '../fitting/error-function.js';

/** The full-energy peak reaches this many standard deviations each way. */
export const PEAK_REACH = 3.3;
/** Where on its flanks the step under it is measured, if its standard deviation is at least so many channels. */
const [INNER_SIGMAS, MIN_SIGMA_FOR_SLOPE] = [1.75, 1.5];

/** Some neighbouring channels, from the index `start` on. */
export interface Band {
  start: number;
  values: Float64Array;
}

/** A `channel` is that of the gamma ray's own energy, where its full-energy peak lies. */
export interface Response {
  /** The channels for which the response is known. */
  known: ChannelRange;
  /** The standard deviation of each channel's peak. */
  sigmas: Float64Array;
  /** The area of each channel's peak. */
  peakAreas: Float64Array;
  peakOf: (channel: number) => Band;
  /** Fills `into` with all that is not the peak, and gives the index from which the rest is zero and left unwritten. */
  restOf: (channel: number, into: Float64Array) => number;
  /** For a response whose entries have independent errors: the variance that they give to each folded channel. */
  foldedVariances?: (amounts: Float64Array, channel: number, into: Float64Array) => void;
  /**
   * For one whose errors are shared between channels: how each independent standard error changes the counts that some
   * amounts give. Both are in cells, whose edges are `bounds`.
   */
  foldedShifts?: (amounts: Float64Array, bounds: readonly number[]) => Work<Float64Array[]>;
}

/**
 * The standard deviation of a peak, from where its upper side falls to half height. That side has no tail or continuum.
 * A peak that lies in one channel gives 0.
 */
export function sigmaFromUpperSide(values: ArrayLike<number>, centre: number): number {
  const first = Math.round(centre);
  let height = values[first] ?? 0;
  let [area, end] = [height * (first + 0.5 - centre), first + 1];
  // Areas are less noisy than single channels, so the width comes from the point that has 68% of this side below it.
  for (; end < values.length && (end - centre) * height < 3 * area + height; end++) {
    area += values[end] ?? 0;
    height = Math.max(height, area / (end + 0.5 - centre));
  }
  if (!(area > 0)) return 0;
  let [wanted, place] = [0.6827 * area, centre];
  for (let index = first; index < end; index++) {
    const [level, width] = [values[index] ?? 0, index + 0.5 - place];
    if (level * width >= wanted) {
      place += wanted / level;
      break;
    }
    [wanted, place] = [wanted - level * width, index + 0.5];
  }
  // The counts are taken to be level within a channel, which adds two twelfths to the variance.
  return Math.sqrt(Math.max(0, (place - centre) ** 2 - 1 / 6));
}

/** The height of the step that would make a peak as much higher on its lower flank than on its upper one. */
function asymmetryOf(all: ArrayLike<number>, centre: number, sigma: number): number {
  const valueAt = (place: number): number => {
    const index = Math.floor(place);
    return (all[index] ?? 0) * (index + 1 - place) + (all[index + 1] ?? 0) * (place - index);
  };
  let [excess, steps] = [0, 0];
  for (let away = (INNER_SIGMAS - 0.5) * sigma; away <= (INNER_SIGMAS + 0.5) * sigma; away++) {
    excess += valueAt(centre - away) - valueAt(centre + away);
    steps += 1 - erfc(away / sigma / Math.SQRT2);
  }
  return excess / steps;
}

/**
 * Takes off a peak the continuum that runs on under its lower half, as a step with the peak's own width. What is left
 * has the area that a fit would give it. `all` is the whole row, and `centre` and `sigma` are in its indexes.
 */
export function withoutStep({ start, values }: Band, all: ArrayLike<number>, centre: number, sigma: number): Band {
  const side = Math.min(start, Math.max(1, Math.round(sigma / 2)));
  let sum = 0;
  for (let index = start - side; index < start; index++) sum += all[index] ?? 0;
  // A peak that lies in one channel has no room for a step.
  const level = sum > 0 ? (sum / side) * Math.min(1, sigma) : 0;
  if (level === 0) return { start, values };
  // In a scintillator the Compton edge falls away towards the peak, so the step is lower close in than beside it.
  const inner = sigma < MIN_SIGMA_FOR_SLOPE ? level : clamp(asymmetryOf(all, centre, sigma), 0, level);
  const stepAt = (index: number): number => {
    const away = (centre - index) / sigma;
    const height = inner + (level - inner) * clamp((away - INNER_SIGMAS) / (PEAK_REACH + 0.25 - INNER_SIGMAS), 0, 1);
    return (height * erfc(-away / Math.SQRT2)) / 2;
  };
  return { start, values: values.map((value, index) => Math.max(Math.min(0, value), value - stepAt(start + index))) };
}
