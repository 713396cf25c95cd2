// The channels of one fit.
import { clamp } from '../../common/collections.js';
import { extremesOf } from '../../spectra/spectrum.js';
import type { Noise } from '../fitting/likelihood.js';
import type { Grid } from '../fitting/peak-shape.js';
import type { Channels } from './channels.js';
import { addFeature, type Feature, REACH } from './feature.js';
import type { Shape } from './shape.js';

export interface Window extends Grid {
  shape: Shape;
  poisson: boolean;
  last: number;
  /**
   * Counts times `scales`. No profile is exact, so the top of a strong peak must weigh less than its counts say, and
   * scaling counts and model alike does that within the Poisson likelihood.
   */
  observed: number[];
  scales: Float64Array;
  /** Of the observed values. */
  pointNoise: Noise;
  /** The sum of the neighbours, which are not fitted here. */
  fixed: Float64Array;
  /** Roughly, the continuum's counts and variance at a point. */
  level: number;
  noise: number;
}

const lowQuartile = (values: Float64Array): number => values.toSorted()[values.length >> 2] ?? 0;

/** Finer channels than this tell almost nothing more, so they are summed. */
const MIN_POINTS_PER_FWHM = 2.7;

function binned(values: Float64Array, { first, points, bin }: Grid): Float64Array {
  const sums = new Float64Array(points);
  for (let offset = 0; offset < points * bin; offset++) {
    const point = Math.floor(offset / bin);
    sums[point] = (sums[point] ?? 0) + (values[first + offset] ?? 0);
  }
  return sums;
}

export function windowOn(
  channels: Channels,
  shape: Shape,
  from: number,
  to: number,
  neighbours: readonly Feature[] = [],
): Window {
  const first = clamp(Math.floor(from), channels.first, channels.last);
  const length = clamp(Math.ceil(to), first, channels.last) - first + 1;
  const fwhm = shape.fwhmAt(first);
  const bin = clamp(Math.floor(fwhm / MIN_POINTS_PER_FWHM), 1, length);
  const grid = { first, points: Math.floor(length / bin), bin };
  const last = first + grid.points * bin - 1;
  const [counts, variances] = [binned(channels.counts, grid), binned(channels.variances, grid)];
  const floor = extremesOf(counts).low;
  const scales = counts.map((count, point) => {
    const added = (shape.roughness * (count - floor)) ** 2 / (variances[point] || 1);
    return added < 0.02 ? 1 : 1 / (1 + added);
  });
  const fixed = new Float64Array(grid.points);
  for (const neighbour of neighbours) {
    const [low, high] = [
      neighbour.position - REACH.low * neighbour.fwhm,
      neighbour.position + REACH.high * neighbour.fwhm,
    ];
    if (high > first && low < last) addFeature(neighbour, grid, fixed);
  }
  // Steps above the window only lift it all, and that is left to the continuum.
  const lift = extremesOf(fixed).low;
  fixed.forEach((value, point) => (fixed[point] = value - lift));
  const [observed, floors, gains]: [number[], number[], number[]] = [[], [], []];
  const summedFloors = binned(channels.floors, grid);
  scales.forEach((scale, point) => {
    observed.push(scale * (counts[point] ?? 0));
    floors.push(scale * (summedFloors[point] ?? 0));
    gains.push(channels.gains[first + point * bin] ?? 0);
  });
  const [level, noise] = [lowQuartile(counts), lowQuartile(variances)];
  return {
    shape,
    poisson: channels.poisson,
    first,
    last,
    points: grid.points,
    bin,
    observed,
    scales,
    pointNoise: { floors, gains },
    fixed,
    level,
    noise,
  };
}

/** The same window for a shape that is taken to be exact, so that every count has its full weight. */
export function unscaled(window: Window, channels: Channels): Window {
  const pointNoise = { ...window.pointNoise, floors: binned(channels.floors, window) };
  return { ...window, observed: [...binned(channels.counts, window)], scales: window.scales.map(() => 1), pointNoise };
}
