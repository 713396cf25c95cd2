// The operators as users call them: on lists or thin matrices, in the system in force or in one that is given.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { difference } from '../algebra/arithmetic.js';
import { nameOf, ONE, type Scalar, ZERO } from '../algebra/scalar.js';
import { substituted } from '../algebra/substitute.js';
import { type Builtin, type Builtins, type Evaluator, taking } from '../language/builtin.js';
import { asSquare } from '../language/matrices.js';
import {
  asNames,
  asScalar,
  asVector,
  isList,
  isMatrix,
  isScalar,
  shapeOf,
  type Value,
  type Vector,
} from '../language/values.js';
import { CARTESIAN, checkCoordinates, type Frame, namesIn, noteCoordinates } from './foreign.js';
import { christoffel, cross, curl, directional, directionalOfVector, divergence, gradient } from './operators.js';
import {
  checkedSystem,
  definitionInForce,
  handInForce,
  jacobian,
  scalesOfMetric,
  type System,
  systemInForce,
  withConstants,
} from './system.js';

/** Derive's way to name a system: a list of Cartesian variables, or a geometry matrix. */
function systemFrom(given: Value | undefined, session: Evaluator): System {
  if (given === undefined) return systemInForce(session);
  if (isMatrix(given) && given.length === 2) return checkedSystem(asNames(given[0]), at(given, 1));
  if (!isList(given))
    throw new UserError('Give the coordinates as a list or a geometry matrix. A system by name goes in system=');
  return checkedSystem(
    asNames(given),
    asNames(given).map(() => ONE),
  );
}

function positionInForce(variables: readonly string[], session: Evaluator): Vector {
  const text = definitionInForce(session)?.position;
  return text === undefined ? [] : withConstants(asVector(session.formula(text, {})), variables, session);
}

const frameOf = (variables: readonly string[], formulas: Vector): Frame => ({
  variables,
  constants: namesIn(formulas),
});

/** A scalar's x, y and z become the system's own coordinates. A vector's might go with either system's unit vectors. */
function inOwnCoordinates(
  field: Value,
  given: Value | undefined,
  { variables, scales }: System,
  session: Evaluator,
): Value {
  const position = given === undefined ? positionInForce(variables, session) : [];
  const frame = frameOf(variables, [...scales, ...position]);
  const foreign = position.flatMap((part, axis) => {
    const name = CARTESIAN[axis] ?? '';
    return [...variables, ...frame.constants].includes(name) ? [] : [[name, part] as const];
  });
  const own = isScalar(field) ? substituted(field, new Map(foreign)) : field;
  (given === undefined || isMatrix(given) ? checkCoordinates : noteCoordinates)(own, frame, session);
  return own;
}

/** Any list among the arguments gives a list. With none, a matrix gives its own shape, and scalars go by `vector`. */
function shapedLike(result: Value, args: readonly Value[], session: Evaluator): Value {
  const lists = args.filter(isList);
  const wanted = session.recall('vector');
  const isPlain = lists.length > 0 ? !lists.every(isMatrix) : isScalar(wanted) && nameOf(wanted) === 'list';
  if (!isList(result) || isPlain) return result;
  return (lists[0]?.length ?? 1) > 1 ? result.map((part) => [part]) : [result];
}

/** Works in three dimensions for a plane system, where a scalar stands for a vector out of the plane. */
class Space {
  readonly system: System;
  private readonly isPlane: boolean;

  constructor(private readonly own: System) {
    this.isPlane = own.variables.length === 2;
    this.system = this.isPlane ? { ...own, scales: [...own.scales, ONE] } : own;
  }

  vector(value: Value | undefined): Vector {
    const { length } = this.own.variables;
    if (this.isPlane && isScalar(value)) return [ZERO, ZERO, value];
    if (!isList(value) || asVector(value).length !== length) {
      throw new UserError(
        `The coordinates ${this.own.variables.join(', ')} need a vector of ${length} components, not ${shapeOf(value)}`,
      );
    }
    return this.isPlane ? [...asVector(value), ZERO] : asVector(value);
  }

  /** `isNormal` says whether, in a plane system, the result points out of it. */
  result(vector: Vector, isNormal = false): Value {
    return !this.isPlane ? vector : isNormal ? at(vector, 2) : vector.slice(0, 2);
  }

  curl(vector: Vector): Vector {
    if (this.system.scales.length !== 3) throw new UserError('A curl needs two or three coordinates');
    return curl(vector, this.system);
  }

  readonly div = (vector: Vector): Scalar => divergence(vector, this.system);
  readonly grad = (scalar: Scalar): Vector => gradient(scalar, this.system);
}

function operator(count: number, work: (space: Space, ...args: Value[]) => Value): Builtin {
  return {
    takes: [count, count + 1],
    run(all, session) {
      const args = all.slice(0, count);
      const system = systemFrom(all[count], session);
      // The last is the one that is differentiated.
      const own = args.with(-1, inOwnCoordinates(at(args, count - 1), all[count], system, session));
      return shapedLike(work(new Space(system), ...own), args, session);
    },
  };
}

export const CALCULUS_BUILTINS: Builtins = {
  GRAD: operator(1, (space, f) => space.result(space.grad(asScalar(f)))),
  DIV: operator(1, (space, v) => space.div(space.vector(v))),
  CURL: operator(1, (space, v) => space.result(space.curl(space.vector(v)), isList(v))),
  CURLGRAD: operator(1, (space, f) => space.result(space.curl(space.grad(asScalar(f))), true)),
  GRADDIV: operator(1, (space, v) => space.result(space.grad(space.div(space.vector(v))))),
  DIVCURL: operator(1, (space, v) => space.div(space.curl(space.vector(v)))),
  CURLCURL: operator(1, (space, v) => space.result(space.curl(space.curl(space.vector(v))), isScalar(v))),
  LAPLACIAN: operator(1, (space, v) => {
    if (isScalar(v)) return space.div(space.grad(v));
    const turning = space.curl(space.curl(space.vector(v)));
    return space.result(
      space.grad(space.div(space.vector(v))).map((part, axis) => difference(part, at(turning, axis))),
    );
  }),
  DOTDEL: operator(2, (space, v, b) =>
    isScalar(b)
      ? directional(space.vector(v), b, space.system)
      : space.result(directionalOfVector(space.vector(v), space.vector(b), space.system)),
  ),

  // It has no derivatives, so the lengths of its vectors decide the dimension, and the system only the handedness.
  CROSS: {
    takes: [2, 2],
    run(args, session) {
      const [a, b] = args;
      const length = asVector(args.find(isList) ?? [ZERO, ZERO]).length;
      if (length !== 2 && length !== 3)
        throw new UserError(`A cross product needs vectors of 2 or 3 components, not ${shapeOf(args.find(isList))}`);
      const space = new Space({ variables: ['x', 'y', 'z'].slice(0, length), scales: [], hand: ONE });
      const [first, second] = [a, b].map((each) =>
        space.vector(length === 3 || isList(each) ? asVector(each, length) : each),
      );
      return shapedLike(
        space.result(cross(first ?? [], second ?? [], handInForce(session)), isList(a) === isList(b)),
        args,
        session,
      );
    },
  },

  CHRISTOFFEL: { takes: [0, 1], run: ([given], session) => christoffel(systemFrom(given, session)) },
  JACOBIAN: taking((position: Value, variables: Value) => jacobian(asVector(position), asNames(variables))),
  GEOMETRY_MATRIX: taking((variables: Value, metric: Value) => [
    asVector(variables, asSquare(metric).length),
    scalesOfMetric(asSquare(metric), asNames(variables)),
  ]),
};
