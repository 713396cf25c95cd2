// The coordinates of a point in a system whose inverse has no closed form.
import { at, dotProduct } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { Random } from '../../common/random.js';
import { estimateOf } from '../algebra/estimate.js';
import { enclosed } from '../algebra/numeric.js';
import type { Point } from '../algebra/scalar.js';
import { transposed } from '../language/matrices.js';
import type { Vector } from '../language/values.js';
import { compared, doubled, type Float, fromDouble, higher, orderOf } from '../numbers/float.js';
import {
  add,
  around,
  divide,
  exactly,
  greatestSize,
  type Interval,
  isBounded,
  middleOf,
  multiply,
  nearestDouble,
  subtract,
  wholly,
} from '../numbers/interval.js';
import { jacobian } from './system.js';

export interface Target {
  variables: readonly string[];
  position: Vector;
  /** Never negative within the system. */
  limits: Vector;
}

const STARTS = 3000;
/** Other solutions are looked for from this many more starts, once there is one. */
const FURTHER_STARTS = 24;
const STEPS = 200;
const TURN = 2 * Math.PI;

/** The first coordinate in which two solutions differ in sign decides for the positive one. Otherwise the smaller comes first. */
function byPreference(a: readonly number[], b: readonly number[]): number {
  const signs = a.map((each, axis) => Number(each < -1e-9) - Number(at(b, axis) < -1e-9));
  return signs.find(Boolean) ?? Math.hypot(...a) - Math.hypot(...b);
}

/**
 * Newton's method from random starts, with steps cut short to stay inside. The tangents are orthogonal, so a step needs
 * no inverse. It gives the distinct solutions that it finds, with the preferred one first.
 */
export function roughSolutions(
  goal: readonly number[],
  { variables, position, limits }: Target,
  constant: (name: string) => number,
): number[][] {
  const tangents = transposed(jacobian(position, variables));
  const valuesAt = (scalars: Vector, point: readonly number[]): number[] =>
    scalars.map((each) => estimateOf(each, (own) => point[variables.indexOf(own)] ?? constant(own)));
  const missAt = (point: readonly number[]): number[] =>
    valuesAt(position, point).map((part, axis) => at(goal, axis) - part);
  const sizeAt = (point: readonly number[]): number =>
    valuesAt(limits, point).every((each) => each >= 0) ? Math.hypot(...missAt(point)) : NaN;
  const isThere = (point: readonly number[]): boolean => sizeAt(point) <= 1e-11 * (Math.hypot(...goal) || 1);
  /** A coordinate that proves to be an angle is brought within half a turn of 0. */
  function unwound(point: number[], value: number, axis: number): number[] {
    const nearer = point.with(axis, value - TURN * Math.ceil(value / TURN - 0.5 - 1e-14));
    return isThere(nearer) ? nearer : point;
  }
  const random = new Random(1);
  const found: number[][] = [];

  for (let [start, last] = [0, STARTS]; start < last; start++) {
    const reach = 2 ** (start === 0 ? 0 : random.between(-4, found.length > 0 ? 3 : 8));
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
    if (!isThere(point)) continue;
    const solution = point.reduce(unwound, point);
    last = Math.min(last, start + FURTHER_STARTS);
    if (
      !found.some((other) =>
        other.every((each, axis) => Math.abs(each - at(solution, axis)) < 1e-6 * (1 + Math.abs(each))),
      )
    )
      found.push(solution);
  }
  return found.sort(byPreference);
}

/** Near an axis or a focus each step gains only one bit. */
const MAX_POLISHING_STEPS = 400;

/** The preferred solution to many bits. Each interval is several times as wide as the last step. Undefined if there is none. */
export function solved(
  goal: readonly Interval[],
  target: Target,
  constants: Point,
  bits: number,
): Interval[] | undefined {
  const { variables, position } = target;
  const [rough] = roughSolutions(goal.map(nearestDouble), target, (name) =>
    nearestDouble(constants(name, 64) ?? wholly(0)),
  );
  if (!rough) return undefined;
  const tangents = transposed(jacobian(position, variables));
  const dot = (a: readonly Interval[], b: readonly Interval[]): Interval =>
    a.reduce((all, each, axis) => add(all, multiply(each, at(b, axis), bits), bits), wholly(0));
  const valuesAt = (scalars: Vector, place: readonly Interval[]): Interval[] =>
    scalars.map((each) => enclosed(each, bits, (name, own) => place[variables.indexOf(name)] ?? constants(name, own)));
  const missAt = (place: readonly Interval[]): Interval[] =>
    valuesAt(position, place).map((part, axis) => subtract(at(goal, axis), part, bits));
  // At an origin or a focus the tangents vanish, but the coordinates are often whole numbers.
  const wholes = rough.map((each) => exactly(fromDouble(Math.round(each))));
  const isNearWhole = rough.every((each) => Math.abs(each - Math.round(each)) < 1e-4);
  if (isNearWhole && orUndefined(() => missAt(wholes).every((each) => greatestSize(each).digits === 0n))) return wholes;
  let point = rough.map((each) => exactly(fromDouble(each)));
  let answer: Interval[] | undefined;
  let before: Float | undefined;
  for (let step = 0; step < MAX_POLISHING_STEPS; step++) {
    const from = point;
    const miss = missAt(from);
    const moves = tangents
      .map((tangent) => valuesAt(tangent, from))
      .map((tangent) => divide(dot(tangent, miss), dot(tangent, tangent), bits));
    const largest = moves.map(greatestSize).reduce(higher);
    if (!moves.every(isBounded) || (before && compared(largest, before) >= 0)) break;
    answer = from.map((each) => add(each, around(doubled(largest, 3)), bits));
    if (orderOf(largest) < -2 * bits) break;
    point = from.map((each, axis) => exactly(middleOf(add(each, at(moves, axis), bits), bits)));
    before = largest;
  }
  return answer;
}
