// The elementary functions of intervals. The part of an interval that is outside a function's domain is left out.
import {
  compared,
  fixed,
  float,
  type Float,
  higher,
  INFINITE,
  isInfinite,
  lower,
  negated,
  orderOf,
  signOfFloat,
} from './float.js';
import {
  add,
  around,
  divide,
  exactly,
  greatestSize,
  hull,
  type Interval,
  invert,
  isBounded,
  multiply,
  NoRealValue,
  opposite,
  overlap,
  raise,
  sideOf,
  sizesOf,
  subtract,
  timesTwoTo,
  UNBOUNDED,
  wholly,
  widthOf,
} from './interval.js';
import { atanOf, expOf, lnOf, piTo, sineOf, squareRootOf } from './series.js';

type OfOne = (x: Interval, bits: number) => Interval;
type AtPoint = (x: Float, bits: number) => Interval;

const [ZERO, ONE] = [wholly(0), wholly(1)];
const WITHIN_ONE = around(float(1));
const NOT_NEGATIVE: Interval = { low: float(0), high: INFINITE };
/** Taking whole turns from a larger angle would need too many digits of pi. */
const MAX_ANGLE_BITS = 4000;

function within(x: Interval, domain: Interval): Interval {
  if (!overlap(x, domain)) throw new NoRealValue('There is no real value');
  return { low: higher(x.low, domain.low), high: lower(x.high, domain.high) };
}

const rising =
  (at: AtPoint, domain = UNBOUNDED): OfOne =>
  (x, bits) => {
    const { low, high } = within(x, domain);
    const first = at(low, bits);
    return low === high ? first : { low: first.low, high: at(high, bits).high };
  };

/** For a function that is x + O(x^3), from its values at positive numbers. Small ones get more bits. */
const odd = (at: AtPoint): AtPoint =>
  function ofEitherSign(x, bits): Interval {
    if (x.digits < 0n) return opposite(ofEitherSign(negated(x), bits));
    if (orderOf(x) > -bits) return at(x, bits + Math.max(0, -orderOf(x)));
    return multiply(exactly(x), add(ONE, around(float(1, -bits)), bits), bits);
  };

export const exp = rising(expOf);
export const ln = rising((x, bits) => {
  if (x.digits === 0n) return { low: negated(INFINITE), high: float(-1, 60) };
  return isInfinite(x) ? NOT_NEGATIVE : lnOf(x, bits);
}, NOT_NEGATIVE);
export const sqrt = rising(
  (x, bits) => (x.digits === 0n || isInfinite(x) ? exactly(x) : squareRootOf(x, bits)),
  NOT_NEGATIVE,
);
const atan = rising(odd(atanOf));

export const root = (x: Interval, index: number, bits: number): Interval =>
  index === 2 ? sqrt(x, bits) : exp(divide(ln(x, bits), wholly(index), bits), bits);

function wave(x: Interval, quarterTurns: bigint, bits: number): Interval {
  const order = Math.max(0, orderOf(greatestSize(x)));
  if (!isBounded(x) || order > MAX_ANGLE_BITS || orderOf(widthOf(x)) > 3) return WITHIN_ONE;
  const at: AtPoint = (end, own) => sineOf(end, quarterTurns, own);
  const atEnd = quarterTurns === 0n ? odd(at) : at;
  let values = x.low === x.high ? atEnd(x.low, bits) : hull(atEnd(x.low, bits), atEnd(x.high, bits));
  const quarters = divide(x, timesTwoTo(piTo(bits + order), -1), bits + order);
  for (let step = -fixed(negated(quarters.low), 0); step <= fixed(quarters.high, 0); step++) {
    const quadrant = (step + quarterTurns) & 3n;
    if (quadrant % 2n === 1n) values = hull(values, wholly(2n - quadrant));
  }
  return within(values, WITHIN_ONE);
}

