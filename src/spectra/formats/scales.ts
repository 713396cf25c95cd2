// Calibrations from what files give besides coefficients: deviation pairs, and the energy of every channel or edge.
import { at } from '../../common/collections.js';
import { areInOrder, fromOrigin, inKev, MAX_DEVIATIONS, sumAt } from '../calibration.js';
import type { Calibration } from '../items.js';
import { smoothScale } from './fit.js';

export const MAX_DEVIATION_PAIRS = 100;

/** A calibration, with what the user should know about it. */
export interface Reading {
  calibration: Calibration | null;
  comments: string[];
}

export const uncalibrated = (why: string): Reading => ({ calibration: null, comments: [`Uncalibrated: ${why}.`] });

/** In keV if the unit is one of energy. */
export function scaleOf(coefficients: number[], unit: string, rest: Partial<Calibration> = {}): Calibration {
  const calibration: Calibration = { form: 'polynomial', coefficients, covariance: null, unit, ...rest };
  return inKev(calibration) ?? calibration;
}

/** For a format whose channel numbers are this much higher than egam's. The arithmetic's noise is left out. */
export function renumbered(calibration: Calibration, by: number): Calibration {
  const { coefficients } = fromOrigin(calibration, by);
  const size = Math.abs(calibration.coefficients[1] ?? 0);
  const tidied = coefficients.map((term, power) =>
    power === 0 && Math.abs(term) < 1e-14 * size ? 0 : Number(term.toPrecision(15)),
  );
  return { ...calibration, coefficients: tidied };
}

/** Pairs of a true energy and the polynomial's shortfall there, in keV. Without them the polynomial is wrong too. */
export function withPairs(calibration: Calibration | null, pairs: readonly [number, number][]): Reading {
  if (!calibration || pairs.every(([, offset]) => offset === 0)) return { calibration, comments: [] };
  const distinct = [...new Map(pairs.map((pair) => [String(pair), pair])).values()].sort(([a], [b]) => a - b);
  // A lone pair is taken to start from no deviation at no energy.
  const deviations: [number, number][] = distinct.length === 1 ? [[0, 0], ...distinct] : distinct;
  if (pairs.length <= MAX_DEVIATION_PAIRS && pairs.flat().every(Number.isFinite) && areInOrder(deviations)) {
    return { calibration: { ...calibration, deviations, joined: 'spline' }, comments: [] };
  }
  const polynomial = `The polynomial that they correct is ${calibration.coefficients.join()}`;
  return uncalibrated(
    `the deviation pairs do not give a rising curve, or there are more than ${MAX_DEVIATION_PAIRS} of them. ${polynomial}`,
  );
}

/**
 * The calibration that has these energies at these channels: a polynomial if one follows them, and otherwise a table.
 * Undefined unless they rise.
 */
export function scaleThrough(
  energies: Float64Array,
  channels: Float64Array,
  unit: string,
  pointsPerDegree?: number,
): Calibration | undefined {
  const smooth = smoothScale(energies, channels, pointsPerDegree);
  if (smooth?.isExact) return scaleOf(smooth.coefficients, unit);
  const last = energies.length - 1;
  const slope = (from: number, to: number): number =>
    (at(energies, to) - at(energies, from)) / (at(channels, to) - at(channels, from));
  if (last < 1 || energies.some((_, index) => index > 0 && !(slope(index - 1, index) > 0))) {
    return smooth && scaleOf(smooth.coefficients, unit);
  }
  const coefficients = smooth?.coefficients ?? [at(energies, 0) - slope(0, last) * at(channels, 0), slope(0, last)];
  const bendsAt = (index: number): boolean =>
    index === 0 || index === last || Math.abs(slope(index - 1, index) / slope(index, index + 1) - 1) > 1e-9;
  const deviations = Array.from(energies.keys())
    .filter((index) => smooth ?? bendsAt(index))
    .map((index): [number, number] => [
      at(energies, index),
      at(energies, index) - sumAt(coefficients, at(channels, index)),
    ]);
  if (deviations.length > MAX_DEVIATIONS || !areInOrder(deviations)) return smooth && scaleOf(coefficients, unit);
  return scaleOf(coefficients, unit, { deviations, joined: 'lines' });
}

/** From the edge below each channel, and perhaps the one above the last. */
export function scaleOfEdges(edges: Float64Array, unit: string, first = 0): Calibration | undefined {
  const places = edges.map((_, index) => first + index - 0.5);
  return scaleThrough(edges, places, unit);
}
