// Definite integrals as numbers. The range is cut at each point where the function has no bound.
import { enclosed } from '../algebra/numeric.js';
import { type Point, type Scalar, ZERO } from '../algebra/scalar.js';
import { difference } from '../algebra/arithmetic.js';
import { compared, doubled, float, type Float, negated, orderOf } from '../numbers/float.js';
import {
  add,
  exactly,
  greatestSize,
  type Interval,
  knownBits,
  multiply,
  opposite,
  wholly,
  widthOf,
} from '../numbers/interval.js';
import { Integrand, TooMuchWork } from './integrand.js';
import { infinitySign } from './limits.js';
import { halvesOf, lengthOf, Panels, type Path, Singularity } from './panels.js';
import { doubling, halving, tailIntegral } from './tails.js';

const BITS = 256;
/** Tolerances in bits. The second is for an integral whose parts have cancelled. */
const [COARSE, FINE] = [60, 130];
const WANTED_BITS = 48;
/** A result with a larger error than this, against the integral of the function's size, is no result. */
const LEAST_BITS = 14;
// These count halvings beyond the reach of the function's own numbers.
const DEPTHS = { features: 12, locating: 200, towardsEnd: 400 };
/** Pieces stay this many halvings clear of a singular point that is known only so well. */
const CLEARANCE = 50;
const UNIT: Interval = { low: float(0), high: float(1) };

/** The integral over t along one path. */
class Run {
  readonly panels: Panels;

  constructor(
    integrand: Integrand,
    path: Path,
    tolerance: number,
    private readonly reach: number,
  ) {
    this.panels = new Panels(integrand, path, tolerance, reach + DEPTHS.locating);
  }

  readonly between = (range: Interval): Interval => {
    try {
      return this.panels.integral(range);
    } catch (error) {
      if (!(error instanceof Singularity)) throw error;
      const found = error.range;
      const isAtEnd = compared(found.low, range.low) === 0 || compared(found.high, range.high) === 0;
      const point = compared(found.high, range.high) === 0 ? found.high : found.low;
      const sides = [
        { ...range, high: point },
        { ...range, low: point },
      ].filter((side) => lengthOf(side).digits > 0n);
      return sides
        .map((side) => this.beside(point, side, isAtEnd ? undefined : orderOf(lengthOf(found)) + CLEARANCE))
        .reduce((a, b) => add(a, b, BITS));
    }
  };

  /** Over a range that has a singular point at one end. No piece is shorter than two to the power `shortest`. */
  private beside(point: Float, range: Interval, shortest: number | undefined): Interval {
    const isAbove = point === range.low;
    const [first, second] = halvesOf(range);
    const span = isAbove ? lengthOf(first) : negated(lengthOf(first));
    const tail = {
      name: this.panels.describe(point),
      piece: halving(point, span),
      isExact: shortest === undefined,
      least: this.reach + DEPTHS.features,
      most: shortest === undefined ? this.reach + DEPTHS.towardsEnd : orderOf(span) - shortest,
    };
    return add(tailIntegral(this.panels, tail, this.between), this.between(isAbove ? second : first), BITS);
  }

  toInfinity(name: string): Interval {
    const tail = {
      name,
      piece: doubling,
      isExact: true,
      least: this.reach + DEPTHS.features,
      most: this.reach + DEPTHS.towardsEnd,
    };
    return add(this.between(UNIT), tailIntegral(this.panels, tail, this.between), BITS);
  }
}

function remembered(scalar: Scalar, point: Point): (bits: number) => Interval {
  const known = new Map<number, Interval>();
  return (bits) => known.get(bits) ?? known.set(bits, enclosed(scalar, bits, point)).get(bits) ?? wholly(0);
}

function attempt(integrand: Integrand, from: Scalar, to: Scalar, point: Point, tolerance: number): Interval {
  const [start, end] = [infinitySign(from), infinitySign(to)];
  if (start !== 0) {
    const back = attempt(integrand, end === 0 ? to : ZERO, from, point, tolerance);
    return add(opposite(back), end === 0 ? wholly(0) : attempt(integrand, ZERO, to, point, tolerance), BITS);
  }
  const path = {
    origin: remembered(from, point),
    scale: end === 0 ? remembered(difference(to, from), point) : () => wholly(end),
  };
  const orders = [path.origin, path.scale].map((each) => orderOf(greatestSize(each(BITS)))).filter(Number.isFinite);
  const run = new Run(integrand, path, tolerance, integrand.reach + Math.max(0, ...orders.map(Math.abs)));
  for (const t of end === 0 ? [UNIT.low, UNIT.high] : [UNIT.low])
    run.panels.real({ low: t, high: add(exactly(t), exactly(float(1, -100)), BITS).high }, (bits) =>
      integrand.at(run.panels.place(exactly(t), bits), bits),
    );
  const value = end === 0 ? run.between(UNIT) : run.toInfinity(end > 0 ? 'inf' : '-inf');
  if (compared(widthOf(value), doubled(run.panels.mass, -LEAST_BITS)) > 0)
    throw new TooMuchWork(
      'CALC cannot tell the value of this integral: the integrand varies too quickly, or falls off too slowly',
    );
  return multiply(value, path.scale(BITS), BITS);
}

/** An interval that holds the integral. `point` has the values of the other variables. */
export function quadrature(scalar: Scalar, name: string, from: Scalar, to: Scalar, point: Point): Interval {
  const integrand = new Integrand(scalar, name, point);
  const first = attempt(integrand, from, to, point, COARSE);
  if (knownBits(first) >= WANTED_BITS) return first;
  try {
    const second = attempt(integrand, from, to, point, FINE);
    return compared(widthOf(second), widthOf(first)) < 0 ? second : first;
  } catch (error) {
    if (error instanceof TooMuchWork) return first;
    throw error;
  }
}
