// Points and fields from one coordinate system to another, by way of Cartesian coordinates.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { quotient } from '../algebra/arithmetic.js';
import { numberOf } from '../algebra/numeric.js';
import { fromNumber, isZero, type Scalar, variable } from '../algebra/scalar.js';
import { signOf, withoutRelying } from '../algebra/signs.js';
import { substituted } from '../algebra/substitute.js';
import type { Evaluator } from '../language/builtin.js';
import { dot, transposed } from '../language/matrices.js';
import type { SystemDefinition } from '../language/memory.js';
import {
  asScalar,
  asVector,
  isList,
  isMatrix,
  type Matrix,
  textOf,
  type Value,
  type Vector,
} from '../language/values.js';
import { solveFor } from './solve.js';
import { checkFree, definitionOf, domainInForce, jacobian, limitsOf, systemOf, withConstants } from './system.js';

const CARTESIAN = ['x', 'y', 'z'];

interface Chart {
  name: string;
  definition: SystemDefinition;
  variables: readonly string[];
  position: Vector;
  /** The formulas in x, y, z for its coordinates that hold at a Cartesian position. */
  inverseAt: (position: Vector) => Vector | undefined;
  /** Never negative within it. */
  limits: Vector;
  /** The Cartesian components of each unit vector. */
  units: () => Matrix;
}

function chartOf(name: string, session: Evaluator): Chart {
  const definition = definitionOf(name, session);
  if (definition.position === undefined)
    throw new UserError(`${name} has only scale factors. To convert, define it by TRANSFORMATION`);
  session.assumeOnly(definition.domain ?? []);
  const [{ variables, scales }, limits] = [systemOf(definition, session), limitsOf(definition, session)];
  const read = (text: string, free: readonly string[]): Vector =>
    withConstants(asVector(session.formula(text, {})), free, session);
  const [position, sizes] = [read(definition.position, variables), withConstants(scales, variables, session)];
  session.assumeOnly([]);
  const { cut, inverse } = definition;
  const [usual, onCut, [where] = []] = [inverse, cut?.inverse, cut && `[${cut.where}]`].map((text) =>
    text === undefined ? text : read(text, CARTESIAN),
  );
  const inverseAt = (place: Vector): Vector | undefined =>
    where && given([where], CARTESIAN, place).every(isZero) ? onCut : usual;
  const units = (): Matrix =>
    transposed(jacobian(position, variables)).map((tangent, axis) =>
      tangent.map((part) => quotient(part, at(sizes, axis))),
    );
  return { name, definition, variables, position, inverseAt, limits, units };
}

function between<T>(from: string, to: string, session: Evaluator, work: (from: Chart, to: Chart) => T): T {
  const [source, target] = withoutRelying(() => [chartOf(from, session), chartOf(to, session)] as const);
  if (source.position.length !== target.position.length)
    throw new UserError(`${from} and ${to} are not in the same space`);
  try {
    return work(source, target);
  } finally {
    session.assumeOnly(domainInForce(session));
  }
}

function given(scalars: Vector, names: readonly string[], values: Vector): Vector {
  const place = new Map(values.map((value, index) => [at(names, index), value]));
  return scalars.map((each) => substituted(each, place));
}

/**
 * The coordinates in `wanted` of a point of `known`, if there are formulas for them.
 * An azimuth that they share is carried over as it is, unless the point is outside its ranges, as with a negative radius.
 */
function coordinatesIn(wanted: Chart, known: Chart, point: Vector): Vector | undefined {
  const isOutside = given(known.limits, known.variables, point).some((each) => numberOf(each) < 0);
  const azimuth = isOutside ? undefined : point[known.variables.indexOf(known.definition.azimuth ?? '')];
  const position = given(known.position, known.variables, point);
  return wanted
    .inverseAt(position)
    ?.map((part, axis) =>
      azimuth && wanted.variables[axis] === wanted.definition.azimuth
        ? azimuth
        : at(given([part], CARTESIAN, position), 0),
    );
}

export function convertPoint(point: Vector, from: string, to: string, session: Evaluator): Vector {
  return between(from, to, session, (source, target) => {
    asVector(point, source.variables.length);
    // A point in symbols is taken to be within its ranges.
    const ranges = given(source.limits, source.variables, point).map((each) => textOf(each));
    session.assumeOnly([...domainInForce(session), ...ranges]);
    const exact = coordinatesIn(target, source, point);
    if (exact) return exact;
    const goal = given(source.position, source.variables, point).map((each) => numberOf(each));
    session.isApproximate = true;
    return solveFor(goal, target).map(fromNumber);
  });
}

/** A scalar field is the same function of place. A vector field also has its components turned. */
export function convertField(field: Value, from: string, to: string, session: Evaluator): Value {
  return between(from, to, session, (source, target) => {
    checkFree([...source.variables, ...target.variables], session);
    const vector = isList(field) ? asVector(field, source.variables.length) : undefined;
    if (source.definition === target.definition) return vector ? field : asScalar(field);
    session.assumeOnly(source.definition.domain ?? []);
    const parts = vector
      ? withoutRelying(() => transposed(source.units()).map((row) => dot(row, vector)))
      : [asScalar(field)];
    session.assumeOnly(target.definition.domain ?? []);
    // The result holds only within the target's ranges, and asking for their signs records that.
    target.limits.forEach(signOf);
    const place = coordinatesIn(source, target, target.variables.map(variable));
    if (!place)
      throw new UserError(`${from} has no inverse in closed form, so a field can be converted to it, but not from it`);
    const moved = given(parts, source.variables, place);
    if (!vector) return at(moved, 0);
    const turned: Scalar[] = target.units().map((unit) => dot(unit, moved));
    return !isMatrix(field) ? turned : field.length === 1 ? [turned] : transposed([turned]);
  });
}
