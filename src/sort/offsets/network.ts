// One offset for each channel of a set, by weighted least squares on the peaks of its pairs.
import { at, median, sumOf } from '../../common/collections.js';
import type { Link } from './near-pairs.js';

const ROBUST_ROUNDS = 5;
/** In standard deviations, once those have been scaled to the scatter of all the links. */
const OUTLIER = 5;
/** The median of the size of a normal deviate. */
const MEDIAN_DEVIATE = 0.6745;
/** An outlier keeps this much of its weight, in case a channel has nothing else. */
const OUTLIER_WEIGHT = 1e-6;

interface Offset {
  offset: number;
  variance: number;
  pairs: number;
}

export interface Solved {
  /** By channel. The reference has 0. */
  offsets: Map<number, Offset>;
  outliers: Link[];
}

/** The links join all the members. `start` has rough offsets, so that only small corrections are solved for. */
export function solveNetwork(
  members: readonly number[],
  reference: number,
  links: readonly Link[],
  start: ArrayLike<number>,
): Solved {
  const order = [...members.filter((member) => member !== reference), reference];
  const places = new Map(order.map((member, place) => [member, place]));
  const rows = links.map(({ base, late, peak }) => ({
    base: places.get(base) ?? 0,
    late: places.get(late) ?? 0,
    value: peak.position - (at(start, late) - at(start, base)),
    error: peak.error,
  }));
  const freedom = links.length - (members.length - 1);
  // Equal weights at first, so that one sharp peak in the wrong place, as from crosstalk, is outvoted.
  let fit = fitted(rows, order.length, () => 1);
  const sizeOf = (row: Row): number => Math.abs(row.value - at(fit.values, row.late) + at(fit.values, row.base));
  const usual = median(rows.map(({ error }) => error)) ?? 1;
  let outliers = new Set<Row>();
  if (freedom > 0) {
    for (let round = 0; round < ROBUST_ROUNDS; round++) {
      const power = round < 2 ? 1 : 2;
      fit = fitted(rows, order.length, (row) => Math.max(OUTLIER_WEIGHT, Math.min(1, usual / sizeOf(row)) ** power));
    }
    const pullOf = (row: Row): number => sizeOf(row) / Math.hypot(row.error, usual);
    const scatter = Math.max(1, (median(rows.map(pullOf)) ?? 0) / MEDIAN_DEVIATE);
    // A peak that is off by a small part of its width shows walk, and is no mistake.
    outliers = new Set(
      rows.filter((row, index) => pullOf(row) > OUTLIER * scatter && sizeOf(row) > at(links, index).peak.width / 8),
    );
  }
  fit = fitted(rows, order.length, (row) =>
    outliers.has(row) ? OUTLIER_WEIGHT / Math.max(row.error, usual) ** 2 : row.error ** -2,
  );
  const chi2 = sumOf(rows.map((row) => (outliers.has(row) ? 0 : (sizeOf(row) / row.error) ** 2)));
  const dof = Math.max(1, freedom - outliers.size);
  // The errors grow only if the links disagree by more than chance allows.
  const scale = chi2 > dof + 4 * Math.sqrt(2 * dof) ? chi2 / dof : 1;
  const pairs = order.map(() => 0);
  for (const [index, row] of rows.entries()) {
    if (outliers.has(row)) continue;
    for (const place of [row.base, row.late]) pairs[place] = at(pairs, place) + at(links, index).peak.pairs;
  }
  const solutionOf = (member: number, place: number): Offset => ({
    offset: at(start, member) - at(start, reference) + at(fit.values, place),
    variance: scale * at(fit.variances, place),
    pairs: at(pairs, place),
  });
  return {
    offsets: new Map(order.map((member, place) => [member, solutionOf(member, place)])),
    outliers: links.filter((_, index) => outliers.has(at(rows, index))),
  };
}

interface Row {
  base: number;
  late: number;
  value: number;
  error: number;
}

/** The last of the values is held at 0. */
function fitted(
  rows: readonly Row[],
  count: number,
  weightOf: (row: Row) => number,
): { values: number[]; variances: number[] } {
  const matrix = Array.from({ length: count }, () => new Float64Array(count));
  const sums = new Float64Array(count);
  const add = (to: Float64Array, place: number, amount: number): void => void (to[place] = at(to, place) + amount);
  for (const row of rows) {
    const [{ base, late, value }, weight] = [row, weightOf(row)];
    add(at(matrix, base), base, weight);
    add(at(matrix, late), late, weight);
    add(at(matrix, base), late, -weight);
    add(at(matrix, late), base, -weight);
    add(sums, late, weight * value);
    add(sums, base, -weight * value);
  }
  const inverse = matrix.slice(0, -1).map((line) => line.subarray(0, -1));
  invert(inverse);
  return {
    values: [...inverse.map((line) => line.reduce((sum, entry, place) => sum + entry * at(sums, place), 0)), 0],
    variances: [...inverse.map((line, place) => at(line, place)), 0],
  };
}

/** In place, by Gauss and Jordan. The matrix is positive definite, so it needs no pivoting. */
function invert(matrix: readonly Float64Array[]): void {
  for (const [place, pivotLine] of matrix.entries()) {
    const pivot = at(pivotLine, place);
    pivotLine[place] = 1;
    pivotLine.forEach((entry, column) => (pivotLine[column] = entry / pivot));
    for (const line of matrix) {
      const factor = line[place] ?? 0;
      if (line === pivotLine || factor === 0) continue;
      line[place] = 0;
      for (let column = 0; column < line.length; column++)
        line[column] = (line[column] ?? 0) - factor * (pivotLine[column] ?? 0);
    }
  }
}
