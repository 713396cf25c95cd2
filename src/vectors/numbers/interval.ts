// Arithmetic on intervals. Each result is rounded outwards, so the true value always lies within it.
import { UserError } from '../../common/errors.js';
import {
  absolute,
  compared,
  type Direction,
  doubled,
  DOWN,
  float,
  type Float,
  fromRational,
  higher,
  INFINITE,
  isInfinite,
  lower,
  multipliedBy,
  negated,
  orderOf,
  plus,
  reciprocal,
  toDouble,
  UP,
} from './float.js';
import type { Rational } from './rational.js';

export interface Interval {
  readonly low: Float;
  readonly high: Float;
}

/** A function's argument is certainly outside its domain, or a symbol has no value. */
export class NoRealValue extends UserError {}

/** Enough for a bound on an error. */
export const ROUGH_BITS = 32;

export const exactly = (x: Float): Interval => ({ low: x, high: x });
export const wholly = (value: number | bigint): Interval => exactly(float(value));
export const UNBOUNDED: Interval = { low: negated(INFINITE), high: INFINITE };
export const around = (radius: Float): Interval => ({ low: negated(radius), high: radius });
export const opposite = ({ low, high }: Interval): Interval => ({ low: negated(high), high: negated(low) });
export const isBounded = ({ low, high }: Interval): boolean => !isInfinite(low) && !isInfinite(high);
export const overlap = (a: Interval, b: Interval): boolean =>
  compared(a.low, b.high) <= 0 && compared(b.low, a.high) <= 0;
export const hull = (a: Interval, b: Interval): Interval => ({
  low: lower(a.low, b.low),
  high: higher(a.high, b.high),
});
export const timesTwoTo = ({ low, high }: Interval, power: number): Interval => ({
  low: doubled(low, power),
  high: doubled(high, power),
});

/** 0 if it holds zero. */
export const sideOf = ({ low, high }: Interval): number => (low.digits > 0n ? 1 : high.digits < 0n ? -1 : 0);
export const greatestSize = ({ low, high }: Interval): Float => higher(absolute(low), absolute(high));
export const leastSize = (x: Interval): Float =>
  sideOf(x) === 0 ? float(0) : lower(absolute(x.low), absolute(x.high));
export const sizesOf = (x: Interval): Interval => ({ low: leastSize(x), high: greatestSize(x) });
export const widthOf = ({ low, high }: Interval): Float => plus(high, negated(low), ROUGH_BITS, UP);
export const middleOf = ({ low, high }: Interval, bits = 128): Float => doubled(plus(low, high, bits, UP), -1);
export const nearestDouble = (x: Interval): number => toDouble(middleOf(x));

/** How many leading bits are known. */
export function knownBits(x: Interval): number {
  const width = widthOf(x);
  return width.digits === 0n ? Infinity : orderOf(leastSize(x)) - orderOf(width) - 1;
}

export const ofRational = (value: Rational, bits: number): Interval => ({
  low: fromRational(value, bits, DOWN),
  high: fromRational(value, bits, UP),
});

export const add = (a: Interval, b: Interval, bits: number): Interval => ({
  low: plus(a.low, b.low, bits, DOWN),
  high: plus(a.high, b.high, bits, UP),
});

export const subtract = (a: Interval, b: Interval, bits: number): Interval => add(a, opposite(b), bits);

export function multiply(a: Interval, b: Interval, bits: number): Interval {
  if (a.low.digits < 0n && a.high.digits <= 0n) return opposite(multiply(opposite(a), b, bits));
  if (a.low.digits >= 0n) {
    return {
      low: multipliedBy(b.low.digits < 0n ? a.high : a.low, b.low, bits, DOWN),
      high: multipliedBy(b.high.digits < 0n ? a.low : a.high, b.high, bits, UP),
    };
  }
  return hull(multiply({ low: a.low, high: float(0) }, b, bits), multiply({ low: float(0), high: a.high }, b, bits));
}

export function invert(x: Interval, bits: number): Interval {
  if (x.low.digits < 0n) return x.high.digits <= 0n ? opposite(invert(opposite(x), bits)) : UNBOUNDED;
  if (x.high.digits === 0n) return UNBOUNDED;
  return { low: reciprocal(x.high, bits, DOWN), high: reciprocal(x.low, bits, UP) };
}

export const divide = (a: Interval, b: Interval, bits: number): Interval => multiply(a, invert(b, bits), bits);

/** To a whole power. */
export function raise(x: Interval, power: number, bits: number): Interval {
  if (power < 0) return invert(raise(x, -power, bits), bits);
  if (power <= 1) return power === 0 ? wholly(1) : x;
  const { low, high } = power % 2 === 0 ? sizesOf(x) : x;
  function raised(end: Float, direction: Direction): Float {
    if (end.digits < 0n) return negated(raised(negated(end), direction === UP ? DOWN : UP));
    let [result, square] = [float(1), end];
    for (let left = power; left > 0; left = Math.floor(left / 2)) {
      if (left % 2 === 1) result = multipliedBy(result, square, bits, direction);
      if (left > 1) square = multipliedBy(square, square, bits, direction);
    }
    return result;
  }
  return { low: raised(low, DOWN), high: raised(high, UP) };
}
