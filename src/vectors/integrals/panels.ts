// The integral over a range in which the function is bounded. Every panel has a proven bound on its error, which takes
// in all of the function and not only its values at some points, so a narrow peak cannot be missed.
import { briefly } from '../algebra/decimals.js';
import {
  compared,
  doubled,
  exactSum,
  float,
  type Float,
  higher,
  isInfinite,
  MAX_TWOS,
  multipliedBy,
  negated,
  orderOf,
  UP,
} from '../numbers/float.js';
import {
  add,
  around,
  exactly,
  greatestSize,
  type Interval,
  isBounded,
  leastSize,
  middleOf,
  multiply,
  NoRealValue,
  ROUGH_BITS,
  wholly,
  widthOf,
} from '../numbers/interval.js';
import { errorOrder, ORDERS, ruleOf } from './gauss.js';
import { type Integrand, TooMuchWork } from './integrand.js';

/** The variable is `origin + scale*t`, and ranges are given in t. */
export interface Path {
  origin: (bits: number) => Interval;
  scale: (bits: number) => Interval;
}

interface Panel {
  range: Interval;
  value: Interval;
  error: Float;
  /** Its error is all from rounding, or from numbers that are not known better. */
  isFinal?: boolean;
}

/** The function has no bound within this very short range. */
export class Singularity extends Error {
  constructor(readonly range: Interval) {
    super('Unbounded');
  }
}

const MAX_BITS = 4096;
/** Panels whose errors are within two to this power of the worst are refined together. */
const BATCH_ORDERS = 4;

export const lengthOf = ({ low, high }: Interval): Float => exactSum(high, negated(low));
const centreOf = ({ low, high }: Interval): Float => doubled(exactSum(low, high), -1);
export const halvesOf = (range: Interval): [Interval, Interval] => [
  { ...range, high: centreOf(range) },
  { ...range, low: centreOf(range) },
];
const totalOf = (parts: readonly Float[]): Interval =>
  parts.reduce((all, each) => add(all, exactly(each), ROUGH_BITS), wholly(0));

export class Panels {
  /** Errors are judged against the integral of the function's size. It starts just above where EXP underflows. */
  mass = float(1, -MAX_TWOS / 4);

  /** `tolerance` is in bits, and a range is not halved more than `maxDepth` times in search of a bound. */
  constructor(
    readonly integrand: Integrand,
    private readonly path: Path,
    readonly tolerance: number,
    private readonly maxDepth: number,
  ) {}

  /** The error that is aimed at. */
  get goal(): Float {
    return doubled(this.mass, -this.tolerance);
  }

  place(t: Interval, bits: number): Interval {
    return add(this.path.origin(bits), multiply(this.path.scale(bits), t, bits), bits);
  }

  /** For a message. What is near 0 beside the whole range is 0. */
  describe(t: Float): string {
    const x = middleOf(this.place(exactly(t), 256));
    return orderOf(x) < orderOf(greatestSize(this.path.scale(256))) - 100 ? '0' : briefly(x, 6);
  }

  /** Over t. Throws a Singularity where there is no bound. */
  integral(range: Interval): Interval {
    let panels = this.bounded(range, orderOf(lengthOf(range)) - this.maxDepth);
    for (;;) {
      this.mass = higher(this.mass, totalOf(panels.map(({ value }) => leastSize(value))).low);
      const errors = panels.flatMap(({ error, isFinal }) => (isFinal ? [] : error));
      if (compared(totalOf(errors).high, this.goal) <= 0 || this.integrand.isExhausted) break;
      const least = doubled(errors.reduce(higher), -BATCH_ORDERS);
      const share = doubled(this.goal, -Math.ceil(Math.log2(panels.length)) - 2);
      panels = panels.flatMap((panel) =>
        panel.isFinal || compared(panel.error, least) < 0 || this.integrand.isExhausted
          ? panel
          : this.refined(panel, share),
      );
    }
    return panels.reduce((all, { value }) => add(all, value, 2 * this.tolerance), wholly(0));
  }

  /** A short range needs more bits, and twice as many where the function is like 1 - COS(x). */
  private bitsFor(range: Interval): number {
    const size = Math.max(0, orderOf(greatestSize(this.place(range, 64))));
    const depth = size - orderOf(lengthOf(range)) - orderOf(greatestSize(this.path.scale(64)));
    return 64 * Math.ceil((this.tolerance + 40 + 2 * Math.max(0, depth)) / 64);
  }

  /** Says where, if the function has no real value. */
  real<T>(range: Interval, work: (bits: number) => T): T {
    try {
      return work(this.bitsFor(range));
    } catch (error) {
      if (!(error instanceof NoRealValue)) throw error;
      throw new NoRealValue(`The integrand has no real value near ${this.describe(centreOf(range))}`);
    }
  }

  private bounded(range: Interval, shortest: number): Panel[] {
    const values = this.real(range, (bits) => this.integrand.over(this.place(range, bits), bits));
    if (isBounded(values)) {
      const value = multiply(values, exactly(lengthOf(range)), 2 * this.tolerance);
      // Only the part of the range that is within the function's domain has been bounded.
      this.real(range, (bits) => this.integrand.at(this.place(exactly(centreOf(range)), bits), bits));
      return [{ range, value, error: widthOf(value) }];
    }
    if (orderOf(lengthOf(range)) < shortest) throw new Singularity(range);
    if (this.integrand.isExhausted)
      throw new TooMuchWork(`CALC finds no bound to the integrand near ${this.describe(range.low)}`);
    return halvesOf(range).flatMap((half) => this.bounded(half, shortest));
  }

  /** By Gauss's rule, if one is good enough, and otherwise in halves. */
  private refined({ range, error }: Panel, share: Float): Panel[] {
    const target = higher(share, doubled(error, -this.tolerance - 8));
    const spread = this.real(range, (bits) => {
      const radius = multipliedBy(lengthOf(range), greatestSize(this.path.scale(bits)), ROUGH_BITS, UP);
      return this.integrand.spread(this.place(exactly(centreOf(range)), bits), radius, bits);
    });
    const boundOf = (points: number): Float =>
      doubled(multipliedBy(spread, lengthOf(range), ROUGH_BITS, UP), errorOrder(points) - 1);
    const points = isInfinite(spread) ? undefined : ORDERS.find((each) => compared(boundOf(each), target) <= 0);
    if (points === undefined)
      return halvesOf(range).flatMap((half) => this.bounded(half, orderOf(lengthOf(half)) - this.maxDepth));
    let [bits, before] = [this.bitsFor(range), error];
    for (; ; bits *= 2) {
      const sum = this.gaussSum(range, points, bits);
      const value = add(sum, around(boundOf(points)), bits);
      const isFinal = compared(widthOf(sum), target) > 0;
      const hasGained = bits === this.bitsFor(range) || compared(doubled(widthOf(sum), 8), before) < 0;
      if (!isFinal || !hasGained || 2 * bits > MAX_BITS) return [{ range, value, error: widthOf(value), isFinal }];
      before = widthOf(sum);
    }
  }

  private gaussSum(range: Interval, points: number, bits: number): Interval {
    const [centre, half] = [exactly(centreOf(range)), exactly(doubled(lengthOf(range), -1))];
    const sum = ruleOf(points).reduce((all, { node, weight }) => {
      const x = this.place(add(centre, multiply(half, exactly(node), bits), bits), bits);
      return add(all, multiply(exactly(weight), this.integrand.at(x, bits), bits), bits);
    }, wholly(0));
    return multiply(sum, half, bits);
  }
}
