// Where a function can be infinite, jump, or stop being real.
import { at } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { product, quotient, sum } from '../algebra/arithmetic.js';
import { domainOf } from '../algebra/functions.js';
import { enclosedIfReal } from '../algebra/numeric.js';
import { alone, type Base, basesWithin, insideAbs, ONE, type Scalar, variable, whole } from '../algebra/scalar.js';
import { assume, signOfBase } from '../algebra/signs.js';
import { substituted } from '../algebra/substitute.js';
import { sideOf, UNBOUNDED } from '../numbers/interval.js';
import { infinitySign } from './limits.js';

/** Runs from 0 to infinity as the variable crosses its range. No user can type its name. */
const ALONG = ' along';

export const divisorsOf = ({ powers }: Scalar): Base[] =>
  [...powers].flatMap(([base, power]) => (power < 0 ? [base] : []));

function criticalIn(base: Base): Base[] {
  if (base.kind === 'root') return insideAbs(base) ? [] : [...base.of.powers.keys()];
  if (base.kind !== 'call') return [];
  const first = at(base.args, 0);
  const limits = base.args.length > 1 || base.name === 'SIGN' ? [first] : domainOf(base.name, first);
  return [...base.args.flatMap(divisorsOf), ...limits.flatMap(({ powers }) => [...powers.keys()])];
}

/** The function is real and continuous, or nowhere real, between the zeros of these. */
export function criticalBases(scalar: Scalar, name: string): Base[] {
  return [...divisorsOf(scalar), ...basesWithin(scalar).flatMap(criticalIn)].filter(({ variables }) =>
    variables.has(name),
  );
}

/** Whatever the variable is. Other symbols are taken not to be 0. */
export function isNeverZero(base: Base, name: string): boolean {
  if (!base.variables.has(name)) return true;
  if (base.kind === 'variable') return name === ALONG;
  if (base.kind === 'call') return ['EXP', 'COSH'].includes(base.name);
  if (base.kind === 'root') return [...base.of.powers.keys()].every((each) => isNeverZero(each, name));
  const hasLiveTerm = [...base.terms.values()].some(({ powers }) => powers.every(([each]) => isNeverZero(each, name)));
  if (hasLiveTerm && !Number.isNaN(signOfBase(base))) return true;
  const values = enclosedIfReal(alone(base), 64, () => UNBOUNDED);
  return values !== undefined && sideOf(values) !== 0;
}

/** Whether it is known to be continuous all the way between the limits, though perhaps not at them. */
export function isContinuousBetween(scalar: Scalar, name: string, from: Scalar, to: Scalar): boolean {
  const critical = criticalBases(scalar, name).filter((base) => !isNeverZero(base, name));
  if (critical.length === 0) return true;
  const [start, end, along] = [infinitySign(from), infinitySign(to), variable(ALONG)];
  if (start !== 0) return end === 0 && isContinuousBetween(scalar, name, to, from);
  assume(along);
  const x =
    end === 0 ? quotient(sum([from, product(to, along)]), sum([ONE, along])) : sum([from, product(whole(end), along)]);
  return critical.every((base) => {
    const moved = orUndefined(() => substituted(alone(base), new Map([[name, x]])));
    return moved !== undefined && [...moved.powers.keys()].every((each) => isNeverZero(each, ALONG));
  });
}
