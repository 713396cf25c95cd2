// The channels of one fit.
import { clamp } from '../../common/collections.js';
import { extremesOf } from '../spectrum.js';
import type { Channels } from './channels.js';
import { addFeature, type Feature, FWHM_PER_SIGMA, REACH } from './profile.js';
import type { Shape } from './shape.js';

export interface Window {
  shape: Shape;
  poisson: boolean;
  first: number;
  length: number;
  /**
   * Counts times `scales`. No profile is exact, so the top of a strong peak must weigh less than its counts say, and
   * scaling counts and model alike does that within the Poisson likelihood.
   */
  observed: number[];
  scales: Float64Array;
  /** Of the observed values, for a spectrum that is not Poisson. */
  errors: number[];
  /** The sum of the neighbours, which are not fitted here. */
  fixed: Float64Array;
  /** Roughly, the continuum's counts and variance in a channel. */
  level: number;
  noise: number;
}

/** The part of a peak's counts in a channel that the profile may miss. It is more where peaks are coarsely binned. */
const roughnessOf = (fwhm: number): number => 0.003 + 0.001 / (fwhm / FWHM_PER_SIGMA) ** 4;

const lowQuartile = (values: Float64Array): number => values.toSorted()[values.length >> 2] ?? 0;

export function windowOn(
  channels: Channels,
  shape: Shape,
  from: number,
  to: number,
  neighbours: readonly Feature[] = [],
): Window {
  const first = clamp(Math.floor(from), channels.first, channels.last);
  const length = clamp(Math.ceil(to), first, channels.last) - first + 1;
  const counts = channels.counts.subarray(first, first + length);
  const variances = channels.variances.subarray(first, first + length);
  const [floor, roughness] = [extremesOf(counts).low, roughnessOf(shape.fwhmAt(first))];
  const scales = counts.map((count, point) => 1 / (1 + (roughness * (count - floor)) ** 2 / (variances[point] || 1)));
  const fixed = new Float64Array(length);
  for (const neighbour of neighbours) {
    const { position, fwhm } = neighbour;
    const reaches = position + REACH.high * fwhm > first && position - REACH.low * fwhm < first + length;
    if (reaches) addFeature(neighbour, first, length, fixed);
  }
  const [observed, errors]: [number[], number[]] = [[], []];
  scales.forEach((scale, point) => {
    observed.push(scale * (counts[point] ?? 0));
    errors.push(Math.sqrt(scale * (variances[point] ?? 0)));
  });
  const [level, noise] = [lowQuartile(counts), lowQuartile(variances)];
  return { shape, poisson: channels.poisson, first, length, observed, scales, errors, fixed, level, noise };
}
