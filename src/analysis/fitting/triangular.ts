// Linear least squares by QR or Cholesky, in place, since it is the inner loop of every fit. Matrices are stored column by column.

/**
 * Modified Gram-Schmidt on `count` columns and a right-hand side that follows them, which makes it as stable as
 * Householder's method. The columns become Q. `triangle` takes R and then Q'b, in columns of `count`.
 */
export function factorise(columns: Float64Array, rows: number, count: number, triangle: Float64Array): void {
  triangle.fill(0);
  for (let pivot = 0; pivot < count; pivot++) {
    const own = pivot * rows;
    const norm = Math.sqrt(dotProduct(columns, own, columns, own, rows));
    const inverse = norm > 0 ? 1 / norm : 0;
    triangle[pivot * count + pivot] = norm;
    for (let row = own; row < own + rows; row++) columns[row] = (columns[row] ?? 0) * inverse;
    for (let later = pivot + 1; later <= count; later++) {
      const other = later * rows;
      const overlap = dotProduct(columns, own, columns, other, rows);
      triangle[later * count + pivot] = overlap;
      if (overlap === 0) continue;
      for (let row = 0; row < rows; row++) {
        columns[other + row] = (columns[other + row] ?? 0) - overlap * (columns[own + row] ?? 0);
      }
    }
  }
}

export function dotProduct(a: Float64Array, aStart: number, b: Float64Array, bStart: number, length: number): number {
  let sum = 0;
  for (let index = 0; index < length; index++) sum += (a[aStart + index] ?? 0) * (b[bStart + index] ?? 0);
  return sum;
}

/** Below this share of a column that the earlier ones leave unexplained, squaring the problem loses too many digits. */
const MIN_PIVOT = 1e-4;

/** The same triangle by Cholesky's method, in half the time. False, with the columns untouched, if QR is needed. */
export function factoriseSquare(columns: Float64Array, rows: number, count: number, triangle: Float64Array): boolean {
  triangle.fill(0);
  for (let column = 0; column <= count; column++) {
    const own = column * count;
    for (let row = 0; row <= column && row < count; row++) {
      const product = dotProduct(columns, row * rows, columns, column * rows, rows);
      const rest = product - dotProduct(triangle, row * count, triangle, own, row);
      if (row === column && !(rest > MIN_PIVOT * product)) return false;
      triangle[own + row] = row === column ? Math.sqrt(rest) : rest / (triangle[row * count + row] ?? 0);
    }
  }
  return true;
}

/** Solves R x = Q'b, as `factorise` left them. An unknown with no column is zero. */
export function backSubstitute(triangle: Float64Array, count: number, solution: Float64Array): void {
  for (let row = count - 1; row >= 0; row--) {
    let rest = triangle[count * count + row] ?? 0;
    for (let later = row + 1; later < count; later++) {
      rest -= (triangle[later * count + row] ?? 0) * (solution[later] ?? 0);
    }
    const diagonal = triangle[row * count + row] ?? 0;
    solution[row] = diagonal > 0 ? rest / diagonal : 0;
  }
}

/** The inverse of R'R. */
export function inverseOfSquare(triangle: Float64Array, count: number): number[][] {
  const inverse: number[][] = [];
  for (let row = 0; row < count; row++) inverse.push(new Array<number>(count).fill(0));
  const column = new Array<number>(count).fill(0);
  for (let last = 0; last < count; last++) {
    for (let row = last; row >= 0; row--) {
      let rest = Number(row === last);
      for (let later = row + 1; later <= last; later++) {
        rest -= (triangle[later * count + row] ?? 0) * (column[later] ?? 0);
      }
      column[row] = rest / (triangle[row * count + row] ?? 0);
    }
    for (let row = 0; row <= last; row++) {
      const sums = inverse[row] ?? [];
      for (let other = 0; other <= last; other++) {
        sums[other] = (sums[other] ?? 0) + (column[row] ?? 0) * (column[other] ?? 0);
      }
    }
  }
  return inverse;
}
