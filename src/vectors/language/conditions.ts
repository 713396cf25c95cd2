// What a result takes for granted. EXP(LN(x)) is x, but only where LN(x) is real, so a value for x is held to that.
import { orUndefined, UserError } from '../../common/errors.js';
import { product } from '../algebra/arithmetic.js';
import { sideOfNumber } from '../algebra/numeric.js';
import { alone, type Scalar, variablesOf, whole } from '../algebra/scalar.js';
import { reliedOn } from '../algebra/signs.js';
import { substituted } from '../algebra/substitute.js';
import { write } from '../algebra/write.js';
import type { Binding, Place } from './builtin.js';
import { centralOf } from './measurements.js';

export interface Condition {
  /** Must not be negative. */
  scalar: Scalar;
  complaint: () => string;
}

export const assumedConditions = (): Condition[] =>
  [...reliedOn].map(([base, sign]) => ({
    scalar: product(whole(sign), alone(base)),
    complaint: () =>
      `The result takes ${write(alone(base))} to be ${sign > 0 ? 'positive' : 'negative'}, and at that point it is not`,
  }));

/** The conditions at a place. Throws if one is broken there. */
export function heldAt(conditions: readonly Condition[], place: Place): Condition[] {
  return conditions.flatMap(({ scalar, complaint }) => {
    const there = orUndefined(() => substituted(scalar, place));
    if (there && (orUndefined(() => sideOfNumber(centralOf(there))) ?? 0) < 0) throw new UserError(complaint());
    return there && variablesOf(there).size > 0 ? [{ scalar: there, complaint }] : [];
  });
}

export function afterBinding(conditions: readonly Condition[], { names, places }: Binding): Condition[] {
  const isBound = ({ scalar }: Condition): boolean => names.some((name) => variablesOf(scalar).has(name));
  return [
    ...conditions.filter((each) => !isBound(each)),
    ...places.flatMap((place) => heldAt(conditions.filter(isBound), place)),
  ];
}
