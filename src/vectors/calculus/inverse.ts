// Closed forms for the coordinates of a user's system, where they are among the usual ones.
import { at } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { Random } from '../../common/random.js';
import { difference, quotient } from '../algebra/arithmetic.js';
import { estimateOf } from '../algebra/estimate.js';
import { isZero, type Scalar, variable, variablesOf, ZERO } from '../algebra/scalar.js';
import { signOf } from '../algebra/signs.js';
import { substituted } from '../algebra/substitute.js';
import type { Evaluator } from '../language/builtin.js';
import { dot, transposed } from '../language/matrices.js';
import { asVector, type Vector } from '../language/values.js';
import { CARTESIAN } from './foreign.js';
import { roughSolutions, type Target } from './solve.js';
import { jacobian } from './system.js';

const [RHO, R] = ['SQRT(x^2 + y^2)', 'SQRT(x^2 + y^2 + z^2)'];
const IN_PLANE = ['x', 'y', RHO, `LN(${RHO})`, 'ATAN(y, x)', 'ATAN(x, y)'];
const IN_SPACE = [...IN_PLANE, 'z', R, `LN(${R})`, `ATAN(${RHO}, z)`, `ATAN(z, ${RHO})`, `z/${R}`];
const TRIALS = 200;
const MIN_SAMPLES = 8;

interface Sample {
  coordinates: number[];
  valueOf: (name: string) => number;
}

/** Points within the ranges, in which other symbols are positive. */
function samplesOf({ variables, position, limits }: Target): Sample[] {
  const random = new Random(1);
  const names = [...new Set([...variables, ...[...position, ...limits].flatMap((each) => [...variablesOf(each)])])];
  return Array.from({ length: TRIALS }).flatMap((_, trial) => {
    const point = new Map(
      names.map((name) => [
        name,
        random.between(trial % 2 && variables.includes(name) ? -3 : 0.1, trial % 2 ? 3 : 1.4),
      ]),
    );
    const valueOf = (name: string): number => point.get(name) ?? NaN;
    const isInside =
      limits.every((each) => estimateOf(each, valueOf) >= 0) &&
      position.every((each) => Number.isFinite(estimateOf(each, valueOf)));
    return isInside ? [{ coordinates: variables.map(valueOf), valueOf }] : [];
  });
}

/** Whether its ranges leave some point with more than one set of coordinates, apart from whole turns of an angle. */
export function isAmbiguous(target: Target): boolean {
  return samplesOf(target)
    .slice(0, 2)
    .some(
      ({ valueOf }) =>
        roughSolutions(
          target.position.map((each) => estimateOf(each, valueOf)),
          target,
          valueOf,
        ).length > 1,
    );
}

function ofLinear({ variables, position }: Target, place: Vector): Vector | undefined {
  const tangents = transposed(jacobian(position, variables));
  if (tangents.flat().some((each) => variables.some((name) => variablesOf(each).has(name)))) return undefined;
  const origin = new Map(variables.map((name) => [name, ZERO]));
  const move = position.map((part, axis) => difference(at(place, axis), substituted(part, origin)));
  return tangents.map((tangent) => quotient(dot(tangent, move), dot(tangent, tangent)));
}

function ofUsual(target: Target, session: Evaluator): Vector | undefined {
  const samples = samplesOf(target).filter(({ coordinates }) => coordinates.every((each) => each > 0 && each < 1.5));
  if (samples.length < MIN_SAMPLES) return undefined;
  const candidates = asVector(session.formula(`[${(target.position.length === 2 ? IN_PLANE : IN_SPACE).join()}]`, {}));
  const found = target.variables.map((_, axis) =>
    candidates.find((candidate) =>
      samples.every(({ coordinates, valueOf }) => {
        const value = estimateOf(candidate, (name) =>
          estimateOf(at(target.position, CARTESIAN.indexOf(name)), valueOf),
        );
        return Math.abs(value - at(coordinates, axis)) < 1e-9;
      }),
    ),
  );
  return found.every((each) => each !== undefined) ? found : undefined;
}

/** In x, y and z. Trials suggest it, and algebra must confirm it. Undefined if there is none such. */
export function closedInverse(target: Target, session: Evaluator): Vector | undefined {
  const { variables, position, limits } = target;
  const place = CARTESIAN.slice(0, position.length).map(variable);
  if (position.length !== variables.length) return undefined;
  const inverse = ofLinear(target, place) ?? ofUsual(target, session);
  const moved = (scalar: Scalar): Scalar =>
    substituted(scalar, new Map(variables.map((name, axis) => [name, at(inverse ?? [], axis)])));
  const holds = (): boolean =>
    position.every((part, axis) => isZero(difference(moved(part), at(place, axis)))) &&
    limits.every((each) => !variables.some((name) => variablesOf(each).has(name)) || signOf(moved(each)) > 0);
  return inverse && orUndefined(holds) ? inverse : undefined;
}
