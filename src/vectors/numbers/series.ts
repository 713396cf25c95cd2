// EXP, LN, SIN, ATAN and square roots of one finite number, each as an interval that holds the true value.
// The series are summed in fixed point, with spare bits that take up their rounding errors.
import { DOWN, fixed, float, type Float, MAX_TWOS, INFINITE, orderOf, rounded, UP } from './float.js';
import { exactly, type Interval, wholly } from './interval.js';
import { bitLength, wholeSquareRoot } from './rational.js';

const SPARE_BITS = 40;
/** In units of the last place. Each of at most 2^16 terms adds a few. */
const ROUNDING_ERROR = 1n << 24n;

const enclosing = (value: bigint, twos: number, bits: number): Interval => ({
  low: rounded(value - ROUNDING_ERROR, twos, bits, DOWN),
  high: rounded(value + ROUNDING_ERROR, twos, bits, UP),
});

/** z + z^3/3 + z^5/5 ..., which is ATANH, or with alternate signs ATAN. The size of z must be below a half. */
function oddSeries(z: bigint, places: number, sign: 1n | -1n): bigint {
  const shift = BigInt(places);
  const square = (sign * z * z) >> shift;
  let total = 0n;
  for (let [power, odd] = [z, 1n]; power > 1n || power < -1n; odd += 2n) {
    total += power / odd;
    power = (power * square) >> shift;
  }
  return total;
}

/** A constant to any number of places, from the longest value that has been worked out. */
function constantFrom(work: (one: bigint, places: number) => bigint): (places: number) => bigint {
  let [known, value] = [0, 0n];
  return (places) => {
    if (places + SPARE_BITS > known) {
      known = 2 * places + SPARE_BITS;
      value = work(1n << BigInt(known), known);
    }
    return value >> BigInt(known - places);
  };
}

const fixedLn2 = constantFrom((one, places) => 2n * oddSeries(one / 3n, places, 1n));
const fixedPi = constantFrom(
  (one, places) => 16n * oddSeries(one / 5n, places, -1n) - 4n * oddSeries(one / 239n, places, -1n),
);

export const piTo = (bits: number): Interval => enclosing(fixedPi(bits + SPARE_BITS), -bits - SPARE_BITS, bits);

/** `x` as a whole number of steps, and what is left over, which is at most half a step. */
function reduced(x: Float, places: number, step: (places: number) => bigint): [steps: bigint, rest: bigint] {
  const more = Math.max(0, orderOf(x)) + 2;
  const [value, size] = [fixed(x, places + more), step(places + more)];
  const steps = (2n * value + (value < 0n ? -size : size)) / (2n * size);
  return [steps, (value - steps * size) >> BigInt(more)];
}

export function expOf(x: Float, bits: number): Interval {
  if (x.digits === 0n) return wholly(1);
  if (2 ** orderOf(x) > MAX_TWOS) {
    const limit = MAX_TWOS / 2;
    return x.digits > 0n ? { low: float(1, limit), high: INFINITE } : { low: float(0), high: float(1, -limit) };
  }
  const places = bits + SPARE_BITS;
  const [twos, rest] = reduced(x, places, fixedLn2);
  const shift = BigInt(places);
  let total = 0n;
  for (let [term, count] = [1n << shift, 1n]; term !== 0n; count++) {
    total += term;
    term = ((term * rest) >> shift) / count;
  }
  return enclosing(total, Number(twos) - places, bits);
}

/** Of a positive number. */
export function lnOf(x: Float, bits: number): Interval {
  const places = bits + SPARE_BITS;
  const one = 1n << BigInt(places);
  const twos = orderOf(x) - (4n * fixed(x, places - orderOf(x)) < 3n * one ? 1 : 0);
  const nearOne = fixed(x, places - twos);
  if (twos === 0 && x.digits === 1n << BigInt(-x.twos)) return wholly(0);
  const z = ((nearOne - one) << BigInt(places)) / (nearOne + one);
  return enclosing(2n * oddSeries(z, places, 1n) + ((BigInt(twos) * fixedLn2(places + 64)) >> 64n), -places, bits);
}

/** The sine of `x` and some more quarter turns. */
export function sineOf(x: Float, quarterTurns: bigint, bits: number): Interval {
  if (x.digits === 0n) return wholly(quarterTurns);
  const places = bits + SPARE_BITS;
  const [steps, rest] = reduced(x, places, (wanted) => fixedPi(wanted - 1));
  const [shift, quadrant] = [BigInt(places), (steps + quarterTurns) & 3n];
  const square = (rest * rest) >> shift;
  let total = 0n;
  for (let [term, count] = quadrant % 2n === 0n ? [rest, 1n] : [1n << shift, 0n]; term !== 0n; count += 2n) {
    total += term;
    term = -((term * square) >> shift) / ((count + 1n) * (count + 2n));
  }
  return enclosing(quadrant < 2n ? total : -total, -places, bits);
}

/** Of a number that is not negative, and may be infinite. */
export function atanOf(x: Float, bits: number): Interval {
  const places = bits + SPARE_BITS;
  const [shift, order] = [BigInt(places), orderOf(x)];
  if (order > places) return enclosing(fixedPi(places - 1), -places, bits);
  const [one, value] = [1n << shift, fixed(x, places)];
  const [eighthTurns, z] =
    5n * value < 2n * one
      ? [0n, value]
      : 2n * value < 5n * one
        ? [1n, ((value - one) << shift) / (value + one)]
        : [2n, -(one << shift) / value];
  return enclosing(eighthTurns * fixedPi(places - 2) + oddSeries(z, places, -1n), -places, bits);
}

/** Of a positive number. */
export function squareRootOf({ digits, twos }: Float, bits: number): Interval {
  const least = Math.max(0, 2 * bits - bitLength(digits));
  const shift = least + Math.abs((twos - least) % 2);
  const scaled = digits << BigInt(shift);
  const root = wholeSquareRoot(scaled);
  const low = float(root, (twos - shift) / 2);
  return root * root === scaled ? exactly(low) : { low, high: float(root + 1n, low.twos) };
}
