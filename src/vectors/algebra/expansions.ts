// Functions of sums and products, taken apart so that their pieces can cancel.
import { at } from '../../common/collections.js';
import { factorsOf, gcd, magnitude, ratio, type Rational } from '../numbers/rational.js';
import { difference, negative, product, quotient, sum, termsOf, wholePower } from './arithmetic.js';
import { apply } from './functions.js';
import { basesOf } from './polynomial.js';
import { squareRoot } from './roots.js';
import {
  alone,
  type Base,
  basesWithin,
  type Call,
  constant,
  isCallOf,
  ONE,
  type Scalar,
  variablesOf,
  whole,
  ZERO,
} from './scalar.js';
import { rebuilt } from './substitute.js';
import { write } from './write.js';

/** The sum of the multiples in one angle. Its expansion has about as many terms, or more. */
const MAX_MULTIPLE = 16;
const MAX_PARTS = 4;

const WAVE = /^(SIN|COS)H?$/;
const isWave = (base: Base): base is Call => base.kind === 'call' && WAVE.test(base.name);
const kindOf = (term: Scalar): string => write({ ...term, factor: ONE.factor });

/** The ways to take angles apart: as multiples of whole angles, as halves of those, and term by term. */
export const ANGLE_SPLITS = [
  (scalar: Scalar): Scalar => withAnglesSplit(scalar, (angle) => [angle], 1n),
  (scalar: Scalar): Scalar => withAnglesSplit(scalar, (angle) => [angle], 2n),
  (scalar: Scalar): Scalar => withAnglesSplit(scalar, termsOf, 1n),
];

/** With sines and cosines of single angles alone, as SIN(2*x) is 2*SIN(x)*COS(x). The hyperbolic ones go likewise. */
function withAnglesSplit(scalar: Scalar, partsOf: (angle: Scalar) => Scalar[], finer: bigint): Scalar {
  // Each kind of term is counted in the largest step that all its multiples share.
  const steps = new Map<string, Rational>();
  for (const { args } of basesWithin(scalar).filter(isWave)) {
    for (const term of partsOf(at(args, 0))) {
      const [{ over, under }, step = ratio(0n)] = [term.factor, steps.get(kindOf(term))];
      steps.set(kindOf(term), ratio(gcd(over * step.under, step.over * under), under * step.under));
    }
  }
  return rebuilt(scalar, (base) => {
    if (base.kind !== 'call') return undefined;
    if (!WAVE.test(base.name)) return alone(base);
    const parts = partsOf(at(base.args, 0)).map((term) => {
      const step = variablesOf(term).size > 0 || base.variables.size === 0 ? steps.get(kindOf(term)) : undefined;
      const multiple = step
        ? Number(finer * magnitude(quotient(constant(term.factor), constant(step)).factor.over))
        : 1;
      return { multiple, angle: quotient(term, whole(multiple || 1)) };
    });
    if (parts.length > MAX_PARTS || parts.some(({ multiple }) => multiple > MAX_MULTIPLE)) return alone(base);
    const suffix = base.name.slice(3);
    let [sine, cosine] = [ZERO, ONE];
    for (const { multiple, angle } of parts) {
      const [s, c] = [apply(`SIN${suffix}`, angle), apply(`COS${suffix}`, angle)];
      for (let done = 0; done < multiple; done++) {
        const cross = product(sine, s);
        [sine, cosine] = [
          sum([product(sine, c), product(cosine, s)]),
          difference(product(cosine, c), suffix ? negative(cross) : cross),
        ];
      }
    }
    return base.name.startsWith('SIN') ? sine : cosine;
  });
}

/** With each sum below the line that has a cosine times its conjugate, which may then cancel with the squares above. */
export function withCosinesAbove(scalar: Scalar): Scalar {
  return [...scalar.powers].reduce((result, [base, power]) => {
    const cosine =
      base.kind === 'sum' && power < 0 ? [...basesOf(base.terms)].find((each) => isCallOf('COS', each)) : undefined;
    if (!cosine) return result;
    const conjugate = rebuilt(alone(base), (each) =>
      each === cosine ? negative(alone(each)) : each.kind === 'sum' ? undefined : alone(each),
    );
    const both = sum(termsOf(product(alone(base), conjugate)));
    const above = product(result, alone(base));
    return product(quotient(above, both), conjugate);
  }, scalar);
}

export const absoluteOf = (x: Scalar): Scalar => squareRoot(wholePower(x, 2));

/** With the logarithm of a product as a sum. A factor goes in by its size, unless its own logarithm is there already. */
export function withLogarithmsSplit(scalar: Scalar): Scalar {
  const present = new Set(basesWithin(scalar).flatMap((base) => (isCallOf('LN', base) ? write(at(base.args, 0)) : [])));
  function ofSize({ factor, powers }: Scalar): Scalar {
    const primes = [magnitude(factor.over), factor.under].flatMap((part, index) =>
      factorsOf(part).map(([prime, power]) => product(whole(index ? -power : power), apply('LN', whole(prime)))),
    );
    const others = [...powers].map(([base, power]) => {
      if (base.kind === 'root') return product(constant(ratio(BigInt(power), BigInt(base.index))), ofSize(base.of));
      const positive = [alone(base), negative(alone(base))].find((each) => present.has(write(each)));
      return product(whole(power), apply('LN', positive ?? absoluteOf(alone(base))));
    });
    return sum([...primes, ...others]);
  }
  return rebuilt(scalar, (base) => {
    if (isCallOf('LN', base)) return ofSize(at(base.args, 0));
    return base.kind === 'call' ? alone(base) : undefined;
  });
}
