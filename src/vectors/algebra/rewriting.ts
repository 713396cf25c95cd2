// Other forms of a scalar. Algebrite does most of SIMPLIFY, FACTOR and INTEGRAL.
import { UserError } from '../../common/errors.js';
import { withAnglesAdded } from './angles.js';
import { difference, fromTerm, isSum, product, quotient, sum, wholePower } from './arithmetic.js';
import { derivative } from './derivative.js';
import { ELEMENTARY } from './functions.js';
import { agrees, ask } from './library.js';
import { basesOf } from './polynomial.js';
import { alone, type Base, basesWithin, constant, isCallOf, isZero, type Scalar, variable, whole } from './scalar.js';
import { substituted } from './substitute.js';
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

/** The shortest form that is found. */
export function simplified(given: Scalar): Scalar {
  const byFactors = eachFactor(given, (base) => withAnglesAdded(alone(base)));
  const isShort = (form: Scalar): boolean => write(form).length <= MAX_TEXT_LENGTH;
  const scalar = shortest(given, byFactors, ...[given, byFactors].filter(isShort).map(withAnglesAdded));
  if (scalar.powers.size === 0 || !isShort(scalar)) return scalar;
  const isHyperbolic = basesWithin(scalar).some((base) => isCallOf('SINH', base) || isCallOf('COSH', base));
  const tries = ['simplify', ...(isHyperbolic ? ['circexp'] : [])].map((way) =>
    ask(scalar, ELEMENTARY, (text) => `${way}(${text})`),
  );
  return shortest(scalar, ...tries.filter((each): each is Scalar => each !== undefined && agrees(scalar, each)));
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

export function integral(scalar: Scalar, by: string): Scalar {
  for (const form of [scalar, withAnglesAdded(scalar)]) {
    const found = ask(form, ELEMENTARY, (text, nameOf) => `integral(${text},${nameOf(by)})`);
    if (found && agrees(scalar, derivative(found, by), { onlyWhereBothAre: true })) return found;
  }
  throw new UserError(`No integral of ${write(scalar)} by ${by} was found`);
}
