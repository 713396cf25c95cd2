import { at } from '../../common/collections.js';
import { extremesOf } from '../spectrum.js';

interface Fit {
  /** Lowest first. */
  coefficients: number[];
  worstMiss: number;
  rmsMiss: number;
}

const MAX_DEGREE = 5;
/** With fewer points for each degree, a polynomial would pass through any table. */
const POINTS_PER_DEGREE = 8;

/**
 * Least-squares polynomials of degree 1, 2, ... in turn, by Forsythe's orthogonal recurrence.
 * It needs no matrix, so a long table is cheap and no heavy library is loaded to read a file.
 */
function* fits(x: ArrayLike<number>, y: ArrayLike<number>, highestDegree: number): Generator<Fit, void> {
  const misses = Float64Array.from(y);
  let coefficients: number[] = [];
  let before = { values: new Float64Array(y.length), terms: [0], norm: 1 };
  let basis = { values: new Float64Array(y.length).fill(1), terms: [1] };
  for (let degree = 0; degree <= highestDegree; degree++) {
    const { values, terms } = basis;
    const norm = values.reduce((sum, value) => sum + value * value, 0);
    if (!(norm > 0)) return;
    const weight = values.reduce((sum, value, index) => sum + value * at(misses, index), 0) / norm;
    values.forEach((value, index) => (misses[index] = at(misses, index) - weight * value));
    coefficients = terms.map((term, power) => (coefficients[power] ?? 0) + weight * term);
    const { low, high } = extremesOf(misses);
    const rmsMiss = Math.sqrt(misses.reduce((sum, miss) => sum + miss * miss, 0) / misses.length);
    if (degree > 0) yield { coefficients, worstMiss: Math.max(high, -low), rmsMiss };
    const centre = values.reduce((sum, value, index) => sum + value * value * at(x, index), 0) / norm;
    const back = norm / before.norm;
    basis = {
      values: values.map((value, index) => (at(x, index) - centre) * value - back * at(before.values, index)),
      terms: [0, ...terms].map(
        (raised, power) => raised - centre * (terms[power] ?? 0) - back * (before.terms[power] ?? 0),
      ),
    };
    before = { values, terms, norm };
  }
}

/** Undefined unless there are two different x. */
export function straightLine(x: readonly number[], y: readonly number[]): number[] | undefined {
  return new Set(x).size < 2 ? undefined : [...fits(x, y, 1)][0]?.coefficients;
}

/** The simplest polynomial that gives these rising energies for channels from `first` on, if there is one. */
export function smoothScale(
  energies: Float64Array,
  first = 0,
  pointsPerDegree = POINTS_PER_DEGREE,
): number[] | undefined {
  const { length } = energies;
  const span = length < 2 ? 0 : at(energies, length - 1) - at(energies, 0);
  if (!(span > 0)) return undefined;
  const channels = energies.map((_, index) => first + index);
  const highestDegree = Math.min(MAX_DEGREE, Math.max(1, Math.floor(length / pointsPerDegree)));
  const candidates = [...fits(channels, energies, highestDegree)];
  const leastMiss = Math.min(...candidates.map(({ rmsMiss }) => rmsMiss));
  const fit = candidates.find(({ rmsMiss }) => rmsMiss <= Math.max(1.2 * leastMiss, 1e-12 * span));
  if (!fit || fit.worstMiss > Math.max((0.1 * span) / (length - 1), roundingOf(energies))) return undefined;
  // The arithmetic leaves noise in the last digits, which would show as 0.49999999999 or 3e-14.
  const last = first + length - 1;
  return fit.coefficients.map((coefficient, power) =>
    Math.abs(coefficient * last ** power) < 1e-11 * span ? 0 : Number(coefficient.toPrecision(11)),
  );
}

/** How far printing to few decimals may have moved a value. Steps that are nearly all equal show a gap instead. */
function roundingOf(energies: Float64Array): number {
  const isMultiple = (value: number, unit: number): boolean => Math.abs(value / unit - Math.round(value / unit)) < 1e-6;
  const unit = [1, 0.1, 0.01, 0.001].find((candidate) => energies.every((energy) => isMultiple(energy, candidate)));
  if (unit === undefined || energies.length < 4 * POINTS_PER_DEGREE) return 0;
  const steps = energies.subarray(1).map((energy, index) => Math.round((energy - at(energies, index)) / unit));
  const usual = at(steps.toSorted(), steps.length >> 1);
  const unusual = steps.filter((step) => step !== usual).length;
  return unusual < 4 ? 0 : 0.6 * unit;
}
