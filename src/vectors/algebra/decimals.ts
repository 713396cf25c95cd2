// Scalars as decimals, with no digit that is not known.
import { crc32 } from 'node:zlib';
import { at, groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { type Float, isInfinite, orderOf } from '../numbers/float.js';
import {
  add,
  around,
  greatestSize,
  type Interval,
  knownBits,
  leastSize,
  middleOf,
  nearestDouble,
  widthOf,
} from '../numbers/interval.js';
import { decimal, fromDecimal, ratio, type Rational } from '../numbers/rational.js';
import { fromTerm, product, sum, wholePower } from './arithmetic.js';
import { cannotTell, enclosed, isNumber, narrowed, sideOfNumber } from './numeric.js';
import {
  alone,
  type Base,
  type CallRules,
  constant,
  ONE,
  rationalOf,
  ruledCall,
  type Scalar,
  whole,
  ZERO,
} from './scalar.js';
import { fromParts } from './substitute.js';
import { write } from './write.js';

export const DIGITS = 12;
const BITS_PER_DIGIT = Math.log2(10);
/** About ten to the power 30,000. */
const MAX_ORDER = 100_000;
/** A number that is known to be smaller than two to this power is 0 in a double too. */
const ZERO_ORDER = -1075;
/** Below two to this power a double begins to lose digits. */
const LEAST_FULL_ORDER = -1022;
/** With fewer digits than this, a range says more than a number does. */
const MIN_DIGITS = 3;

export type Notify = (notice: string) => void;

export const asRational = ({ digits, twos }: Float): Rational =>
  digits === 0n ? ratio(0n) : twos < 0 ? ratio(digits, 1n << BigInt(-twos)) : ratio(digits << BigInt(twos));

const isWritable = (x: Float): boolean => x.digits === 0n || Math.abs(orderOf(x)) <= MAX_ORDER;
export const briefly = (x: Float, digits = 3): string =>
  isWritable(x) ? decimal(asRational(x), digits) : orderOf(x) < 0 ? '0' : x.digits < 0n ? '-inf' : 'inf';
const boundOf = (x: Interval): string => `1e${Math.ceil(orderOf(greatestSize(x)) / BITS_PER_DIGIT)}`;

function valueOf(number: Scalar, digits: number): Interval {
  const value = narrowed(number, (digits + 8) * BITS_PER_DIGIT);
  if (!value) throw new UserError('The result has no real value');
  return value;
}

/** The most digits, up to `wanted`, to which both ends of an interval round alike. */
function sureDigits(value: Interval, wanted: number): number {
  // A value so narrow may lie half-way between two roundings, and then either is right.
  if (knownBits(value) >= (wanted + 8) * BITS_PER_DIGIT) return wanted;
  let count = wanted;
  while (count > 0 && briefly(value.low, count) !== briefly(value.high, count)) count--;
  return count;
}

/** Rounded to `digits`, or to as many as are known. */
function roundedNumber(number: Scalar, digits: number, notify: Notify): Scalar {
  const exact = rationalOf(number);
  if (exact) return number;
  const value = valueOf(number, digits);
  if (isInfinite(value.low) && isInfinite(value.high)) throw cannotTell('the value of this');
  if (!(knownBits(value) > 0) && orderOf(greatestSize(value)) < ZERO_ORDER) {
    const doubt = sideOfNumber(number) === 0 ? ' CALC cannot tell if it is exactly 0.' : '';
    notify(`A number is shown as 0 because it is smaller than ${boundOf(value)}.${doubt}`);
    return ZERO;
  }
  if (!isWritable(value.low) || !isWritable(value.high))
    throw new UserError(
      `The number is too ${orderOf(greatestSize(value)) > 0 ? 'large' : 'small'} to be written as a decimal`,
    );
  const count = sureDigits(value, digits);
  if (count < MIN_DIGITS)
    throw new UserError(
      `CALC cannot tell the digits of a number that lies between ${briefly(value.low)} and ${briefly(value.high)}`,
    );
  if (count < Math.min(digits, DIGITS)) notify(`Only ${count} digits are known, and no more are shown.`);
  return constant(fromDecimal(briefly(middleOf(value, digits * 4 + 64), count)));
}

/** The double nearest to a number, without the digits that are not known. It is infinite if the number is too large. */
export function doubleOf(number: Scalar, notify: Notify): number {
  const value = valueOf(number, DIGITS);
  if (orderOf(leastSize(value)) > 1024) return Infinity;
  if (sideOfNumber(number) !== 0 && orderOf(greatestSize(value)) < LEAST_FULL_ORDER) {
    notify('A number is too small for a double, so a script is given 0, or fewer digits, as its value.');
    return nearestDouble(value) + 0;
  }
  if (knownBits(value) >= 53) return nearestDouble(value) + 0;
  return Number(write(roundedNumber(number, 16, notify), { digits: 16 }));
}

/** Coefficients have spare digits, as writing divides them by one another. */
const SPARE_DIGITS = 12;

/** With every part that is a number as a decimal. */
export function approximated(scalar: Scalar, digits: number, notify: Notify): Scalar {
  if (isNumber(scalar)) return roundedNumber(scalar, digits, notify);
  const done = new Map<Base, Scalar>();
  const numbersIn = ({ factor, powers }: Scalar, wanted: boolean): Scalar => ({
    factor: wanted ? factor : ONE.factor,
    powers: new Map([...powers].filter(([base]) => isNumber(alone(base)) === wanted)),
  });
  const ofProduct = (number: Scalar, symbols: Scalar): Scalar =>
    product(
      roundedNumber(number, digits + SPARE_DIGITS, notify),
      ...[...symbols.powers].map(([base, power]) => wholePower(ofBase(base), power)),
    );
  const ofScalar = (each: Scalar): Scalar => ofProduct(numbersIn(each, true), numbersIn(each, false));
  function worked(base: Base): Scalar {
    if (base.kind === 'call' && base.rules) return alone(base);
    if (base.kind !== 'sum') return fromParts(base, ofScalar);
    // Like terms are added before they are rounded, as they may cancel.
    const alike = groupBy([...base.terms.values()].map(fromTerm), (term) =>
      [...numbersIn(term, false).powers].map(([{ id }, power]) => `${id}^${power}`).join(),
    );
    return sum(
      [...alike.values()].map((terms) =>
        ofProduct(sum(terms.map((term) => numbersIn(term, true))), numbersIn(at(terms, 0), false)),
      ),
    );
  }
  function ofBase(base: Base): Scalar {
    const value = done.get(base) ?? worked(base);
    done.set(base, value);
    return value;
  }
  return ofScalar(scalar);
}

const ROUNDED: CallRules = {
  remade: (args) => roundedValue(args),
  derivative: () => ZERO,
  enclosed: ({ args }, bits) =>
    add(enclosed(at(args, 0), bits), around(greatestSize(enclosed(at(args, 1), bits))), bits),
};

/** From a value, the most by which it can be wrong, and a number that tells it from others that round alike. */
export function roundedValue(args: readonly Scalar[]): Scalar {
  if (!args.every(isNumber)) throw new UserError('ROUNDED takes numbers');
  return ruledCall('ROUNDED', args, ROUNDED);
}

const MAX_EXACT_LENGTH = 400;
const KEPT_BITS = 300;

/** A number that has grown long, as in an iteration, is cut short. It keeps a bound on what was lost. */
export function shortenedNumber(scalar: Scalar): Scalar {
  const text = write(scalar);
  const value = text.length > MAX_EXACT_LENGTH && isNumber(scalar) ? narrowed(scalar, KEPT_BITS) : undefined;
  if (!value || !isWritable(value.low) || !isWritable(value.high) || !(knownBits(value) > 0)) return scalar;
  const middle = middleOf(value, KEPT_BITS);
  const lost = { digits: 1n, twos: Math.max(orderOf(widthOf(value)), orderOf(middle) - KEPT_BITS + 2) + 1 };
  const short = roundedValue([constant(asRational(middle)), constant(asRational(lost)), whole(crc32(text))]);
  return write(short).length < text.length ? short : scalar;
}
