// Definite integrals: in closed form where that is sure to be right, and otherwise as a function that quadrature evaluates.
import { at } from '../../common/collections.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { difference, negative, product, sum } from '../algebra/arithmetic.js';
import { derivative } from '../algebra/derivative.js';
import { enclosed, enclosedIfReal, isNumber, numberOf } from '../algebra/numeric.js';
import {
  basesWithin,
  type Call,
  type CallRules,
  fromNumber,
  insideAbs,
  isCallOf,
  isZero,
  nameOf,
  ruledCall,
  type Scalar,
  variable,
  variablesOf,
  ZERO,
} from '../algebra/scalar.js';
import { substituted, unusedName } from '../algebra/substitute.js';
import { type Interval, overlap } from '../numbers/interval.js';
import { antiderivative } from './antiderivative.js';
import { infinitySign, limitAt } from './limits.js';
import { byParts } from './oscillation.js';
import { quadrature } from './quadrature.js';
import { isContinuousBetween } from './singular.js';

/** Stands for the variable, of which nothing may be assumed between the limits. No user can type its name. */
const FREE = ' free';

const partsOf = (args: readonly Scalar[]): [integrand: Scalar, name: string, from: Scalar, to: Scalar] => [
  at(args, 0),
  nameOf(at(args, 1)) ?? '',
  at(args, 2),
  at(args, 3),
];
const valueAt = (scalar: Scalar, name: string, x: Scalar): Scalar => substituted(scalar, new Map([[name, x]]));
const values = new WeakMap<Call, Interval>();

const RULES: CallRules = {
  binds: true,
  remade: (args) => definiteIntegral(...partsOf(args)),
  derivative({ args }, by) {
    const [integrand, name, from, to] = partsOf(args);
    const hasMovingJump = basesWithin(integrand).some(
      (base) =>
        by !== name &&
        [name, by].every((each) => base.variables.has(each)) &&
        (insideAbs(base) !== undefined || isCallOf('SIGN', base) || (isCallOf('ATAN', base) && base.args.length > 1)),
    );
    if (hasMovingJump)
      throw new UserError(`This integral cannot be differentiated by ${by}, which moves a corner or a jump in it`);
    const atEnd = (end: Scalar): Scalar =>
      variablesOf(end).has(by) ? product(valueAt(integrand, name, end), derivative(end, by)) : ZERO;
    const within = by === name ? ZERO : definiteIntegral(derivative(integrand, by), name, from, to);
    return sum([within, atEnd(to), negative(atEnd(from))]);
  },
  enclosed(call, _, point) {
    if (call.variables.size > 0) {
      // A symbol with no value shows at once, before any work is done.
      for (const name of call.variables) enclosed(variable(name), 64, point);
      return quadrature(...partsOf(call.args), point);
    }
    const value = values.get(call) ?? quadrature(...partsOf(call.args), point);
    values.set(call, value);
    return value;
  },
};

const unevaluated = (integrand: Scalar, name: string, from: Scalar, to: Scalar): Scalar =>
  ruledCall('INTEGRAL', [integrand, variable(name), from, to], RULES);

/** The change in an antiderivative, which is the integral only if nothing is singular on the way. */
function changeBetween(integrand: Scalar, name: string, from: Scalar, to: Scalar): Scalar | undefined {
  const found = antiderivative(integrand, name);
  const [first, last] = found ? [limitAt(found, name, from, to), limitAt(found, name, to, from)] : [];
  return first && last && difference(last, first);
}

/** With slowly dying waves at an infinite limit turned into something that quadrature can finish. */
function inParts(integrand: Scalar, name: string, from: Scalar, to: Scalar): Scalar {
  const [start, end] = [infinitySign(from), infinitySign(to)];
  const parts = start === 0 && end === 0 ? undefined : byParts(integrand, name, start || end);
  if (!parts) return unevaluated(integrand, name, from, to);
  if (start !== 0) {
    const middle = end === 0 ? to : ZERO;
    return difference(end === 0 ? ZERO : inParts(integrand, name, middle, to), inParts(integrand, name, middle, from));
  }
  const far = fromNumber(end * Math.ceil(Math.max(0, end * numberOf(from)) + parts.distance));
  const beyond = parts.rest.filter((each) => !isZero(each)).map((each) => unevaluated(each, name, far, to));
  return sum([unevaluated(integrand, name, from, far), negative(valueAt(parts.known, name, far)), ...beyond]);
}

function isOddAboutMiddle(integrand: Scalar, name: string, from: Scalar, to: Scalar): boolean {
  if (infinitySign(from) !== -infinitySign(to)) return false;
  const mirrored = difference(infinitySign(from) === 0 ? sum([from, to]) : ZERO, variable(name));
  return orUndefined(() => isZero(sum([integrand, valueAt(integrand, name, mirrored)]))) ?? false;
}

export function definiteIntegral(integrand: Scalar, name: string, from: Scalar, to: Scalar): Scalar {
  if (infinitySign(from) !== 0 && infinitySign(from) === infinitySign(to))
    throw new UserError('Both limits are the same infinity');
  if (isZero(integrand) || isZero(difference(from, to))) return ZERO;
  const own = unusedName(FREE, [integrand, from, to]);
  const free = valueAt(integrand, name, variable(own));
  const change = orUndefined(() => changeBetween(free, own, from, to));
  if (change && isContinuousBetween(free, own, from, to)) return change;
  const whole = unevaluated(integrand, name, from, to);
  if (!isNumber(whole)) return whole;
  const numeric = inParts(integrand, name, from, to);
  const value = enclosed(numeric, 128);
  const claimed = change && enclosedIfReal(change, 128);
  if (change && claimed && overlap(claimed, value)) return change;
  return isOddAboutMiddle(free, own, from, to) ? ZERO : numeric;
}
