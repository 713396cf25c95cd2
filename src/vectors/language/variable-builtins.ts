// Derivatives, integrals and substitution, by one variable at a time.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { difference, product, quotient, sum } from '../algebra/arithmetic.js';
import { derivative } from '../algebra/derivative.js';
import { ONE, type Scalar, whole, ZERO } from '../algebra/scalar.js';
import { substituted } from '../algebra/substitute.js';
import { write } from '../algebra/write.js';
import { checkVariable } from '../calculus/foreign.js';
import { antiderivative } from '../integrals/antiderivative.js';
import { definiteIntegral } from '../integrals/definite.js';
import { infinitySign } from '../integrals/limits.js';
import type { Builtins, Place } from './builtin.js';
import { asName, asNames, asScalar, asVector, asWhole, isList, mapScalars, type Value } from './values.js';

function placeOf([, old = [], fresh = []]: readonly Value[]): Place {
  const names = asNames(isList(old) ? old : [old]);
  const values = isList(old) ? asVector(fresh, names.length) : [asScalar(fresh)];
  return new Map(names.map((name, index) => [name, at(values, index)]));
}

const SAMPLES = 8;

/** Some values from one limit to the other. */
function samplesBetween(from: Scalar, to: Scalar): Scalar[] {
  const [start, end] = [infinitySign(from), infinitySign(to)];
  if (start !== 0)
    return end === 0 ? samplesBetween(to, from) : [...samplesBetween(ZERO, from), ...samplesBetween(ZERO, to)];
  return Array.from({ length: SAMPLES + 1 }, (_, step) =>
    sum([
      from,
      end === 0
        ? product(difference(to, from), quotient(whole(step), whole(SAMPLES)))
        : whole(end * step ** step - end),
    ]),
  );
}

function indefinite(scalar: Scalar, name: string): Scalar {
  const found = antiderivative(scalar, name);
  if (found) return found;
  throw new UserError(
    `No integral of ${write(scalar)} by ${name} was found. Give two limits to have it worked out as a number`,
  );
}

export const VARIABLE_BUILTINS: Builtins = {
  DIF: {
    takes: [2, 3],
    run([value = [], by, order = ONE], session) {
      checkVariable(value, asName(by), session);
      const turns = Array.from({ length: asWhole(order, 'an order', 0, 100) });
      return mapScalars(value, (scalar) => turns.reduce<Scalar>((result) => derivative(result, asName(by)), scalar));
    },
  },
  INTEGRAL: {
    takes: [2, 4],
    limits: [2, 3],
    binds([, by, from, to]) {
      if (to === undefined) return undefined;
      const places = samplesBetween(asScalar(from), asScalar(to)).map((x) => new Map([[asName(by), x]]));
      return { names: [asName(by)], places };
    },
    run([value = [], by, from, to], session) {
      if (from !== undefined && to === undefined) throw new UserError('INTEGRAL takes two limits or none');
      const name = asName(by);
      checkVariable(value, name, session);
      return mapScalars(value, (scalar) =>
        to === undefined ? indefinite(scalar, name) : definiteIntegral(scalar, name, asScalar(from), asScalar(to)),
      );
    },
  },
  SUBST: {
    takes: [3, 3],
    quotes: [1],
    binds: (args) => ({ names: [...placeOf(args).keys()], places: [placeOf(args)] }),
    run: (args) => mapScalars(at(args, 0), (scalar) => substituted(scalar, placeOf(args))),
  },
};
