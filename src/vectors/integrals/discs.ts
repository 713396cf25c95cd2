// Bounds on a function over a disc of complex numbers about a real centre. They bound the error of Gauss's rule.
import { at } from '../../common/collections.js';
import { type Arithmetic, intervalsOf } from '../algebra/evaluation.js';
import { exp, sqrt } from '../numbers/elementary.js';
import { float, type Float, higher, INFINITE, isInfinite, lower } from '../numbers/float.js';
import {
  add,
  exactly,
  greatestSize,
  type Interval,
  invert,
  leastSize,
  multiply,
  raise,
  ROUGH_BITS,
  sideOf,
  subtract,
  UNBOUNDED,
  wholly,
} from '../numbers/interval.js';

/** The function's value at the centre, and how far it can be from that. The radius is infinite if it is not analytic. */
export interface Disc {
  centre: Interval;
  radius: Float;
}

const NOT_ANALYTIC: Disc = { centre: UNBOUNDED, radius: INFINITE };
const ONE = wholly(1);
const SLOPES: Readonly<Record<string, string>> = { SIN: 'COS', COS: 'SIN', SINH: 'COSH', COSH: 'SINH' };

// These round upwards.
const total = (...parts: Float[]): Float => parts.map(exactly).reduce((a, b) => add(a, b, ROUGH_BITS)).high;
const times = (...parts: Float[]): Float => parts.map(exactly).reduce((a, b) => multiply(a, b, ROUGH_BITS)).high;

/** One over the gap between a disc and a point at some distance from its centre. */
function nearness(distance: Float, radius: Float): Float {
  const gap = subtract(exactly(distance), exactly(radius), ROUGH_BITS);
  return sideOf(gap) > 0 ? invert(gap, ROUGH_BITS).high : INFINITE;
}

export function discsOf(bits: number): Arithmetic<Disc> {
  const real = intervalsOf(bits);

  function multiplied(a: Disc, b: Disc): Disc {
    if (isInfinite(a.radius) || isInfinite(b.radius)) return NOT_ANALYTIC;
    const radius = total(
      times(total(greatestSize(a.centre), a.radius), b.radius),
      times(greatestSize(b.centre), a.radius),
    );
    return { centre: real.multiply(a.centre, b.centre), radius };
  }

  function inverse({ centre, radius }: Disc): Disc {
    const value = invert(centre, bits);
    const near = nearness(leastSize(centre), radius);
    return isInfinite(near) ? NOT_ANALYTIC : { centre: value, radius: times(radius, near, greatestSize(value)) };
  }

  function raised(x: Disc, power: number): Disc {
    if (power < 0) return raised(inverse(x), -power);
    if (power === 1) return x;
    const largest = raise(exactly(total(greatestSize(x.centre), x.radius)), power - 1, ROUGH_BITS).high;
    return { centre: real.raise(x.centre, power), radius: times(float(power), x.radius, largest) };
  }

  /** The most that the slope of a function can be within the disc `x`, on average along a radius. */
  function steepest(name: string, { centre, radius }: Disc, value: Interval): Float {
    const [slope, nearZero] = [SLOPES[name], nearness(leastSize(centre), radius)];
    if (slope) {
      const own = total(greatestSize(real.apply(slope, [centre])), times(greatestSize(value), radius, float(1, -1)));
      return times(own, intervalsOf(ROUGH_BITS).apply('COSH', [exactly(radius)]).high);
    }
    if (name === 'LN') return nearZero;
    if (name === 'SIGN') return isInfinite(nearZero) ? INFINITE : float(0);
    const nearUnit = nearness(higher(float(1), leastSize(centre)), radius);
    if (name === 'ASINH') return nearUnit;
    if (name === 'ATAN') return times(nearUnit, nearUnit);
    const nearOnes = times(...[add, subtract].map((step) => nearness(leastSize(step(centre, ONE, bits)), radius)));
    if (name === 'ATANH') return nearOnes;
    return ['ASIN', 'ACOS', 'ACOSH'].includes(name) ? sqrt(exactly(nearOnes), ROUGH_BITS).high : INFINITE;
  }

  function applied(name: string, args: readonly Disc[]): Disc {
    const [x, second] = [at(args, 0), args[1]];
    if (args.some(({ radius }) => isInfinite(radius))) return NOT_ANALYTIC;
    if (second && name === 'POWER') return applied('EXP', [multiplied(second, applied('LN', [x]))]);
    const centre = real.apply(
      name,
      args.map((each) => each.centre),
    );
    if (second && name === 'ATAN') {
      const slant = (over: Disc, under: Disc): Float => applied(name, [multiplied(over, inverse(under))]).radius;
      return { centre, radius: lower(slant(second, x), sideOf(second.centre) > 0 ? slant(x, second) : INFINITE) };
    }
    if (name !== 'EXP') return { centre, radius: times(x.radius, steepest(name, x, centre)) };
    const largest = exp(exactly(total(x.centre.high, x.radius)), ROUGH_BITS).high;
    return { centre, radius: times(largest, lower(x.radius, float(1))) };
  }

  return {
    rational: (value) => ({ centre: real.rational(value), radius: float(0) }),
    add: (a, b) => ({ centre: real.add(a.centre, b.centre), radius: total(a.radius, b.radius) }),
    multiply: multiplied,
    raise: raised,
    root({ centre, radius }, index) {
      const near = nearness(leastSize(centre), radius);
      if (isInfinite(near)) return NOT_ANALYTIC;
      const value = real.root(centre, index);
      return { centre: value, radius: times(radius, near, value.high, float(1, -1)) };
    },
    apply: applied,
    roughly: ({ centre }) => real.roughly(centre),
  };
}
