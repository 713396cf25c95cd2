// The sums of a matrix's rows and columns, in one pass.
import { at } from '../../common/collections.js';
import type { Counts, Spectrum } from '../../spectra/items.js';
import { inRows, type Work } from '../../spectra/turns.js';

type OnEachAxis = [x: Float64Array, y: Float64Array];

export interface MatrixSums {
  counts: OnEachAxis;
  /** Null if the matrix has no errors. */
  variances: OnEachAxis | null;
  isSymmetric: boolean;
  /** Whether a pair of equal energies went into its channel twice, which doubles that channel's variance. */
  hasDoubledDiagonal: boolean;
}

/** Adds a row to the sums of the columns, and gives its own sum. */
function addRow(values: Counts, from: number, columns: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < columns.length; index++) {
    const value = values[from + index] ?? 0;
    columns[index] = (columns[index] ?? 0) + value;
    sum += value;
  }
  return sum;
}

function* summing(values: Counts, width: number, height: number, isSquared = false): Work<OnEachAxis> {
  const [x, y, squares] = [new Float64Array(width), new Float64Array(height), new Float64Array(width)];
  yield* inRows(height, width, (row) => {
    for (let index = 0; isSquared && index < width; index++) squares[index] = (values[row * width + index] ?? 0) ** 2;
    y[row] = isSquared ? addRow(squares, 0, x) : addRow(values, row * width, x);
  });
  return [x, y];
}

export function* summingMatrix({ axes, counts, errors }: Spectrum): Work<MatrixSums> {
  const [width, height] = [at(axes, 0).length, at(axes, 1).length];
  const sums = yield* summing(counts, width, height);
  const variances = errors === 'counting' ? sums : errors && (yield* summing(errors, width, height, true));
  const [x, y] = sums;
  // Counts that were sorted in any other way do not give the same projection twice.
  const isSymmetric = width === height && x.every((sum, index) => Math.abs(sum - at(y, index)) <= 1e-9 * Math.abs(sum));
  const hasDoubledDiagonal =
    isSymmetric && (errors !== 'counting' || x.every((_, index) => at(counts, index * (width + 1)) % 2 === 0));
  return { counts: sums, variances, isSymmetric, hasDoubledDiagonal };
}
