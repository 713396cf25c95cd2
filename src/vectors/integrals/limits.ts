// The value that an antiderivative tends to at an end of a range, in the plain cases.
import { at } from '../../common/collections.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { difference, product, quotient, sum, termsOf, wholePower } from '../algebra/arithmetic.js';
import { exponentOf } from '../algebra/functions.js';
import {
  alone,
  type Base,
  basesWithin,
  constant,
  INFINITY,
  isCallOf,
  isZero,
  PI,
  rationalOf,
  type Scalar,
  soleBase,
  variable,
  variablesOf,
  whole,
  ZERO,
} from '../algebra/scalar.js';
import { assume, signOf } from '../algebra/signs.js';
import { substituted } from '../algebra/substitute.js';

/** A variable that falls to 0. No user can type its name. */
const SMALL = ' small';

/** 1 for inf, -1 for -inf, and 0 for a finite limit. */
export function infinitySign(limit: Scalar): number {
  if (!variablesOf(limit).has(INFINITY)) return 0;
  const multiple = rationalOf(quotient(limit, variable(INFINITY)));
  if (!multiple) throw new UserError('An infinite limit is inf or -inf, with nothing else in it');
  return multiple.over > 0n ? 1 : -1;
}

function plainValue(scalar: Scalar): Scalar | undefined {
  const there = (part: Scalar): Scalar => substituted(part, new Map([[SMALL, ZERO]]));
  // SIGN jumps at 0, and a power of 0 hangs on the sign of its exponent.
  const isUnsure = (base: Base): boolean =>
    base.kind === 'call' &&
    base.variables.has(SMALL) &&
    (base.name === 'SIGN' || (base.name === 'POWER' && !(signOf(at(base.args, 1)) > 0))) &&
    isZero(there(at(base.args, 0)));
  return orUndefined(() => (basesWithin(scalar).some(isUnsure) ? undefined : there(scalar)));
}

const isSmall = (base: Base | undefined): boolean => base === soleBase(variable(SMALL));

/** 1 or -1, if it grows like a power, with that sign. */
function growthSign(scalar: Scalar): number {
  const [, power = 0] = [...scalar.powers].find(([base]) => isSmall(base)) ?? [];
  const leading = power < 0 ? plainValue(product(scalar, wholePower(variable(SMALL), -power))) : undefined;
  return leading && !isZero(leading) ? signOf(leading) : NaN;
}

function limitOfBase(base: Base): Scalar | undefined {
  const [inner, other] = base.kind === 'call' && ['ATAN', 'SIGN'].includes(base.name) ? base.args : [];
  const sign = inner && !other ? growthSign(inner) : NaN;
  if (!sign) return plainValue(alone(base));
  return isCallOf('SIGN', base) ? whole(sign) : quotient(variable(PI), whole(2 * sign));
}

/** Bounded, or slower than any power. */
const isSlow = (base: Base): boolean =>
  isCallOf('SIN', base) ||
  isCallOf('COS', base) ||
  (isCallOf('LN', base) &&
    basesWithin(at(base.args, 0)).every((each) => each.kind !== 'call' || !each.variables.has(SMALL)));

function limitOfTerm(term: Scalar): Scalar | undefined {
  const [finite, exponents] = [[constant(term.factor)], [ZERO]];
  let [order, hasSlow] = [0, false];
  for (const [base, power] of term.powers) {
    const [exponent, value] = [exponentOf(alone(base, power)), limitOfBase(base)];
    if (isSmall(base)) order += power;
    else if (base.kind === 'root' && isSmall(soleBase(base.of))) order += power / base.index;
    else if (value && (power > 0 || !isZero(value))) finite.push(wholePower(value, power));
    else if (exponent) exponents.push(exponent);
    else if (power > 0 && isSlow(base)) hasSlow = true;
    else return undefined;
  }
  if (exponents.length > 1) return growthSign(sum(exponents)) < 0 ? ZERO : undefined;
  return order > 0 ? ZERO : order === 0 && !hasSlow ? product(...finite) : undefined;
}

/** As the variable comes to `end` from the side of `other`. Undefined if it is infinite, or is not found. */
export function limitAt(scalar: Scalar, name: string, end: Scalar, other: Scalar): Scalar | undefined {
  const small = variable(SMALL);
  assume(small);
  const [far, otherFar] = [infinitySign(end), infinitySign(other)];
  const span = otherFar !== 0 || far !== 0 ? whole(otherFar) : difference(other, end);
  const near = far !== 0 ? quotient(whole(far), small) : sum([end, product(span, small)]);
  const moved = orUndefined(() => substituted(scalar, new Map([[name, near]])));
  const plain = moved && plainValue(moved);
  if (!moved || plain) return plain;
  const limits = termsOf(moved).map(limitOfTerm);
  return limits.every((each) => each !== undefined) ? sum(limits) : undefined;
}
