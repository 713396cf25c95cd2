// The smoothest natural spline that keeps close enough to some points.
import { at, dotProduct } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { curvaturesOf, naturalSpline } from '../../spectra/natural-spline.js';
import { type LinearFit, solveLinear } from './linear-fit.js';

/** Logarithms of x and of the efficiency, and the error of the second. */
export interface LogPoint {
  x: number;
  y: number;
  error: number;
}

export interface SplineFit extends LinearFit {
  knots: number[];
  /** How many parameters the curve has in effect, from 2 for a straight line to the number of knots. */
  parameters: number;
}

const MAX_KNOTS = 24;
/** Points this close, as the two lines of a doublet are, share a knot. */
const MIN_KNOT_GAP = 0.005;
const STIFFNESS_DECADES = { low: -10, high: 12 };
const HALVINGS = 24;

/** Its chi-squared is at most `smoothness` for each point. With 0 it goes through them, and with much it is straight. */
export function smoothingSpline(points: readonly LogPoint[], smoothness: number): SplineFit {
  const knots = knotsFor(points.map(({ x }) => x));
  const units = knots.map((_, one) => knots.map((__, each) => Number(each === one)));
  const rows = points.map(({ x, error }) => units.map((unit) => naturalSpline(knots, unit, x) / error));
  const targets = points.map(({ y, error }) => y / error);
  // The curvature is linear between knots, so two Gauss points give the integral of its square exactly.
  const curvatures = units.map((unit) => curvaturesOf(knots, unit));
  const bending = knots
    .slice(1)
    .flatMap((knot, piece) =>
      [0.5 - 12 ** -0.5, 0.5 + 12 ** -0.5].map((t) =>
        curvatures.map(
          (each) => Math.sqrt((knot - at(knots, piece)) / 2) * ((1 - t) * at(each, piece) + t * at(each, piece + 1)),
        ),
      ),
    );
  const fitWith = (decades: number): LinearFit | null =>
    solveLinear(
      [...rows, ...bending.map((row) => row.map((entry) => entry * 10 ** (decades / 2)))],
      [...targets, ...bending.map(() => 0)],
    );
  const isClose = (fit: LinearFit | null): boolean =>
    fit !== null &&
    rows.reduce((sum, row, index) => sum + (dotProduct(row, fit.values) - at(targets, index)) ** 2, 0) <=
      smoothness * points.length;

  let { low, high } = STIFFNESS_DECADES;
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    if (isClose(fitWith(middle))) low = middle;
    else high = middle;
  }
  const fit = fitWith(low);
  if (!fit) throw new UserError('The points do not determine an efficiency curve');
  const parameters = rows.reduce(
    (sum, row) =>
      sum +
      dotProduct(
        row,
        fit.covariance.map((each) => dotProduct(each, row)),
      ),
    0,
  );
  return { ...fit, knots, parameters };
}

/** At the points, or at an even choice of them if they are many. */
function knotsFor(xs: readonly number[]): number[] {
  const apart: number[] = [];
  for (const x of xs.toSorted((a, b) => a - b)) if (x - (apart.at(-1) ?? -Infinity) >= MIN_KNOT_GAP) apart.push(x);
  if (apart.length < 2) throw new UserError('An efficiency needs points at two or more different energies or channels');
  const count = Math.min(apart.length, MAX_KNOTS);
  return Array.from({ length: count }, (_, knot) => at(apart, Math.round((knot * (apart.length - 1)) / (count - 1))));
}
