// Angles that are fractions of pi.
import { difference, product, quotient } from './arithmetic.js';
import type { Elementary } from './library.js';
import { estimateOf } from './estimate.js';
import { ratio } from '../numbers/rational.js';
import { alone, callOf, constant, isZero, PI, rationalOf, type Scalar, variable, whole } from './scalar.js';

type Apply = Elementary['apply'];

const timesPi = (over: bigint, under: bigint): Scalar => product(constant(ratio(over, under)), variable(PI));

/** SIN or COS of a fraction of pi above a right angle, by way of a smaller angle. */
export function turnedBack(name: string, angle: Scalar, apply: Apply): Scalar | undefined {
  const halfTurns = name === 'SIN' || name === 'COS' ? rationalOf(quotient(angle, variable(PI))) : undefined;
  if (!halfTurns || 2n * halfTurns.over <= halfTurns.under) return undefined;
  const { over, under } = halfTurns;
  const nearest = (2n * over + under) / (2n * under);
  return product(whole(nearest % 2n === 0n ? 1 : -1), apply(name, timesPi(over - nearest * under, under)));
}

const INVERSE_OF: Readonly<Record<string, (angle: Scalar, apply: Apply) => Scalar>> = {
  ASIN: (angle, apply) => apply('SIN', angle),
  ACOS: (angle, apply) => apply('COS', angle),
  ATAN: (angle, apply) => quotient(apply('SIN', angle), apply('COS', angle)),
};
const STEPS_IN_PI = 180_000;

/** Such as ATAN(TAN(37*deg)). Floating point suggests the angle, and algebra must confirm it. */
export function recognisedAngle(name: string, x: Scalar, apply: Apply): Scalar | undefined {
  const forward = INVERSE_OF[name];
  const steps = forward ? (estimateOf(alone(callOf(name, x))) / Math.PI) * STEPS_IN_PI : NaN;
  const nearest = Math.round(steps);
  if (!forward || !(Math.abs(steps - nearest) < 1e-6) || 2 * Math.abs(nearest) === STEPS_IN_PI) return undefined;
  const angle = timesPi(BigInt(nearest), BigInt(STEPS_IN_PI));
  return isZero(difference(forward(angle, apply), x)) ? angle : undefined;
}
