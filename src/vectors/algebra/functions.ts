// The elementary functions of scalars.
import { UserError } from '../../common/errors.js';
import { difference, negative, product, quotient, sum, wholePower } from './arithmetic.js';
import { type Elementary, exactValue } from './library.js';
import { asDivisor, cannotTell, isNumber, narrowed, numberOf, sideOfNumber } from './numeric.js';
import { factorsOf, magnitude, ratio, type Rational, wholeGcd } from '../numbers/rational.js';
import { fractionalPower, squareRoot } from './roots.js';
import {
  alone,
  callOf,
  constant,
  isCallOf,
  isZero,
  ONE,
  PI,
  rationalOf,
  type Scalar,
  soleBase,
  variable,
  whole,
  ZERO,
} from './scalar.js';
import { recognisedAngle, turnedBack } from './special-angles.js';

const ODD = ['SIN', 'SINH', 'ASIN', 'ATAN', 'ASINH', 'ATANH', 'SIGN'];
const EVEN = ['COS', 'COSH'];
/** Above this, a number in an exponent is a measured one, and is not taken apart. */
const MAX_PLAIN = 1000n;
/** EXP(x/2) is kept as a root of EXP(x), but a high root would lose digits. */
const MAX_ROOT_OF_EXP = 12n;

export const ELEMENTARY: Elementary = { apply, power };

const square = (x: Scalar): Scalar => wholePower(x, 2);
const isPlain = ({ over, under }: Rational): boolean => magnitude(over) <= MAX_PLAIN && under <= MAX_PLAIN;
const hypotenuse = (y: Scalar, x: Scalar): Scalar => squareRoot(sum([square(y), square(x)]));
const leg = (x: Scalar): Scalar => squareRoot(difference(ONE, square(x)));

/** A function of an inverse function, by the names of the two. */
const COMPOSED: Readonly<Record<string, (...args: Scalar[]) => Scalar>> = {
  'SIN ASIN': (x) => x,
  'COS ACOS': (x) => x,
  'SIN ACOS': leg,
  'COS ASIN': leg,
  'SIN ATAN': (y, x = ONE) => quotient(y, hypotenuse(y, x)),
  'COS ATAN': (y, x = ONE) => quotient(x, hypotenuse(y, x)),
  'SINH ASINH': (x) => x,
  'COSH ASINH': (x) => hypotenuse(x, ONE),
  'COSH ACOSH': (x) => x,
  'SINH ACOSH': (x) => squareRoot(difference(square(x), ONE)),
  'LN EXP': (x) => x,
};

function exponential(x: Scalar): Scalar {
  if (isZero(x)) return ONE;
  const multiple =
    isPlain(x.factor) && x.factor.under <= MAX_ROOT_OF_EXP ? x.factor : ratio(x.factor.over < 0n ? -1n : 1n);
  const rest = quotient(x, constant(multiple));
  const inner = soleBase(rest);
  return fractionalPower(isCallOf('LN', inner) ? (inner.args[0] ?? ONE) : alone(callOf('EXP', rest)), multiple);
}

/** `u`, if a scalar is EXP(u). */
export function exponentOf({ factor, powers }: Scalar): Scalar | undefined {
  const parts = [...powers].map(([base, power]) => {
    const own = base.kind === 'root' ? exponentOf(base.of) : isCallOf('EXP', base) ? base.args[0] : undefined;
    return own && product(own, constant(ratio(BigInt(power), BigInt(base.kind === 'root' ? base.index : 1))));
  });
  return factor.over === factor.under && parts.every((part) => part !== undefined) ? sum(parts) : undefined;
}

/** The angle of the point x, y, from -pi to pi. */
function angleOf(y: Scalar, x: Scalar): Scalar {
  const [across, up] = [x, y].map((each) => (isZero(each) ? 0 : sideOfNumber(each) || NaN)) as [number, number];
  if (Number.isNaN(across) || (Number.isNaN(up) && across <= 0)) return alone(callOf('ATAN', y, x));
  const halfTurn = product(whole(up < 0 ? -1 : 1), variable(PI));
  if (across === 0) return up === 0 ? ZERO : quotient(halfTurn, whole(2));
  return sum([apply('ATAN', quotient(y, x)), across < 0 ? halfTurn : ZERO]);
}

/** -1, 0 or 1. `question` says what hangs on it, for when it cannot be told. */
export function signOfNumber(number: Scalar, question: string): number {
  const side = sideOfNumber(number);
  if (!side && !isZero(number)) throw cannotTell(question);
  return side;
}

