// A quotient of polynomials as a sum of simpler ones.
import { difference, negative, product, quotient, termsOf, wholePower } from '../algebra/arithmetic.js';
import { derivative } from '../algebra/derivative.js';
import { factored } from '../algebra/rewriting.js';
import { alone, basesWithin, isZero, type Scalar, variablesOf, whole, ZERO } from '../algebra/scalar.js';
import { substituted } from '../algebra/substitute.js';
import { divisorsOf } from './singular.js';

const MAX_POWER = 12;

/** A term for each power of each linear factor below the line, and then whatever is left. None if it is no such quotient. */
export function partialFractions(given: Scalar, name: string): Scalar[] {
  const isRational = basesWithin(given).every(
    ({ kind, variables }) => !variables.has(name) || kind === 'sum' || kind === 'variable',
  );
  if (!isRational) return [];
  const valueAt = (scalar: Scalar, x: Scalar): Scalar => substituted(scalar, new Map([[name, x]]));
  const [scalar, terms]: [Scalar, Scalar[]] = [factored(given), []];
  for (const base of divisorsOf(scalar).filter(({ variables }) => variables.has(name))) {
    const [slope, power] = [derivative(alone(base), name), -(scalar.powers.get(base) ?? 0)];
    if (variablesOf(slope).has(name) || power > MAX_POWER) continue;
    const root = negative(quotient(valueAt(alone(base), ZERO), slope));
    let rest = product(scalar, alone(base, power));
    for (let order = 0; order < power; order++) {
      terms.push(product(valueAt(rest, root), wholePower(alone(base), order - power)));
      rest = quotient(derivative(rest, name), product(slope, whole(order + 1)));
    }
  }
  const left = terms.reduce(difference, scalar);
  return [...terms, ...termsOf(left, ({ variables }) => variables.has(name))].filter((term) => !isZero(term));
}
