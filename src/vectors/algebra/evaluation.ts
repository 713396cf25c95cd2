// Works a scalar out in some kind of number that bounds its own error, such as an interval.
import { clamp } from '../../common/collections.js';
import { OF_INTERVALS, root } from '../numbers/elementary.js';
import { add, type Interval, multiply, nearestDouble, NoRealValue, ofRational, raise } from '../numbers/interval.js';
import { ratio, type Rational, times } from '../numbers/rational.js';
import { type Base, type Call, callOf, type Scalar } from './scalar.js';

export interface Arithmetic<T> {
  rational: (value: Rational) => T;
  add: (a: T, b: T) => T;
  multiply: (a: T, b: T) => T;
  raise: (x: T, power: number) => T;
  root: (x: T, index: number) => T;
  apply: (name: string, args: readonly T[]) => T;
  roughly: (x: T) => number;
}

export const intervalsOf = (bits: number): Arithmetic<Interval> => ({
  rational: (value) => ofRational(value, bits),
  add: (a, b) => add(a, b, bits),
  multiply: (a, b) => multiply(a, b, bits),
  raise: (x, power) => raise(x, power, bits),
  root: (x, index) => root(x, index, bits),
  apply(name, [x, y]) {
    if (!x || !Object.hasOwn(OF_INTERVALS, name)) throw new NoRealValue(`${name} is not defined`);
    return OF_INTERVALS[name]?.(bits, x, y) ?? x;
  },
  roughly: nearestDouble,
});

/** Powers of bases that are calls of EXP. */
export type Growth = ReadonlyMap<Base, Rational>;

/**
 * A value times some exponentials, which are multiplied in last. 1 + EXP(-x) is kept as (EXP(x) + 1)/EXP(x), and over a
 * range of x its two parts would each vary far more than the whole does.
 */
interface Scaled<T> {
  value: T;
  growth: Growth;
}

const NO_GROWTH: Growth = new Map();
/** Beyond this, SINH and COSH are taken for an exponential and a correction. */
const LARGE_ARGUMENT = 2;
const exponentials = new WeakMap<Call, Base>();

function joined(a: Growth, b: Growth, multiple: Rational): Growth {
  if (b.size === 0) return a;
  const all = new Map(a);
  for (const [base, power] of b) {
    const [had, more] = [all.get(base) ?? ratio(0n), times(power, multiple)];
    const total = ratio(had.over * more.under + more.over * had.under, had.under * more.under);
    if (total.over === 0n) all.delete(base);
    else all.set(base, total);
  }
  return all;
}

/**
 * `given` supplies the values of variables, and of any other base that it has its own way to work out.
 * `exponentOf` can add up the exponents of several exponentials by algebra, so that their parts cancel first.
 */
export function evaluated<T>(
  scalar: Scalar,
  arithmetic: Arithmetic<T>,
  given: (base: Base) => T | undefined,
  exponentOf?: (growth: Growth) => Scalar,
): T {
  const { rational, add, multiply, raise, root, apply, roughly } = arithmetic;
  const known = new Map<Base, Scaled<T>>();
  const exponents = new Map<Base, T>();
  const plain = (value: T): Scaled<T> => ({ value, growth: NO_GROWTH });

  function unscaled({ value, growth }: Scaled<T>): T {
    if (growth.size === 0) return value;
    const whole = growth.size > 1 ? exponentOf?.(growth) : undefined;
    if (whole) return multiply(value, apply('EXP', [unscaled(ofProduct(whole.factor, whole.powers))]));
    const terms = [...growth].map(([base, power]) => multiply(rational(power), exponents.get(base) as T));
    return multiply(value, apply('EXP', [terms.reduce(add)]));
  }

  function ofProduct(factor: Rational, powers: Iterable<readonly [Base, number]>): Scaled<T> {
    let { value, growth } = plain(rational(factor));
    for (const [base, power] of powers) {
      const own = ofBase(base);
      value = multiply(value, raise(own.value, power));
      if (own.growth.size > 0) growth = joined(growth, own.growth, ratio(BigInt(power)));
    }
    return { value, growth };
  }

  /** The exponentials of the largest term are taken out. */
  function ofSum(terms: readonly Scaled<T>[]): Scaled<T> {
    const sizeOf = ({ growth }: Scaled<T>): number =>
      [...growth].reduce(
        (size, [base, { over, under }]) =>
          size + (Number(over) / Number(under)) * clamp(roughly(exponents.get(base) as T), -1e300, 1e300),
        0,
      );
    const { growth } = terms.reduce((best, each) => (sizeOf(each) > sizeOf(best) ? each : best));
    const parts = terms.map((each) => unscaled({ ...each, growth: joined(each.growth, growth, ratio(-1n)) }));
    return { value: parts.reduce(add), growth };
  }

  function ofCall(call: Call): Scaled<T> {
    const args = call.args.map(({ factor, powers }) => unscaled(ofProduct(factor, powers)));
    const [x] = args;
    const isLarge = x !== undefined && /^(SIN|COS)H$/.test(call.name) && Math.abs(roughly(x)) > LARGE_ARGUMENT;
    if (x === undefined || (call.name !== 'EXP' && !isLarge)) return plain(apply(call.name, args));
    const exponential = exponentials.get(call) ?? callOf('EXP', ...call.args);
    exponentials.set(call, exponential);
    exponents.set(exponential, x);
    const term = (factor: Rational, power: bigint): Scaled<T> => ({
      value: rational(factor),
      growth: new Map([[exponential, ratio(power)]]),
    });
    if (!isLarge) return term(ratio(1n), 1n);
    return ofSum([term(ratio(1n, 2n), 1n), term(ratio(call.name === 'COSH' ? 1n : -1n, 2n), -1n)]);
  }

  function worked(base: Base): Scaled<T> {
    const value = given(base);
    if (value !== undefined) return plain(value);
    if (base.kind === 'variable') throw new NoRealValue(`${base.name} has no value`);
    if (base.kind === 'call') return ofCall(base);
    if (base.kind === 'sum')
      return ofSum([...base.terms.values()].map(({ count, powers }) => ofProduct({ over: count, under: 1n }, powers)));
    const under = ofProduct(base.of.factor, base.of.powers);
    return {
      value: root(under.value, base.index),
      growth: joined(NO_GROWTH, under.growth, ratio(1n, BigInt(base.index))),
    };
  }

  function ofBase(base: Base): Scaled<T> {
    const value = known.get(base) ?? worked(base);
    known.set(base, value);
    return value;
  }

  return unscaled(ofProduct(scalar.factor, scalar.powers));
}