export function power(base: Scalar, exponent: Scalar): Scalar {
  const fraction = rationalOf(exponent);
  if (fraction && fraction.over < 0n) asDivisor(base);
  if (fraction && (isPlain(fraction) || (fraction.under === 1n && magnitude(fraction.over) < 2n ** 31n)))
    return fractionalPower(base, fraction);
  const logarithm = exponentOf(base);
  if (logarithm) return exponential(product(logarithm, exponent));
  const [[, own] = []] = base.powers.size === 1 ? base.powers : [];
  const wholes = own === 1 && !isNumber(base) && !isNumber(exponent) ? wholePartOf(exponent) : 0;
  return product(wholePower(base, wholes), checked('POWER', [base, difference(exponent, whole(wholes))]));
}

/** The 2 of n + 2. It is taken out of an exponent, so that r^(n + 2) and r^n are seen to be alike. */
function wholePartOf({ factor, powers }: Scalar): number {
  const base = soleBase({ ...ONE, powers });
  const term = base?.kind === 'sum' ? [...base.terms.values()].find((each) => each.powers.length === 0) : undefined;
  const part = ratio((term?.count ?? 0n) * factor.over, factor.under);
  return isPlain(part) ? Math.floor(Number(part.over) / Number(part.under)) : 0;
}

/** LN(1000) is 3*LN(10), and LN(1/2) is -LN(2). */
function logarithmOfPower(x: Scalar): Scalar | undefined {
  const number = rationalOf(x);
  if (!number || number.over <= 0n) return undefined;
  const times = [number.over, number.under]
    .flatMap(factorsOf)
    .map(([, power]) => power)
    .reduce(wholeGcd, 0);
  const signed = number.over === 1n ? -times : times;
  if (signed === 0 || signed === 1) return undefined;
  return product(whole(signed), alone(callOf('LN', fractionalPower(x, ratio(1n, BigInt(signed))))));
}

/** What must not be negative for a function to have a real value at `x`. */
export function domainOf(name: string, x: Scalar): Scalar[] {
  if (name === 'LN') return [x];
  if (name === 'ACOSH') return [difference(x, ONE)];
  return ['ASIN', 'ACOS', 'ATANH'].includes(name) ? [difference(ONE, x), sum([ONE, x])] : [];
}

function hasRealValue(name: string, args: readonly Scalar[]): boolean {
  const [x = ZERO, exponent = ONE] = args;
  if (name === 'POWER')
    return isZero(x)
      ? signOfNumber(exponent, 'the sign of the exponent') > 0
      : narrowed(alone(callOf(name, ...args)), -Infinity) !== undefined;
  const hasPoles = name === 'LN' || name === 'ATANH';
  return domainOf(name, x).every((each) =>
    hasPoles ? signOfNumber(each, `whether this ${name} has a real value`) > 0 : !(sideOfNumber(each) < 0),
  );
}

function checked(name: string, args: Scalar[]): Scalar {
  if (args.every(isNumber) && !hasRealValue(name, args)) {
    const shown = args.map((arg) => Number(numberOf(arg).toPrecision(6)));
    throw new UserError(
      `${name === 'POWER' ? `(${shown.join(')^(')})` : `${name}(${shown.join(', ')})`} has no real value`,
    );
  }
  return alone(callOf(name, ...args));
}

/** One of the functions that are known. */
export function apply(name: string, ...args: Scalar[]): Scalar {
  const [x = ZERO, second] = args;
  if (name === 'EXP') return exponential(x);
  if (second && name === 'POWER') return power(x, second);
  if (second && name === 'ATAN') return angleOf(x, second);
  if (second) {
    const apart = difference(x, second);
    return isNumber(apart) ? whole(Number(signOfNumber(apart, 'whether these are equal') === 0)) : checked(name, args);
  }
  if (name === 'SIGN' && isNumber(x)) return whole(signOfNumber(x, 'the sign of this'));
  if (x.factor.over < 0n && ODD.includes(name)) return negative(apply(name, negative(x)));
  if (x.factor.over < 0n && EVEN.includes(name)) return apply(name, negative(x));
  const inner = soleBase(x);
  const composed =
    inner?.kind === 'call' && Object.hasOwn(COMPOSED, `${name} ${inner.name}`)
      ? COMPOSED[`${name} ${inner.name}`]?.(...inner.args)
      : undefined;
  const result =
    composed ??
    (name === 'LN' ? (exponentOf(x) ?? logarithmOfPower(x)) : undefined) ??
    turnedBack(name, x, apply) ??
    checked(name, args);
  return soleBase(result) === callOf(name, x)
    ? (exactValue(name, x, ELEMENTARY) ?? recognisedAngle(name, x, apply) ?? result)
    : result;
}
