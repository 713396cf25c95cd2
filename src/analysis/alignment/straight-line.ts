// A straight line through points that may scatter by more than their errors, and of which some may be wrong.
import { at, median, sumOf } from '../../common/collections.js';

export interface LinePoint {
  x: number;
  y: number;
  error: number;
  /** Any scatter beyond the errors is taken to be in proportion to this. */
  spread: number;
}

export interface StraightLine {
  intercept: number;
  slope: number;
  /** Of the intercept and the slope. */
  covariance: number[][];
}

export interface ScatteredLine<P> extends StraightLine {
  /** All but the outliers. */
  kept: P[];
  /** The part of each point's spread that was added to its error. */
  scatter: number;
  /** With the points' own errors. */
  chi2: number;
  dof: number;
}

const OUTLIER_PULL = 3.5;
/** The median of a normal deviate's size. */
const MEDIAN_PULL = 0.6745;

export const missOf = ({ intercept, slope }: StraightLine, { x, y }: Pick<LinePoint, 'x' | 'y'>): number =>
  y - intercept - slope * x;

export const errorWith = ({ error, spread }: LinePoint, scatter: number): number => Math.hypot(error, scatter * spread);

/** With `throughZero` the intercept is held at 0. The result is not finite if the points do not fix a line. */
export function fitLine(points: readonly LinePoint[], scatter = 0, throughZero = false): StraightLine {
  const weights = points.map((point) => errorWith(point, scatter) ** -2);
  const total = (of: (point: LinePoint) => number): number =>
    sumOf(points.map((point, index) => at(weights, index) * of(point)));
  const weight = sumOf(weights);
  const [meanX, meanY] = throughZero ? [0, 0] : [total(({ x }) => x) / weight, total(({ y }) => y) / weight];
  const squares = total(({ x }) => (x - meanX) ** 2);
  const slope = total(({ x, y }) => (x - meanX) * (y - meanY)) / squares;
  return {
    intercept: meanY - slope * meanX,
    slope,
    covariance: [
      [throughZero ? 0 : 1 / weight + meanX ** 2 / squares, -meanX / squares],
      [-meanX / squares, 1 / squares],
    ],
  };
}

/** The least scatter at which the pulls are no longer too large. */
function scatterFor(
  points: readonly LinePoint[],
  throughZero: boolean,
  areTooLarge: (pulls: number[]) => boolean,
): number {
  const needsMore = (scatter: number): boolean => {
    const line = fitLine(points, scatter, throughZero);
    return areTooLarge(points.map((point) => Math.abs(missOf(line, point)) / errorWith(point, scatter)));
  };
  if (!needsMore(0)) return 0;
  let [low, high] = [1e-5, 1e3];
  while (high > 1.01 * low) {
    const middle = Math.sqrt(low * high);
    if (needsMore(middle)) low = middle;
    else high = middle;
  }
  return high;
}

/**
 * The errors grow until chi-squared equals its degrees of freedom. A point is an outlier if the others put the line far
 * from it, by both their own scatter and `leastScatter`.
 */
export function fitScatteredLine<P extends LinePoint>(
  points: readonly P[],
  leastScatter: number,
  throughZero = false,
): ScatteredLine<P> {
  const parameters = throughZero ? 1 : 2;
  let kept = [...points];
  while (kept.length > parameters + 2 && kept.length > (2 / 3) * points.length) {
    const usual = scatterFor(kept, throughZero, (pulls) => (median(pulls) ?? 0) > MEDIAN_PULL);
    const scatter = Math.max(usual, leastScatter);
    const line = fitLine(kept, scatter, throughZero);
    const [[ofIntercept = 0, cross = 0] = [], [, ofSlope = 0] = []] = line.covariance;
    const pulls = kept.map((point) => {
      // A point draws the line towards itself, which makes its miss smaller.
      const variance = errorWith(point, scatter) ** 2 - (ofIntercept + point.x * (2 * cross + point.x * ofSlope));
      return variance > 1e-6 * point.error ** 2 ? Math.abs(missOf(line, point)) / Math.sqrt(variance) : 0;
    });
    const worst = Math.max(...pulls);
    if (!(worst > OUTLIER_PULL)) break;
    kept = kept.toSpliced(pulls.indexOf(worst), 1);
  }
  const dof = kept.length - parameters;
  const scatter = dof > 0 ? scatterFor(kept, throughZero, (pulls) => sumOf(pulls.map((pull) => pull ** 2)) > dof) : 0;
  const plain = fitLine(kept, 0, throughZero);
  const chi2 = sumOf(kept.map((point) => (missOf(plain, point) / point.error) ** 2));
  return { ...fitLine(kept, scatter, throughZero), kept, scatter, chi2, dof };
}
