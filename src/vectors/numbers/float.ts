// Binary floating point of any precision, rounded in a chosen direction.
import { bitLength, magnitude, type Rational } from './rational.js';

/** `digits` times two to the power `twos`, which is Infinity in an infinite number. */
export interface Float {
  readonly digits: bigint;
  readonly twos: number;
}

export type Direction = 1 | -1;
export const [DOWN, UP] = [-1, 1] as const;

/** Sums of two exponents must stay whole in a double. */
export const MAX_TWOS = 2 ** 51;

export const float = (digits: bigint | number, twos = 0): Float => ({ digits: BigInt(digits), twos });
export const INFINITE = float(1, Infinity);
export const isInfinite = ({ twos }: Float): boolean => twos === Infinity;
export const signOfFloat = ({ digits }: Float): number => (digits > 0n ? 1 : digits < 0n ? -1 : 0);
export const negated = ({ digits, twos }: Float): Float => ({ digits: -digits, twos });
export const absolute = (x: Float): Float => (x.digits < 0n ? negated(x) : x);
export const doubled = ({ digits, twos }: Float, times: number): Float => ({ digits, twos: twos + times });

/** The least power of two that is above its size. */
export const orderOf = ({ digits, twos }: Float): number => (digits === 0n ? -Infinity : bitLength(digits) + twos);

/** The whole number of units of two to the power `-bits` that it holds, rounded down. */
export const fixed = ({ digits, twos }: Float, bits: number): bigint => digits << BigInt(twos + bits);

export function rounded(digits: bigint, twos: number, bits: number, direction: Direction): Float {
  if (digits === 0n) return { digits, twos: 0 };
  const length = bitLength(digits);
  if (Math.abs(twos + length) > MAX_TWOS) {
    const sign = digits < 0n ? -1 : 1;
    if (twos > 0) return float(sign, sign === direction || twos === Infinity ? Infinity : MAX_TWOS - 1);
    return sign === direction ? float(sign, -MAX_TWOS) : float(0);
  }
  if (length <= bits) return { digits, twos };
  const extra = BigInt(length - bits);
  return { digits: direction === UP ? -(-digits >> extra) : digits >> extra, twos: twos + length - bits };
}

export function plus(a: Float, b: Float, bits: number, direction: Direction): Float {
  if (b.digits === 0n || isInfinite(a)) return a;
  if (a.digits === 0n || isInfinite(b)) return b;
  const [large, other] = orderOf(a) >= orderOf(b) ? [a, b] : [b, a];
  // A term far below the last digit only decides which way the sum is rounded.
  const last = Math.min(large.twos, orderOf(large) - bits) - 2;
  const small = orderOf(other) < last ? float(signOfFloat(other), last) : other;
  const twos = Math.min(large.twos, small.twos);
  return rounded(fixed(large, -twos) + fixed(small, -twos), twos, bits, direction);
}

export const exactSum = (a: Float, b: Float): Float => plus(a, b, Infinity, UP);

export const multipliedBy = (a: Float, b: Float, bits: number, direction: Direction): Float =>
  rounded(a.digits * b.digits, a.twos + b.twos, bits, direction);

/** Of a number that is not negative. */
export function reciprocal(x: Float, bits: number, direction: Direction): Float {
  if (x.digits === 0n) return INFINITE;
  return isInfinite(x) ? float(0) : doubled(fromRational({ over: 1n, under: x.digits }, bits, direction), -x.twos);
}

export function fromRational({ over, under }: Rational, bits: number, direction: Direction): Float {
  if (under === 1n) return rounded(over, 0, bits, direction);
  const shift = Math.max(0, bits + bitLength(under) - bitLength(over) + 1);
  const scaled = over << BigInt(shift);
  const [whole, isExact] = [scaled / under, scaled % under === 0n];
  const isOutwards = !isExact && over < 0n === (direction === DOWN);
  return rounded(isOutwards ? whole + BigInt(direction) : whole, -shift, bits, direction);
}

export function fromDouble(value: number): Float {
  if (value === 0) return float(0);
  const twos = Math.max(-1074, Math.floor(Math.log2(Math.abs(value))) - 53);
  const half = Math.trunc(twos / 2);
  return float(value * 2 ** -half * 2 ** (half - twos), twos);
}

export function toDouble(x: Float): number {
  if (x.digits === 0n) return 0;
  const extra = Math.max(0, bitLength(x.digits) - 120);
  const twos = Math.max(-2000, Math.min(2000, x.twos + extra));
  const half = Math.trunc(twos / 2);
  return signOfFloat(x) * Number(magnitude(x.digits) >> BigInt(extra)) * 2 ** half * 2 ** (twos - half);
}

/** Negative if `a` is the lower. */
export function compared(a: Float, b: Float): number {
  if (isInfinite(a) && isInfinite(b)) return signOfFloat(a) - signOfFloat(b);
  const [mine, theirs] = [signOfFloat(a), signOfFloat(b)];
  if (mine !== theirs || mine === 0) return mine - theirs;
  const apart = orderOf(a) - orderOf(b);
  if (apart !== 0) return mine * Math.sign(apart);
  const twos = Math.min(a.twos, b.twos);
  return signOfFloat({ digits: fixed(a, -twos) - fixed(b, -twos), twos });
}

export const lower = (a: Float, b: Float): Float => (compared(a, b) <= 0 ? a : b);
export const higher = (a: Float, b: Float): Float => (compared(a, b) >= 0 ? a : b);
