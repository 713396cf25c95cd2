// Normal equations in which some unknowns may be free to take any value. Matrices are square, and stored row by row.
import { at } from '../../common/collections.js';
import { dotProduct } from '../fitting/triangular.js';

/** An unknown is held if the earlier ones explain all but this part of it. */
export const MIN_PIVOT = 1e-9;

/** Cholesky's factors of the unknowns that the equations determine. */
export class Factors {
  /** The unknowns that are solved for. The others are held at zero. */
  readonly free: number[] = [];
  readonly #triangle: Float64Array;

  constructor(
    matrix: Float64Array,
    private readonly size: number,
  ) {
    const [triangle, { free }] = [(this.#triangle = new Float64Array(size * size)), this];
    for (let unknown = 0; unknown < size; unknown++) {
      const [own, row] = [matrix[unknown * (size + 1)] ?? 0, free.length * size];
      if (!(own > 0)) continue;
      for (let column = 0; column < free.length; column++) {
        const known = dotProduct(triangle, row, triangle, column * size, column);
        triangle[row + column] =
          ((matrix[unknown * size + (free[column] ?? 0)] ?? 0) - known) / (triangle[column * (size + 1)] ?? 1);
      }
      const left = own - dotProduct(triangle, row, triangle, row, free.length);
      if (!(left > MIN_PIVOT * own)) continue;
      triangle[row + free.length] = Math.sqrt(left);
      free.push(unknown);
    }
  }

  #forward(values: ArrayLike<number>): Float64Array {
    const [triangle, { free, size }] = [this.#triangle, this];
    const half = new Float64Array(free.length);
    for (let row = 0; row < half.length; row++)
      half[row] =
        ((values[free[row] ?? 0] ?? 0) - dotProduct(triangle, row * size, half, 0, row)) /
        (triangle[row * (size + 1)] ?? 1);
    return half;
  }

  /** v' A⁻¹ v, which is the variance of a result that has these slopes. */
  varianceOf(slopes: ArrayLike<number>): number {
    const half = this.#forward(slopes);
    return dotProduct(half, 0, half, 0, half.length);
  }

  solve(values: ArrayLike<number>): Float64Array {
    const [triangle, { free, size }] = [this.#triangle, this];
    const [half, solution] = [this.#forward(values), new Float64Array(size)];
    for (let row = half.length - 1; row >= 0; row--) {
      const value = (solution[at(free, row)] = at(half, row) / at(triangle, row * (size + 1)));
      for (let column = 0; column < row; column++)
        half[column] = (half[column] ?? 0) - value * (triangle[row * size + column] ?? 0);
    }
    return solution;
  }
}

/** Lets one unknown take its best value whatever the others are, and changes the equations of those before `end` to suit. */
export function eliminate(matrix: Float64Array, right: Float64Array, unknown: number, end: number): void {
  const size = right.length;
  const [own, pivot] = [unknown * size, at(matrix, unknown * (size + 1))];
  for (let row = 0; row < end; row++) {
    const factor = (matrix[own + row] ?? 0) / pivot;
    if (factor === 0 || row === unknown) continue;
    right[row] = (right[row] ?? 0) - factor * (right[unknown] ?? 0);
    for (let column = 0; column < end; column++)
      matrix[row * size + column] = (matrix[row * size + column] ?? 0) - factor * (matrix[own + column] ?? 0);
  }
}
