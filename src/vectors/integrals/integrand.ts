// A scalar as a function of one variable, for quadrature.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { isSum, product, sum } from '../algebra/arithmetic.js';
import { type Arithmetic, evaluated, type Growth, intervalsOf } from '../algebra/evaluation.js';
import { enclosed } from '../algebra/numeric.js';
import {
  alone,
  type Base,
  basesWithin,
  constant,
  hasRules,
  type Point,
  type Scalar,
  type Sum,
  type Term,
  whole,
} from '../algebra/scalar.js';
import { float, type Float, orderOf } from '../numbers/float.js';
import {
  add,
  exactly,
  greatestSize,
  type Interval,
  middleOf,
  multiply,
  ROUGH_BITS,
  subtract,
  wholly,
} from '../numbers/interval.js';
import { bitLength } from '../numbers/rational.js';
import { discsOf } from './discs.js';

const MAX_DEGREE = 40;
const MAX_REACH = 600;
/** In steps of arithmetic at the least precision. It is a few seconds' work. */
const MAX_WORK = 2_000_000;
const WORK_OF_FUNCTION = 8;

export class TooMuchWork extends UserError {}

export class Integrand {
  /** No feature of the function is expected at a scale beyond two to this power, or below its inverse. */
  readonly reach: number;
  readonly sums: readonly Sum[];
  private readonly constants = new Map<number, Map<Base, Interval>>();
  private readonly exponents = new Map<string, Scalar>();
  private readonly size: number;
  private work = 0;

  constructor(
    readonly scalar: Scalar,
    private readonly name: string,
    private readonly point: Point,
  ) {
    const all = basesWithin(scalar);
    const changing = all.filter(({ variables }) => variables.has(name));
    const inner = changing.find(hasRules);
    if (inner) throw new UserError(`There is no closed form, and CALC cannot integrate ${inner.name} numerically`);
    this.sums = changing.filter(isSum);
    const counts = this.sums.map(({ terms }) => [...terms.values()].map(({ count }) => bitLength(count)));
    const factors = changing.flatMap((base) => (base.kind === 'call' ? base.args.map(({ factor }) => factor) : []));
    const constants = changing
      .flatMap((base): readonly (Scalar | Term)[] =>
        base.kind === 'call' ? base.args : isSum(base) ? [...base.terms.values()] : [],
      )
      .flatMap(({ powers }) => [...powers].filter(([base]) => !base.variables.has(name)));
    const scales = [
      ...counts.map((each) => Math.max(...each) - Math.min(...each)),
      ...factors.map(({ over, under }) => bitLength(over) - bitLength(under)),
      ...[...new Map(constants)].map(([base, power]) => power * orderOf(greatestSize(this.constant(base, 64)))),
    ];
    this.reach = Math.min(MAX_REACH, sumOf(scales.map(Math.abs)));
    this.size = 4 + sumOf(changing.map((base) => (isSum(base) ? 2 * base.terms.size : WORK_OF_FUNCTION)));
  }

  get isExhausted(): boolean {
    return this.work > MAX_WORK;
  }

  /** Its value at a point, which is a narrow interval. */
  at(x: Interval, bits: number): Interval {
    this.count(bits);
    return evaluated(this.scalar, intervalsOf(bits), (base) => this.leaf(base, x, bits, (value) => value));
  }

  /** Its values over a range, or those of a part of it. */
  over(x: Interval, bits: number, scalar = this.scalar): Interval {
    this.count(2 * bits);
    const [arithmetic, centre] = [intervalsOf(bits), exactly(middleOf(x, bits))];
    return evaluated(
      scalar,
      arithmetic,
      (base) =>
        this.leaf(base, x, bits, (value) => value) ??
        this.polynomial(base, centre, subtract(x, centre, bits), arithmetic, bits, (value) => value),
      this.exponentOf,
    );
  }

  /** The most by which it strays from its value at the centre of a complex disc. Infinite if it is not analytic there. */
  spread(centre: Interval, radius: Float, bits: number): Float {
    this.count(2 * bits);
    const [arithmetic, steady] = [discsOf(bits), (value: Interval) => ({ centre: value, radius: float(0) })];
    return evaluated(
      this.scalar,
      arithmetic,
      (base) =>
        this.leaf(base, { centre, radius }, bits, steady) ??
        this.polynomial(base, centre, { centre: wholly(0), radius }, arithmetic, bits, steady),
      this.exponentOf,
    ).radius;
  }

  private readonly exponentOf = (growth: Growth): Scalar => {
    const key = [...growth].map(([{ id }, { over, under }]) => `${id}^${over}/${under}`).join();
    const exponent =
      this.exponents.get(key) ??
      sum([...growth].map(([base, power]) => product(constant(power), ...(base.kind === 'call' ? base.args : []))));
    this.exponents.set(key, exponent);
    return exponent;
  };

  private count(bits: number): void {
    this.work += this.size * Math.max(1, bits / 256) ** 1.5;
  }

  private constant(base: Base, bits: number): Interval {
    const known = this.constants.get(bits) ?? new Map<Base, Interval>();
    const value = known.get(base) ?? enclosed(alone(base), Math.max(bits, ROUGH_BITS), this.point);
    this.constants.set(bits, known.set(base, value));
    return value;
  }

  private leaf<T>(base: Base, x: T, bits: number, steady: (value: Interval) => T): T | undefined {
    if (!base.variables.has(this.name)) return steady(this.constant(base, bits));
    return base.kind === 'variable' ? x : undefined;
  }

  /** In powers of the distance from a centre. (x - 1000)^2 + 1 is kept multiplied out, and its terms vary far more than it does. */
  private polynomial<T>(
    base: Base,
    centre: Interval,
    distance: T,
    arithmetic: Arithmetic<T>,
    bits: number,
    steady: (value: Interval) => T,
  ): T | undefined {
    if (!isSum(base)) return undefined;
    const coefficients: Interval[] = [];
    for (const { count, powers } of base.terms.values()) {
      const changing = powers.filter(([each]) => each.variables.has(this.name));
      const degree = changing[0]?.[1] ?? 0;
      if (degree > MAX_DEGREE || changing.some(([each]) => each.kind !== 'variable')) return undefined;
      const rest = { ...whole(count), powers: new Map(powers.filter((each) => !changing.includes(each))) };
      while (coefficients.length <= degree) coefficients.push(wholly(0));
      const value = evaluated(rest, intervalsOf(bits), (each) => this.constant(each, bits));
      coefficients[degree] = add(at(coefficients, degree), value, bits);
    }
    for (let done = 0; done < coefficients.length - 1; done++) {
      for (let degree = coefficients.length - 2; degree >= done; degree--)
        coefficients[degree] = add(
          at(coefficients, degree),
          multiply(centre, at(coefficients, degree + 1), bits),
          bits,
        );
    }
    return coefficients
      .map((each, degree) =>
        degree === 0 ? steady(each) : arithmetic.multiply(steady(each), arithmetic.raise(distance, degree)),
      )
      .reduce(arithmetic.add);
  }
}
