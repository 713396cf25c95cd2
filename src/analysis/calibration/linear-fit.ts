import { Matrix, SingularValueDecomposition } from 'ml-matrix';

export interface LinearFit {
  values: number[];
  covariance: number[][];
}

/** Least squares on rows that have been divided by their errors. Null if they do not fix every value. */
export function solveLinear(rows: readonly number[][], targets: readonly number[]): LinearFit | null {
  const design = new Matrix(rows);
  if (design.rows < design.columns) return null;
  // With columns of one length, the test of rank does not depend on units.
  const lengths = Array.from({ length: design.columns }, (_, column) => Math.hypot(...design.getColumn(column)));
  if (!lengths.every((length) => length > 0 && length < Infinity)) return null;
  const svd = new SingularValueDecomposition(design.divRowVector(lengths));
  if (!(svd.condition < 1e12)) return null;
  const root = svd.rightSingularVectors.clone().divRowVector(svd.diagonal).divColumnVector(lengths);
  const values = root.mmul(svd.leftSingularVectors.transpose().mmul(Matrix.columnVector(targets)));
  return { values: values.to1DArray(), covariance: root.mmul(root.transpose()).to2DArray() };
}

export const scaledBy = (matrix: readonly number[][], factor: number): number[][] =>
  matrix.map((row) => row.map((entry) => entry * factor));
