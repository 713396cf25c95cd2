// Fractional powers. They are real, so what is under a root is taken apart only as far as its signs are known.
import { UserError } from '../../common/errors.js';
import { fromPolynomial, product, wholePower } from './arithmetic.js';
import { unsquared } from './polynomial.js';
import { factorsOf, magnitude, type Rational } from '../numbers/rational.js';
import { alone, type Base, baseOf, isZero, type Scalar, whole } from './scalar.js';
import { signOfBase } from './signs.js';

/** A power of a root of a root is still a whole number in a double. */
const MAX_INDEX = 10_000_000;

function rootOf(of: Scalar, index: number, power: number): Scalar {
  if (index > MAX_INDEX) throw new UserError(`A root is higher than ${MAX_INDEX}, which is the limit`);
  return product(alone(baseOf({ kind: 'root', of, index }), power));
}

const signed = (sign: number, scalar: Scalar): Scalar => product(whole(sign), scalar);

function root(scalar: Scalar, index: number): Scalar {
  const { over, under } = scalar.factor;
  const parts = [
    ...factorsOf(magnitude(over)).map(([prime, power]) => rootOf(whole(prime), index, power)),
    ...factorsOf(under).map(([prime, power]) => rootOf(whole(prime), index, -power)),
  ];
  let sign = over < 0n ? -1 : 1;
  const doubtful: [Base, number][] = [];
  for (const [base, power] of scalar.powers) {
    const own = signOfBase(base);
    const half = base.kind === 'sum' && power % 2 !== 0 ? unsquared(base.terms) : undefined;
    if (half) parts.push(root(wholePower(fromPolynomial(half), 2 * power), index));
    else if (base.kind === 'root') parts.push(rootOf(base.of, base.index * index, power));
    else if (!Number.isNaN(own)) {
      parts.push(rootOf(signed(own, alone(base)), index, power));
      if (power % 2 !== 0) sign *= own;
    } else if (power % 2 === 0) parts.push(rootOf(alone(base, 2), index, power / 2));
    else doubtful.push([base, power]);
  }
  const [only] = doubtful;
  if (!only && sign < 0) throw new UserError('A root of something negative has no real value');
  if (doubtful.length > 1) parts.push(rootOf(signed(sign, { ...whole(1), powers: new Map(doubtful) }), index, 1));
  else if (only) parts.push(rootOf(signed(sign, alone(only[0])), index, only[1]));
  return product(...parts);
}

export function fractionalPower(scalar: Scalar, { over, under }: Rational): Scalar {
  return wholePower(under === 1n || isZero(scalar) ? scalar : root(scalar, Number(under)), Number(over));
}

export const squareRoot = (scalar: Scalar): Scalar => fractionalPower(scalar, { over: 1n, under: 2n });
