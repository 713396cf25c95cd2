// What an expression can be: a scalar, a truth, or a list. A matrix is a list of rows.
import { UserError } from '../../common/errors.js';
import { difference } from '../algebra/arithmetic.js';
import { signOfNumber } from '../algebra/functions.js';
import { isNumber } from '../algebra/numeric.js';
import { nameOf, rationalOf, type Scalar } from '../algebra/scalar.js';
import { write } from '../algebra/write.js';

export type Value = Scalar | boolean | readonly Value[];
export type Vector = readonly Scalar[];
export type Matrix = readonly Vector[];

export const isList = (value: Value | undefined): value is readonly Value[] => Array.isArray(value);
export const isScalar = (value: Value | undefined): value is Scalar => typeof value === 'object' && !isList(value);
export const isVector = (value: Value | undefined): value is Vector => isList(value) && value.every(isScalar);

export function isMatrix(value: Value | undefined): value is Matrix {
  const [first] = isList(value) ? value : [];
  return (
    isList(value) &&
    isList(first) &&
    first.length > 0 &&
    value.every((row) => isVector(row) && row.length === first.length)
  );
}

export function shapeOf(value: Value | undefined): string {
  if (isMatrix(value)) return `a ${value.length}x${value[0]?.length ?? 0} matrix`;
  if (isList(value)) return `a ${isVector(value) ? 'vector' : 'list'} of ${value.length}`;
  return isScalar(value) ? 'a scalar' : 'a truth value';
}

function wrong(wanted: string, value: Value | undefined): never {
  throw new UserError(`Expected ${wanted}, not ${shapeOf(value)}`);
}

export const asScalar = (value: Value | undefined): Scalar => (isScalar(value) ? value : wrong('a scalar', value));
export const asList = (value: Value | undefined): readonly Value[] => (isList(value) ? value : wrong('a list', value));
export const asMatrix = (value: Value | undefined): Matrix => (isMatrix(value) ? value : wrong('a matrix', value));

/** A list, or a matrix of one row or one column. */
export function asVector(value: Value | undefined, length?: number): Vector {
  const isThin = isMatrix(value) && (value.length === 1 || value[0]?.length === 1);
  const vector = isThin ? value.flat() : value;
  return isVector(vector) && vector.length === (length ?? vector.length)
    ? vector
    : wrong(length ? `a vector of ${length}` : 'a vector', value);
}

export function asWhole(value: Value | undefined, what: string, low: number, high: number): number {
  const number = isScalar(value) ? rationalOf(value) : undefined;
  if (number?.under === 1n && number.over >= low && number.over <= high) return Number(number.over);
  throw new UserError(`Expected ${what} from ${low} to ${high}, not ${textOf(value ?? [])}`);
}

export function asName(value: Value | undefined): string {
  const name = isScalar(value) ? nameOf(value) : undefined;
  if (name !== undefined) return name;
  throw new UserError(`Expected a variable with no value, not ${textOf(value ?? [])}`);
}

export function asNames(value: Value | undefined): string[] {
  const names = asVector(value).map(asName);
  if (names.length === 0 || new Set(names).size < names.length)
    throw new UserError(`Expected distinct variables, not ${textOf(value ?? [])}`);
  return names;
}

export function mapScalars(value: Value, change: (scalar: Scalar) => Value): Value {
  return isList(value) ? value.map((each) => mapScalars(each, change)) : isScalar(value) ? change(value) : value;
}

export function scalarsOf(value: Value): Scalar[] {
  return isList(value) ? value.flatMap(scalarsOf) : isScalar(value) ? [value] : [];
}

export function areEqual(a: Value, b: Value | undefined): boolean {
  if (isList(a)) return isList(b) && a.length === b.length && a.every((each, index) => areEqual(each, b[index]));
  if (!isScalar(a) || !isScalar(b)) return a === b;
  const apart = difference(a, b);
  return isNumber(apart) && signOfNumber(apart, 'whether these are equal') === 0;
}

export function textWith(value: Value, ofScalar: (scalar: Scalar) => string): string {
  const row = (items: readonly Value[]): string => items.map((each) => textWith(each, ofScalar)).join(', ');
  if (isMatrix(value) && value.length > 1) return `[${value.map(row).join('; ')}]`;
  return isList(value) ? `[${row(value)}]` : isScalar(value) ? ofScalar(value) : value ? 'TRUE' : 'FALSE';
}

export const textOf = (value: Value): string => textWith(value, write);
