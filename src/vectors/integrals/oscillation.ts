// Integrals to infinity of waves that die away slowly, such as SIN(x)/x.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { withAnglesAdded } from '../algebra/angles.js';
import { negative, product, quotient, sum, termsOf } from '../algebra/arithmetic.js';
import { derivative } from '../algebra/derivative.js';
import { apply } from '../algebra/functions.js';
import { enclosed, isNumber, numberOf } from '../algebra/numeric.js';
import { alone, type Base, basesWithin, type Call, insideAbs, isCallOf, type Scalar } from '../algebra/scalar.js';
import { compared, doubled, float } from '../numbers/float.js';
import { exactly, greatestSize, type Interval, leastSize } from '../numbers/interval.js';

/** Each integration by parts makes what is left fall off faster, by one power. */
const TURNS = 12;
/** The parts are taken this many radians out, where each is much smaller than the last. */
const RADIANS_OUT = 64;

export interface Parts {
  /** How far out to begin. */
  distance: number;
  /** The integrand is the derivative of `known`, which is 0 at infinity, and the terms of `rest`. */
  known: Scalar;
  rest: Scalar[];
}

function diesAway(amplitude: Scalar, direction: number): boolean {
  const sizeAt = (twos: number): Interval => enclosed(amplitude, 128, () => exactly(float(direction, twos)));
  return compared(doubled(greatestSize(sizeAt(2 ** 16)), 4), leastSize(sizeAt(2 ** 10))) < 0;
}

/** Undefined unless the integrand is a sum of steady waves, each times a smooth function with no exponential. */
export function byParts(integrand: Scalar, name: string, direction: number): Parts | undefined {
  const changing = (scalar: Scalar): Base[] => basesWithin(scalar).filter(({ variables }) => variables.has(name));
  const isWave = (base: Base): base is Call => isCallOf('SIN', base) || isCallOf('COS', base);
  const isPlain = (base: Base): boolean =>
    base.kind === 'call'
      ? base.name === 'POWER' || (['LN', 'ATAN'].includes(base.name) && base.args.length === 1)
      : !insideAbs(base);
  if (!changing(integrand).some(isWave) || !changing(integrand).every((base) => isWave(base) || isPlain(base)))
    return undefined;
  const [known, steady, rest, rates]: [Scalar[], Scalar[], Scalar[], number[]] = [[], [], [], []];
  for (const term of termsOf(withAnglesAdded(integrand), (base) => changing(alone(base)).some(isWave))) {
    const wave = [...term.powers.keys()].filter(isWave).find(({ variables }) => variables.has(name));
    let amplitude = wave ? quotient(term, alone(wave)) : term;
    if (changing(amplitude).some(isWave)) return undefined;
    if (!wave) {
      steady.push(term);
      continue;
    }
    const [angle, rate] = [at(wave.args, 0), derivative(at(wave.args, 0), name)];
    if (!isNumber(rate)) return undefined;
    if (!diesAway(amplitude, direction))
      throw new UserError('The integral does not converge: its waves do not die away');
    let isSine = wave.name === 'SIN';
    for (let turn = 0; turn < TURNS; turn++, isSine = !isSine) {
      const scaled = quotient(isSine ? negative(amplitude) : amplitude, rate);
      known.push(product(scaled, apply(isSine ? 'COS' : 'SIN', angle)));
      amplitude = negative(derivative(scaled, name));
    }
    rest.push(product(amplitude, alone(wave)));
    rates.push(Math.abs(numberOf(rate)));
  }
  return rates.length > 0
    ? { distance: RADIANS_OUT / Math.min(...rates), known: sum(known), rest: [sum(steady), ...rest] }
    : undefined;
}
