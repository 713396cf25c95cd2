import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import { energyAt, gainAt } from '../../spectra/calibration.js';
import type { Calibration } from '../../spectra/items.js';
import { scaledBy, solveLinear } from './linear-fit.js';
import { type Point, usableErrors } from './points.js';

export interface EnergyFit {
  calibration: Calibration;
  order: number;
  /** Null if no point had an error. */
  chi2: number | null;
  dof: number;
  /** The fitted less the given energy, with the error of the point. */
  residuals: Measured[];
}

export const MAX_ORDER = 3;
const REWEIGHTINGS = 4;
/** What a further term must take from chi-squared: three standard errors, and two of the scatter that is left. */
const WORTH_A_TERM = { byErrors: 9, byScatter: 4 };

/**
 * Fits energy (y) against channel (x), with the error of each channel turned into energy by the slope.
 * The error matrix grows if the points scatter by more than their errors. Without `order`, it is the lowest that will do.
 */
export function fitEnergies(points: readonly Point[], order?: number, unit = 'keV'): EnergyFit {
  if (order !== undefined) return fitOfOrder(points, order, unit).fit;
  const places = new Set(points.map(({ x }) => x[0])).size;
  let best = fitOfOrder(points, 1, unit);
  // Two points are kept to spare, or any term would seem to be needed.
  for (let higher = 2; higher <= MAX_ORDER && places >= higher + 3; higher++) {
    const next = fitOfOrder(points, higher, unit);
    const scatter = next.squares / next.fit.dof;
    const variance = next.fit.chi2 === null ? scatter + 1e-18 : 1;
    const worth = Math.max(WORTH_A_TERM.byErrors * variance, WORTH_A_TERM.byScatter * scatter);
    if (best.squares - next.squares > worth * (higher - best.fit.order)) best = next;
  }
  return best.fit;
}

function fitOfOrder(points: readonly Point[], order: number, unit: string): { fit: EnergyFit; squares: number } {
  if (!(Number.isInteger(order) && order >= 1 && order <= MAX_ORDER)) {
    throw new UserError(`The order of a calibration must be from 1 to ${MAX_ORDER}`);
  }
  if (!points.every(({ x, y }) => [...x, ...y].every(Number.isFinite) && x[1] >= 0 && y[1] >= 0)) {
    throw new UserError('Every point needs finite values, and errors of zero or more');
  }
  const places = new Set(points.map(({ x }) => x[0])).size;
  if (places <= order) {
    throw new UserError(
      `Order ${order} needs points at ${order + 1} channels, and these are at ${counted(places, 'channel')}`,
    );
  }
  let errors: number[] | null = null;
  let calibration: Calibration = { form: 'polynomial', coefficients: [], covariance: null, unit };
  const sigma = (index: number): number => errors?.[index] ?? 1;
  for (let pass = 0; pass < REWEIGHTINGS; pass++) {
    if (pass > 0) errors = usableErrors(points.map(({ x, y }) => Math.hypot(y[1], x[1] * gainAt(calibration, x[0]))));
    const solved = solveLinear(
      points.map(({ x }, index) => Array.from({ length: order + 1 }, (_, power) => x[0] ** power / sigma(index))),
      points.map(({ y }, index) => y[0] / sigma(index)),
    );
    if (!solved) throw new UserError(`The points lie too close together to determine a calibration of order ${order}`);
    calibration = { ...calibration, coefficients: solved.values, covariance: solved.covariance };
  }
  const misses = points.map(({ x, y }) => energyAt(calibration, x[0]) - y[0]);
  const squares = misses.reduce((sum, miss, index) => sum + (miss / sigma(index)) ** 2, 0);
  const dof = points.length - order - 1;
  const scatter = dof > 0 ? squares / dof : null;
  const factor = errors ? Math.max(1, scatter ?? 1) : scatter;
  const covariance = factor === null ? null : scaledBy(calibration.covariance ?? [], factor);
  const residuals = misses.map((miss, index): Measured => [miss, errors ? at(errors, index) : Math.sqrt(scatter ?? 0)]);
  return {
    fit: { calibration: { ...calibration, covariance }, order, chi2: errors && squares, dof, residuals },
    squares,
  };
}
