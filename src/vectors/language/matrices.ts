// Arithmetic on vectors and matrices.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { negative, product, quotient, sum } from '../algebra/arithmetic.js';
import { power } from '../algebra/functions.js';
import { asDivisor, cannotTell, sideOfNumber } from '../algebra/numeric.js';
import { isZero, ONE, type Scalar, whole } from '../algebra/scalar.js';
import {
  asMatrix,
  asScalar,
  asWhole,
  isList,
  isMatrix,
  isScalar,
  isVector,
  mapScalars,
  type Matrix,
  shapeOf,
  type Value,
  type Vector,
} from './values.js';

/** Minors are remembered, and there are two to this power of them. */
const MAX_SQUARE = 12;

export const transposed = (matrix: Matrix): Matrix =>
  at(matrix, 0).map((_, column) => matrix.map((row) => at(row, column)));
export const dot = (a: Vector, b: Vector): Scalar => sum(a.map((each, index) => product(each, at(b, index))));
export const identity = (size: number): Matrix =>
  Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => whole(Number(row === column))));

export function added(a: Value, b: Value): Value {
  if (isScalar(a) && isScalar(b)) return sum([a, b]);
  if (isList(a) && isList(b) && a.length === b.length && isMatrix(a) === isMatrix(b))
    return a.map((each, index) => added(each, at(b, index)));
  throw new UserError(`Cannot add ${shapeOf(a)} and ${shapeOf(b)}`);
}

/** Of two vectors it is the dot product, as in Derive. */
export function multiplied(a: Value, b: Value): Value {
  if (isScalar(a) && typeof b !== 'boolean') return mapScalars(b, (each) => product(a, each));
  if (isScalar(b) && typeof a !== 'boolean') return mapScalars(a, (each) => product(each, b));
  const [rows, columns] = [
    isVector(a) ? [a] : isMatrix(a) ? a : [],
    isVector(b) ? [b] : isMatrix(b) ? transposed(b) : [],
  ];
  if (!rows[0] || rows[0].length !== columns[0]?.length)
    throw new UserError(`Cannot multiply ${shapeOf(a)} by ${shapeOf(b)}`);
  const all = rows
    .map((row) => columns.map((column) => dot(row, column)))
    .map((row) => (isVector(b) ? at(row, 0) : row));
  return isVector(a) ? at(all, 0) : all;
}

export function asSquare(value: Value | undefined): Matrix {
  const matrix = asMatrix(value);
  if (matrix.length !== matrix[0]?.length) throw new UserError(`Expected a square matrix, not ${shapeOf(value)}`);
  return matrix;
}

/** By minors, which needs no division and so makes no fractions of symbols. */
export function determinant(matrix: Matrix): Scalar {
  if (matrix.length > MAX_SQUARE) throw new UserError(`A determinant can have ${MAX_SQUARE} rows`);
  const known = new Map<string, Scalar>();
  function minor(columns: readonly number[]): Scalar {
    const row = matrix[matrix.length - columns.length];
    if (!row) return ONE;
    const value =
      known.get(columns.join()) ??
      sum(
        columns.map((column, place) =>
          product(whole((-1) ** place), at(row, column), minor(columns.toSpliced(place, 1))),
        ),
      );
    known.set(columns.join(), value);
    return value;
  }
  return minor(matrix.map((_, index) => index));
}

function inverse(matrix: Matrix): Matrix {
  const size = determinant(matrix);
  if (isZero(size)) throw new UserError('The matrix is singular');
  if (sideOfNumber(size) === 0) throw cannotTell('whether the matrix is singular');
  asDivisor(size);
  const cofactor = (row: number, column: number): Scalar => {
    const minor = determinant(matrix.toSpliced(row, 1).map((each) => each.toSpliced(column, 1)));
    return (row + column) % 2 === 0 ? minor : negative(minor);
  };
  return matrix.map((_, row) => matrix.map((_, column) => quotient(cofactor(column, row), size)));
}

export function raisedTo(base: Value, exponent: Value): Value {
  if (isScalar(base)) return power(base, asScalar(exponent));
  if (isVector(base)) return asWhole(exponent, 'the power of a vector', 1, 2) === 2 ? dot(base, base) : base;
  const [matrix, times] = [asSquare(base), asWhole(exponent, 'the power of a matrix', -100, 100)];
  const factor = times < 0 ? inverse(matrix) : matrix;
  return Array.from({ length: Math.abs(times) }).reduce<Value>(
    (result) => multiplied(result, factor),
    identity(matrix.length),
  );
}
