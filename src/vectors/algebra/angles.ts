// Sines and cosines of related angles.
import { at } from '../../common/collections.js';
import { difference, fromTerm, isSum, negative, product, quotient, sum } from './arithmetic.js';
import { apply } from './functions.js';
import { basesOf } from './polynomial.js';
import { alone, type Base, type Call, constant, ONE, type Scalar, whole, ZERO } from './scalar.js';

/** A product of this many gives up to two to this power of terms. */
const MAX_WAVES = 8;

const isWave = (base: Base): base is Call => base.kind === 'call' && ['SIN', 'COS'].includes(base.name);

/** By 2 cos a cos b = cos(a + b) + cos(a - b), where a sine is a cosine that lags by a quarter turn. */
function sumOfWaves(waves: readonly Call[]): Scalar {
  let cosines = [{ angle: ZERO, lag: 0 }];
  for (const { name, args } of waves) {
    const own = Number(name === 'SIN');
    cosines = cosines.flatMap(({ angle, lag }) => [
      { angle: sum([angle, at(args, 0)]), lag: (lag + own) % 4 },
      { angle: difference(angle, at(args, 0)), lag: (lag + 4 - own) % 4 },
    ]);
  }
  const terms = cosines.map(({ angle, lag }) => {
    const wave = apply(lag % 2 === 0 ? 'COS' : 'SIN', angle);
    return lag < 2 ? wave : negative(wave);
  });
  return quotient(sum(terms), whole(terms.length));
}

/** With its products of sines and cosines turned into sums, as SIN(2*x) is 2*SIN(x)*COS(x). */
export function withAnglesAdded(scalar: Scalar): Scalar {
  const { factor, powers } = scalar;
  const spread = [...powers.keys()]
    .filter(isSum)
    .find((base) => powers.get(base) === 1 && [...basesOf(base.terms)].some(isWave));
  if (spread) {
    const rest = quotient(scalar, alone(spread));
    return sum([...spread.terms.values()].map((term) => withAnglesAdded(product(rest, fromTerm(term)))));
  }
  const waves: Call[] = [];
  const others = [...powers].map(([base, power]) => {
    if (!isWave(base) || power < 0 || waves.length + power > MAX_WAVES) return alone(base, power);
    waves.push(...Array.from({ length: power }, () => base));
    return ONE;
  });
  return product(constant(factor), sumOfWaves(waves), ...others);
}
