// Scalars in doubles, which is quick and may lose every digit. It is for searches, whose finds are then checked.
import { sumOf } from '../../common/collections.js';
import { fromRational, toDouble, UP } from '../numbers/float.js';
import { type Base, PI, type Scalar } from './scalar.js';

const OF_DOUBLES: Readonly<Record<string, (...args: number[]) => number>> = {
  SIN: Math.sin,
  COS: Math.cos,
  SINH: Math.sinh,
  COSH: Math.cosh,
  EXP: Math.exp,
  LN: Math.log,
  ASIN: Math.asin,
  ACOS: Math.acos,
  ATAN: (y = NaN, x = 1) => Math.atan2(y + 0, x + 0),
  ASINH: Math.asinh,
  ACOSH: Math.acosh,
  ATANH: Math.atanh,
  POWER: Math.pow,
  SIGN: Math.sign,
};

/** NaN where it has no real value, or a symbol is left. */
export function estimateOf(scalar: Scalar, valueOf: (name: string) => number = () => NaN): number {
  const known = new Map<Base, number>();
  const times = (start: number, powers: Iterable<readonly [Base, number]>): number =>
    [...powers].reduce((product, [base, power]) => product * ofBase(base) ** power, start);
  const ofScalar = ({ factor, powers }: Scalar): number => times(toDouble(fromRational(factor, 64, UP)), powers);
  function worked(base: Base): number {
    if (base.kind === 'variable') return base.name === PI ? Math.PI : valueOf(base.name);
    if (base.kind === 'root') return ofScalar(base.of) ** (1 / base.index);
    if (base.kind === 'sum')
      return sumOf([...base.terms.values()].map(({ count, powers }) => times(Number(count), powers)));
    return OF_DOUBLES[base.name]?.(...base.args.map(ofScalar)) ?? NaN;
  }
  function ofBase(base: Base): number {
    const value = known.get(base) ?? worked(base);
    known.set(base, value);
    return value;
  }
  return ofScalar(scalar);
}
