// Least squares for parameters of which something is known beforehand, so that there may be more of them than of data.
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { at, dotProduct, sumOf } from '../../common/collections.js';

export interface Belief {
  values: number[];
  covariance: number[][];
}

export interface PriorFit extends Belief {
  /** Of the data about the fit. Their degrees of freedom are no whole number. */
  chi2: number;
  dof: number;
  /** By how many standard deviations these data lie, together, above what the others and the prior lead one to expect. */
  pullOf: (indexes: readonly number[]) => number;
}

const [MAX_STEPS, SETTLED, STEP] = [15, 0.02, 1e-3];

export const diagonal = (variances: readonly number[]): number[][] => Matrix.diag([...variances]).to2DArray();

export function joinedBeliefs(...parts: Belief[]): Belief {
  const values = parts.flatMap((part) => part.values);
  const covariance = Matrix.zeros(values.length, values.length);
  parts.reduce((first, part) => {
    if (part.values.length > 0) covariance.setSubMatrix(part.covariance, first, first);
    return first + part.values.length;
  }, 0);
  return { values, covariance: covariance.to2DArray() };
}

/** `missesAt` gives each datum less the model's value for it. */
export function fitWithPrior(
  prior: Belief,
  missesAt: (values: readonly number[]) => number[],
  variances: readonly number[],
  start = prior.values,
): PriorFit {
  const before = new Matrix(prior.covariance);
  for (let [values, step] = [start, 1]; ; step++) {
    const misses = missesAt(values);
    const slopes = new Matrix(
      values.map((value, index) =>
        missesAt(values.with(index, value + STEP)).map((miss, datum) => (at(misses, datum) - miss) / STEP),
      ),
    );
    const cross = before.mmul(slopes);
    const spread = slopes
      .transpose()
      .mmul(cross)
      .add(Matrix.diag([...variances]));
    const weights = new CholeskyDecomposition(spread.add(spread.transpose()).div(2)).solve(Matrix.eye(misses.length));
    const moved = values.map((value, index) => value - at(prior.values, index));
    const surprises = misses.map((miss, datum) => miss + dotProduct(slopes.getColumn(datum), moved));
    const weighted = weights.to2DArray().map((row) => dotProduct(row, surprises));
    const next = cross.to2DArray().map((row, index) => at(prior.values, index) + dotProduct(row, weighted));
    const covariance = before.clone().sub(cross.mmul(weights).mmul(cross.transpose())).to2DArray();
    const isSettled = next.every(
      (value, index) => (value - at(values, index)) ** 2 <= SETTLED ** 2 * at(at(covariance, index), index) + 1e-12,
    );
    values = next;
    if (!isSettled && step < MAX_STEPS) continue;
    return {
      ...{ values, covariance },
      chi2: sumOf(weighted.map((each, datum) => each ** 2 * at(variances, datum))),
      dof: sumOf(variances.map((variance, datum) => variance * weights.get(datum, datum))),
      pullOf: (indexes) =>
        sumOf(indexes.map((index) => at(weighted, index))) /
        Math.sqrt(sumOf(indexes.flatMap((row) => indexes.map((column) => weights.get(row, column))))),
    };
  }
}

/** Independent changes of one standard error each, that make up the errors of these parameters and all that follows from them. */
export function shiftsOf(covariance: readonly number[][], leading: number): number[][] {
  const left = new Matrix([...covariance]);
  return Array.from({ length: leading }, (_, index) => {
    const shift = left.getColumn(index).map((each) => each / Math.sqrt(Math.max(left.get(index, index), 1e-12)));
    left.sub(Matrix.columnVector(shift).mmul(Matrix.rowVector(shift)));
    return shift;
  });
}

/** The same for all the parameters, less the shifts that are dealt with apart. */
export function remainingShifts(covariance: readonly number[][], apart: readonly number[][]): number[][] {
  const left = new Matrix([...covariance]);
  for (const shift of apart) left.sub(Matrix.columnVector(shift).mmul(Matrix.rowVector(shift)));
  const { realEigenvalues: variances, eigenvectorMatrix: directions } = new EigenvalueDecomposition(left, {
    assumeSymmetric: true,
  });
  return variances.flatMap((variance, index) =>
    variance > 1e-7 ? [directions.getColumn(index).map((each) => each * Math.sqrt(variance))] : [],
  );
}
