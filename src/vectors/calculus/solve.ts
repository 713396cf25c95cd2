// The coordinates of a point in a system whose inverse has no closed form.
import { at, dotProduct } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { Random } from '../../common/random.js';
import { numberOf } from '../algebra/numeric.js';
import { variablesOf } from '../algebra/scalar.js';
import { transposed } from '../language/matrices.js';
import type { Vector } from '../language/values.js';
import { jacobian } from './system.js';

interface Target {
  name: string;
  variables: readonly string[];
  position: Vector;
  /** Never negative within the system. */
  limits: Vector;
}

const STARTS = 3000;
const STEPS = 200;
const TURN = 2 * Math.PI;

/** Newton's method from random starts, with steps cut short to stay inside. The tangents are orthogonal, so a step needs no inverse. */
export function solveFor(goal: readonly number[], { name, variables, position, limits }: Target): number[] {
  const constant = position.flatMap((part) => [...variablesOf(part)]).find((each) => !variables.includes(each));
  if (constant !== undefined)
    throw new UserError(`A point of ${name} is found numerically, so ${constant} needs a value`);
  if (!goal.every(Number.isFinite))
    throw new UserError(`A point of ${name} is found numerically, so give it in numbers`);
  const tangents = transposed(jacobian(position, variables));
  const valuesAt = (scalars: Vector, point: readonly number[]): number[] =>
    scalars.map((each) => numberOf(each, (own) => point[variables.indexOf(own)] ?? NaN));
  const missAt = (point: readonly number[]): number[] =>
    valuesAt(position, point).map((part, axis) => at(goal, axis) - part);
  const sizeAt = (point: readonly number[]): number =>
    valuesAt(limits, point).every((each) => each >= 0) ? Math.hypot(...missAt(point)) : NaN;
  const isThere = (point: readonly number[]): boolean => sizeAt(point) <= 1e-11 * (1 + Math.hypot(...goal));
  /** A coordinate that proves to be an angle is brought within half a turn of 0. */
  function unwound(point: number[], value: number, axis: number): number[] {
    const nearer = point.with(axis, value - TURN * Math.round(value / TURN));
    return isThere(nearer) ? nearer : point;
  }
  const random = new Random(1);

  for (let start = 0; start < STARTS; start++) {
    const reach = 2 ** (start === 0 ? 0 : random.between(-4, 8));
    let point = variables.map(() => reach * random.between(start % 3 === 2 ? -1 : 0, 1));
    for (let step = 0, size = sizeAt(point); step < STEPS && size >= 0; step++, size = sizeAt(point)) {
      const [from, miss] = [point, missAt(point)];
      const move = tangents
        .map((tangent) => valuesAt(tangent, from))
        .map((tangent) => dotProduct(tangent, miss) / dotProduct(tangent, tangent));
      const tries = Array.from({ length: 20 }, (_, halvings) =>
        from.map((part, axis) => part + at(move, axis) / 2 ** halvings),
      );
      const better = tries.find((each) => sizeAt(each) < size);
      if (!better) break;
      point = better;
    }
    if (isThere(point)) return point.reduce(unwound, point);
  }
  throw new UserError(`No point of ${name} was found there`);
}
