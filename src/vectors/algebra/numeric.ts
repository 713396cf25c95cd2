// The values of scalars. Each is an interval, worked out to more and more bits until it answers the question in hand.
import { UserError } from '../../common/errors.js';
import { OF_INTERVALS } from '../numbers/elementary.js';
import { fromDouble } from '../numbers/float.js';
import { exactly, type Interval, knownBits, nearestDouble, NoRealValue, sideOf } from '../numbers/interval.js';
import { piTo } from '../numbers/series.js';
import { evaluated, intervalsOf } from './evaluation.js';
import { alone, type Base, basesWithin, isCallOf, PI, type Point, type Scalar, variablesOf } from './scalar.js';

export const PRECISIONS = [128, 512, 2048, 8192];
/** A few more than a double has. */
const DOUBLE_BITS = 64;

export const isKnown = (name: string): boolean => Object.hasOwn(OF_INTERVALS, name);

/** Whether it has no symbol and no unknown function. */
export const isNumber = (scalar: Scalar): boolean =>
  variablesOf(scalar).size === 0 &&
  basesWithin(scalar).every((base) => base.kind !== 'call' || base.rules !== undefined || isKnown(base.name));

export const pointOf =
  (values: ReadonlyMap<string, number | Scalar>): Point =>
  (name, bits) => {
    const value = values.get(name);
    return typeof value === 'number' ? exactly(fromDouble(value)) : value && enclosed(value, bits);
  };

/** An interval that holds its value. Throws NoRealValue if it has none. */
export function enclosed(scalar: Scalar, bits: number, point: Point = () => undefined): Interval {
  return evaluated(scalar, intervalsOf(bits), (base) => {
    if (base.kind === 'variable') return base.name === PI ? piTo(bits) : point(base.name, bits);
    return base.kind === 'call' ? base.rules?.enclosed(base, bits, point) : undefined;
  });
}

/** Undefined where it has no real value, or a symbol is left. */
export function enclosedIfReal(scalar: Scalar, bits: number, point?: Point): Interval | undefined {
  try {
    return enclosed(scalar, bits, point);
  } catch (error) {
    if (error instanceof NoRealValue) return undefined;
    throw error;
  }
}

/** The first interval in which `wanted` bits are known, or else the narrowest. */
export function narrowed(scalar: Scalar, wanted = DOUBLE_BITS, point?: Point): Interval | undefined {
  let value: Interval | undefined;
  for (const bits of PRECISIONS) {
    value = enclosedIfReal(scalar, bits, point);
    if (!value || knownBits(value) >= wanted) break;
  }
  return value;
}

/** The nearest double, as far as it can be told. NaN where it has no real value, or a symbol is left. */
export function numberOf(scalar: Scalar, point?: Point): number {
  const value = narrowed(scalar, DOUBLE_BITS, point);
  return value ? nearestDouble(value) : NaN;
}

const signs = new WeakMap<Base, number>();

/** 1 or -1, or 0 for a number that cannot be told from zero, or NaN for what is no number. */
export function sideOfBase(base: Base): number {
  let side = signs.get(base);
  if (side !== undefined) return side;
  if (!isNumber(alone(base))) side = NaN;
  else if (isCallOf('EXP', base)) side = 1;
  else if (base.kind === 'root') side = Math.abs(sideOfNumber(base.of));
  else {
    const value = narrowed(alone(base), 0);
    side = value ? sideOf(value) : NaN;
  }
  signs.set(base, side);
  return side;
}

/** As `sideOfBase`. Zero itself gives 0 too. */
export function sideOfNumber({ factor, powers }: Scalar): number {
  const start = factor.over === 0n ? 0 : factor.over < 0n ? -1 : 1;
  return [...powers].reduce((side, [base, power]) => side * sideOfBase(base) ** Math.abs(power), start) + 0;
}

export const cannotTell = (question: string): UserError =>
  new UserError(`CALC cannot tell ${question}: the terms cancel as far as it can work them out`);

/** Refuses a number that may be zero though it does not look it, for it could cancel with itself unseen. */
export function asDivisor(scalar: Scalar): Scalar {
  if ([...scalar.powers].some(([base, power]) => power > 0 && base.variables.size === 0 && sideOfBase(base) === 0))
    throw cannotTell('whether this divides by zero');
  return scalar;
}
