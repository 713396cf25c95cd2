import { UserError } from '../../common/errors.js';
import { difference, fromPolynomial, fromTerm, negative, product, quotient, sum, wholePower } from './arithmetic.js';
import { apply, ELEMENTARY, power } from './functions.js';
import { slopeOf } from './library.js';
import { isKnown } from './numeric.js';
import { basesOf, merged, polynomialOf } from './polynomial.js';
import {
  alone,
  type Base,
  baseOf,
  type Call,
  isZero,
  nameOf,
  ONE,
  type Scalar,
  variablesOf,
  whole,
  ZERO,
} from './scalar.js';

function ofCall(call: Call, by: string): Scalar {
  const { name, args } = call;
  if (call.rules) return call.rules.derivative(call, by);
  if (!isKnown(name)) {
    const depending = args.filter((arg) => variablesOf(arg).has(by));
    if (depending.length > 1 || nameOf(depending[0] ?? ZERO) !== by) {
      throw new UserError(
        `${name} is not defined, so it can be differentiated only if its arguments are distinct variables`,
      );
    }
    return alone(baseOf({ kind: 'call', name, args, by: [...call.by, by].sort() }));
  }
  const [u = ZERO, v] = args;
  if (name === 'SIGN' || name === 'KRONECKER') return ZERO;
  const du = derivative(u, by);
  if (!v) return product(slopeOf(name, u, ELEMENTARY), du);
  const dv = derivative(v, by);
  if (name === 'ATAN')
    return quotient(sum([product(v, du), negative(product(u, dv))]), sum([wholePower(u, 2), wholePower(v, 2)]));
  return sum([
    isZero(du) ? ZERO : product(v, power(u, difference(v, ONE)), du),
    isZero(dv) ? ZERO : product(alone(call), apply('LN', u), dv),
  ]);
}

function ofBase(base: Base, by: string): Scalar {
  if (!base.variables.has(by)) return ZERO;
  switch (base.kind) {
    case 'variable':
      return ONE;
    case 'call':
      return ofCall(base, by);
    case 'root':
      return quotient(product(alone(base), derivative(base.of, by)), product(whole(base.index), base.of));
    case 'sum': {
      const terms = [...base.terms.values()];
      const inner = [...basesOf(base.terms)].filter(({ variables }) => variables.has(by));
      const partial = (each: Base): Scalar =>
        fromPolynomial(
          polynomialOf(
            terms.flatMap(({ count, powers }) => {
              const [, own = 0] = powers.find(([other]) => other === each) ?? [];
              return own === 0 ? [] : [{ count: count * BigInt(own), powers: merged(powers, [[each, 1]], -1) }];
            }),
          ),
        );
      return sum(inner.map((each) => product(partial(each), ofBase(each, by))));
    }
  }
}

export function derivative(scalar: Scalar, by: string): Scalar {
  const changing = [...scalar.powers].filter(([base]) => base.variables.has(by));
  return sum(
    changing.map(([base, own]) =>
      product(scalar, fromTerm({ count: BigInt(own), powers: [[base, -1]] }), ofBase(base, by)),
    ),
  );
}
