// What is known of signs, which decides how a root can be taken apart.
import { UserError } from '../../common/errors.js';
import { sideOfBase } from './numeric.js';
import { type Base, type Scalar } from './scalar.js';

/** 1 is never negative, -1 is never positive, and NaN is not known. */
export type Sign = number;

const NEVER_NEGATIVE = ['EXP', 'COSH', 'ACOS', 'ACOSH', 'KRONECKER'];
const assumed = new Map<Base, Sign>();

/** The assumptions that a result has relied on, as bases with their signs. */
export const reliedOn = new Map<Base, Sign>();

/** For work in variables of its own, whose names may mean something else in the result. */
export function withoutRelying<T>(work: () => T): T {
  const before = new Set(reliedOn.keys());
  const result = work();
  for (const base of reliedOn.keys()) if (!before.has(base)) reliedOn.delete(base);
  return result;
}

/** For formulas that must hold wherever they are used later. */
export function withoutAssumptions<T>(work: () => T): T {
  const before = [...assumed];
  assumed.clear();
  try {
    return work();
  } finally {
    for (const [base, sign] of before) assumed.set(base, sign);
  }
}

export function forgetAssumptions(): void {
  assumed.clear();
}

function signOfPowers(start: number, powers: Iterable<readonly [Base, number]>): Sign {
  return [...powers].reduce((sign, [base, power]) => (power % 2 === 0 ? sign : sign * signOfBase(base)), start);
}

export function signOfBase(base: Base): Sign {
  const given = assumed.get(base);
  if (given !== undefined) {
    reliedOn.set(base, given);
    return given;
  }
  if (base.kind === 'root' || (base.kind === 'call' && NEVER_NEGATIVE.includes(base.name))) return 1;
  if (base.variables.size === 0) return sideOfBase(base) || NaN;
  if (base.kind !== 'sum') return NaN;
  const [first = NaN, ...others] = [...base.terms.values()].map(({ count, powers }) =>
    signOfPowers(count < 0n ? -1 : 1, powers),
  );
  return others.every((sign) => sign === first) ? first : NaN;
}

export function signOf({ factor, powers }: Scalar): Sign {
  return signOfPowers(factor.over < 0n ? -1 : 1, powers);
}

/** Takes a scalar to be never negative. All but one of its factors must have a sign that is known already. */
export function assume(scalar: Scalar): void {
  const unknown = [...scalar.powers].filter(([base, power]) => power % 2 !== 0 && Number.isNaN(signOfBase(base)));
  const [[base] = []] = unknown;
  const rest = signOfPowers(
    scalar.factor.over < 0n ? -1 : 1,
    [...scalar.powers].filter(([each]) => each !== base),
  );
  if (unknown.length > 1) throw new UserError('ASSUME takes one factor at a time');
  if (base) assumed.set(base, rest);
  else if (rest < 0) throw new UserError('That is known to be negative, so it cannot be assumed to be positive');
}
