// Linear least squares for many terms that each cover a few channels, at a cost in proportion to their number.
import { at } from '../../common/collections.js';
import { dotProduct } from '../fitting/triangular.js';

/** How the model changes with one parameter, from the index `start` on. */
export interface Term {
  start: number;
  slopes: Float64Array;
}

/** Asks that the steps of some neighbouring terms, times their factors, add up to `wanted`. */
export interface Restraint {
  terms: readonly Term[];
  factors: readonly number[];
  wanted: number;
  error: number;
}

/** Keeps a term that the others can imitate from taking a wild step. */
const DAMPING = 1e-7;

const endOf = ({ start, slopes }: Term): number => start + slopes.length;

/** The step of each term that best takes away the residuals. */
export function bestSteps(
  given: readonly Term[],
  restraints: readonly Restraint[],
  residuals: Float64Array,
  weights: Float64Array,
): Map<Term, number> {
  const terms = given.toSorted((a, b) => endOf(a) - endOf(b));
  const places = new Map(terms.map((term, place) => [term, place]));
  // Each row of the normal matrix is kept from the first term that it meets, up to the diagonal.
  const firsts = terms.map(({ start }, place) => {
    while (place > 0 && endOf(at(terms, place - 1)) > start) place--;
    return place;
  });
  const tied = restraints.map((restraint) => restraint.terms.map((term) => places.get(term) ?? 0));
  for (const some of tied) for (const place of some) firsts[place] = Math.min(at(firsts, place), ...some);
  const offsets: number[] = [];
  let size = 0;
  firsts.forEach((first, place) => {
    offsets.push(size - first);
    size += place - first + 1;
  });
  const [normal, steps] = [new Float64Array(size), new Float64Array(terms.length)];
  const weighted = new Float64Array(residuals.length);
  terms.forEach((term, row) => {
    const { start, slopes } = term;
    for (let index = 0; index < slopes.length; index++)
      weighted[start + index] = (slopes[index] ?? 0) * (weights[start + index] ?? 0);
    steps[row] = dotProduct(weighted, start, residuals, start, slopes.length);
    for (let column = at(firsts, row), offset = at(offsets, row); column <= row; column++) {
      const other = at(terms, column);
      const from = Math.max(start, other.start);
      normal[offset + column] = dotProduct(
        weighted,
        from,
        other.slopes,
        from - other.start,
        Math.max(0, endOf(other) - from),
      );
    }
  });
  restraints.forEach(({ factors, wanted, error }, index) => {
    const some = at(tied, index);
    some.forEach((row, one) => {
      const factor = at(factors, one) / error ** 2;
      steps[row] = (steps[row] ?? 0) + factor * wanted;
      some.forEach((column, other) => {
        const entry = at(offsets, row) + column;
        if (column <= row) normal[entry] = (normal[entry] ?? 0) + factor * at(factors, other);
      });
    });
  });
  solveByCholesky(normal, firsts, offsets, steps);
  return new Map(terms.map((term, place) => [term, steps[place] ?? 0]));
}

function solveByCholesky(normal: Float64Array, firsts: number[], offsets: number[], values: Float64Array): void {
  for (let row = 0; row < values.length; row++) {
    const first = firsts[row] ?? 0;
    const offset = offsets[row] ?? 0;
    for (let column = first; column <= row; column++) {
      const from = Math.max(first, firsts[column] ?? 0);
      const above = offsets[column] ?? 0;
      const entry = normal[offset + column] ?? 0;
      const left = entry - dotProduct(normal, offset + from, normal, above + from, column - from);
      normal[offset + column] =
        column < row ? left / (normal[above + column] ?? 1) : Math.sqrt(Math.max(0, left) + DAMPING * entry) || 1;
    }
    const known = dotProduct(normal, offset + first, values, first, row - first);
    values[row] = ((values[row] ?? 0) - known) / (normal[offset + row] ?? 1);
  }
  for (let row = values.length - 1; row >= 0; row--) {
    const offset = offsets[row] ?? 0;
    const value = (values[row] = (values[row] ?? 0) / (normal[offset + row] ?? 1));
    for (let column = firsts[row] ?? 0; column < row; column++)
      values[column] = (values[column] ?? 0) - value * (normal[offset + column] ?? 0);
  }
}