/** The angle of the point x, y, from -pi to pi. */
function angle(y: Interval, x: Interval, bits: number): Interval {
  const pi = piTo(bits);
  if (sideOf(x) > 0) return atan(divide(y, x, bits), bits);
  if (sideOf(y) < 0) return opposite(angle(opposite(y), x, bits));
  if (sideOf(y) > 0) return subtract(timesTwoTo(pi, -1), atan(divide(x, y, bits), bits), bits);
  if (y.low.digits < 0n) return around(pi.high);
  return sideOf(x) < 0 ? add(pi, atan(divide(y, x, bits), bits), bits) : hull(ZERO, pi);
}

/** The square root of 1 - x^2. */
const leg: OfOne = (x, bits) => sqrt(multiply(subtract(ONE, x, bits), add(ONE, x, bits), bits), bits);

function hyperbolic(x: Float, combine: typeof add, bits: number): Interval {
  const growth = expOf(x, bits);
  return timesTwoTo(combine(growth, invert(growth, bits), bits), -1);
}

/** LN(x + SQRT(x^2 + shift)). */
function area(x: Float, shift: number, bits: number): Interval {
  if (isInfinite(x)) return NOT_NEGATIVE;
  return ln(add(exactly(x), sqrt(add(raise(exactly(x), 2, bits), wholly(shift), bits), bits), bits), bits);
}

const halfLnRatio: AtPoint = (x, bits) =>
  timesTwoTo(ln(divide(add(ONE, exactly(x), bits), subtract(ONE, exactly(x), bits), bits), bits), -1);

function power(base: Interval, exponent: Interval, bits: number): Interval {
  if (base.low.digits >= 0n) return exp(multiply(exponent, ln(base, bits), bits), bits);
  // A negative base needs a whole exponent.
  if (!isBounded(exponent) || orderOf(greatestSize(exponent)) > MAX_ANGLE_BITS) return UNBOUNDED;
  const whole = fixed(exponent.high, 0);
  if (compared(float(whole), exponent.low) < 0) return power(within(base, NOT_NEGATIVE), exponent, bits);
  if (widthOf(exponent).digits !== 0n || sideOf(base) === 0) return UNBOUNDED;
  const size = power(opposite(base), exponent, bits);
  return whole % 2n === 0n ? size : opposite(size);
}

export const OF_INTERVALS: Readonly<Record<string, (bits: number, x: Interval, y?: Interval) => Interval>> = {
  ...Object.fromEntries(
    Object.entries<OfOne>({
      EXP: exp,
      LN: ln,
      SIN: (x, bits) => wave(x, 0n, bits),
      COS: (x, bits) => wave(x, 1n, bits),
      SINH: rising(odd((x, bits) => hyperbolic(x, subtract, bits))),
      COSH: (x, bits) => rising((end) => hyperbolic(end, add, bits))(sizesOf(x), bits),
      ASIN: rising(
        odd((x, bits) => angle(exactly(x), leg(exactly(x), bits), bits)),
        WITHIN_ONE,
      ),
      ACOS: (x, bits) =>
        rising((end) => angle(leg(exactly(end), bits), exactly(negated(end)), bits), WITHIN_ONE)(opposite(x), bits),
      ASINH: rising(odd((x, bits) => area(x, 1, bits))),
      ACOSH: rising((x, bits) => area(x, -1, bits), { low: float(1), high: INFINITE }),
      ATANH: rising(odd(halfLnRatio), WITHIN_ONE),
      SIGN: rising((x) => wholly(signOfFloat(x))),
    }).map(([name, work]) => [name, (bits: number, x: Interval) => work(x, bits)]),
  ),
  ATAN: (bits, y, x) => (x ? angle(y, x, bits) : atan(y, bits)),
  POWER: (bits, base, exponent = ONE) => power(base, exponent, bits),
  KRONECKER: (_, i, j = ZERO) => (!overlap(i, j) ? ZERO : widthOf(hull(i, j)).digits === 0n ? ONE : hull(ZERO, ONE)),
};
