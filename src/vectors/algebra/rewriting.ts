// Other forms of a scalar. Algebrite does most of FACTOR, and some of SIMPLIFY.
import { orUndefined } from '../../common/errors.js';
import { agrees } from './agreement.js';
import { withAnglesAdded } from './angles.js';
import { difference, fromTerm, isSum, product, quotient, sum, wholePower } from './arithmetic.js';
import { ANGLE_SPLITS, withCosinesAbove, withLogarithmsSplit } from './expansions.js';
import { ELEMENTARY, exponentOf } from './functions.js';
import { ask } from './library.js';
import { basesOf } from './polynomial.js';
import { alone, type Base, basesWithin, constant, isCallOf, isZero, type Scalar, variable, whole } from './scalar.js';
import { fromParts, rebuilt, substituted } from './substitute.js';
import { write } from './write.js';

/** Algebrite's time grows steeply with the size of an expression. */
const MAX_TEXT_LENGTH = 300;

export const shortest = (...forms: Scalar[]): Scalar =>
  forms.reduce((best, each) => (write(each).length < write(best).length ? each : best));

/** 1/SQRT(s) is kept as SQRT(s)/s, so a sum that has it may have SQRT(s) for a hidden factor. */
export function withRootsBelow(scalar: Scalar): Scalar {
  const isBelow = (base: Base): boolean => (scalar.powers.get(base) ?? 0) < 0;
  const forms = [...scalar.powers].flatMap(([base, power]) => {
    if (!isSum(base) || power !== 1) return [];
    const terms = [...base.terms.values()];
    const roots = [...basesOf(base.terms)].filter(
      (each) => each.kind === 'root' && [...each.of.powers.keys()].some(isBelow),
    );
    return roots.map((root) => {
      const multiple = sum(terms.map((term) => product(fromTerm(term), alone(root))));
      return quotient(product(quotient(scalar, alone(base)), multiple), alone(root));
    });
  });
  const best = shortest(scalar, ...forms);
  return best === scalar ? scalar : withRootsBelow(best);
}

const eachFactor = ({ factor, powers }: Scalar, change: (base: Base) => Scalar): Scalar =>
  product(constant(factor), ...[...powers].map(([base, power]) => wholePower(change(base), power)));

/** These take another formula, or have no value, on the other side of some point. */
const hasBranches = (base: Base): boolean =>
  base.variables.size > 0 &&
  (base.kind === 'root' ? !exponentOf(base.of) : base.kind === 'call' && !/^(EXP|SINH?|COSH?)$/.test(base.name));

/** Algebrite rewrites roots and logarithms as if all were positive, and trials can miss a short range where that is wrong. */
function hasSameBranches(a: Scalar, b: Scalar): boolean {
  const [mine, theirs] = [basesWithin(a).filter(hasBranches), basesWithin(b).filter(hasBranches)];
  return mine.length === theirs.length && mine.every((base) => theirs.includes(base));
}

const isShort = (form: Scalar): boolean => write(form).length <= MAX_TEXT_LENGTH;

/** Nothing, if the other form would grow too large or divide by zero. */
function tried(change: (scalar: Scalar) => Scalar, scalar: Scalar): Scalar[] {
  return isShort(scalar) ? [orUndefined(() => change(scalar)) ?? []].flat() : [];
}

function byIdentities(given: Scalar): Scalar {
  const inside = rebuilt(given, (base) =>
    hasBranches(base) || (base.kind === 'call' && !base.rules) ? fromParts(base, byIdentities) : undefined,
  );
  const start = shortest(given, inside, ...tried(withLogarithmsSplit, inside));
  const split = [start, ...ANGLE_SPLITS.flatMap((way) => tried(way, start))];
  const forms = [...split, ...split.flatMap((form) => tried(withCosinesAbove, form))].flatMap((form) => [
    form,
    ...tried((each) => eachFactor(each, (base) => withAnglesAdded(alone(base))), form),
  ]);
  return shortest(...forms, ...forms.flatMap((form) => tried(withAnglesAdded, form)));
}

/** The shortest form that is found. */
export function simplified(given: Scalar): Scalar {
  const scalar = byIdentities(given);
  if (scalar.powers.size === 0 || !isShort(scalar)) return scalar;
  const isHyperbolic = basesWithin(scalar).some((base) => isCallOf('SINH', base) || isCallOf('COSH', base));
  const tries = ['simplify', ...(isHyperbolic ? ['circexp'] : [])].flatMap(
    (way) => ask(scalar, ELEMENTARY, (text) => `${way}(${text})`) ?? [],
  );
  return shortest(scalar, ...tries.filter((each) => hasSameBranches(scalar, each) && agrees(scalar, each)));
}

function factorsOf(base: Base): Scalar {
  if (!isSum(base) || base.variables.size === 0 || write(alone(base)).length > MAX_TEXT_LENGTH) return alone(base);
  // Algebrite factors only polynomials, so each root or function goes as a variable.
  const terms = [...base.terms.values()];
  const parts = [...basesOf(base.terms)];
  const standIn = (part: Base): string => `v${parts.indexOf(part)}`;
  const polynomial = sum(
    terms.map(({ count, powers }) =>
      product(whole(count), ...powers.map(([part, power]) => wholePower(variable(standIn(part)), power))),
    ),
  );
  const split = eachFactor(polynomial, polynomialFactors);
  return substituted(split, new Map(parts.map((part) => [standIn(part), alone(part)])));
}

function polynomialFactors(base: Base): Scalar {
  for (const name of isSum(base) ? base.variables : []) {
    const split = ask(alone(base), ELEMENTARY, (text, nameOf) => `factor(${text},${nameOf(name)})`);
    if (split && !split.powers.has(base) && isZero(difference(alone(base), split)))
      return eachFactor(split, polynomialFactors);
  }
  return alone(base);
}

export const factored = (scalar: Scalar): Scalar => eachFactor(scalar, factorsOf);
