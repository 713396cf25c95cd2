// Points and fields from one coordinate system to another, by way of Cartesian coordinates.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { product, quotient } from '../algebra/arithmetic.js';
import { sideOfNumber } from '../algebra/numeric.js';
import { shortest } from '../algebra/rewriting.js';
import { basesWithin, hasRules, isZero, type Scalar, variable } from '../algebra/scalar.js';
import { signOf, withoutAssumptions, withoutRelying } from '../algebra/signs.js';
import { substituted } from '../algebra/substitute.js';
import type { Evaluator } from '../language/builtin.js';
import { dot, transposed } from '../language/matrices.js';
import { centralOf } from '../language/measurements.js';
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
import { coordinatesOf } from './coordinate-functions.js';
import { CARTESIAN, checkCoordinates, namesIn } from './foreign.js';
import { closedInverse, isAmbiguous } from './inverse.js';
import {
  checkFree,
  definitionOf,
  domainInForce,
  jacobian,
  limitsOf,
  predefinedName,
  systemOf,
  withConstants,
} from './system.js';

interface Chart {
  name: string;
  definition: SystemDefinition;
  variables: readonly string[];
  position: Vector;
  /** One of its coordinates at a Cartesian position. */
  coordinateAt: (position: Vector, axis: number) => Scalar;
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
  function coordinateAt(place: Vector, axis: number): Scalar {
    const isOnCut = where && given([where], CARTESIAN, place).every(isZero);
    const formulas = (isOnCut ? onCut : usual) ?? found();
    if (formulas) return at(given([at(formulas, axis)], CARTESIAN, place), 0);
    const functions = coordinatesOf(predefinedName(name) ?? name, definition, session);
    return functions.coordinate(axis, [...place, ...withConstants(functions.constants.map(variable), [], session)]);
  }
  let closed: [Vector | undefined] | undefined;
  const found = (): Vector | undefined =>
    (closed ??= [
      definition.longInverse
        ? undefined
        : withoutAssumptions(() => closedInverse({ variables, position, limits }, session)),
    ])[0];
  const units = (): Matrix =>
    transposed(jacobian(position, variables)).map((tangent, axis) =>
      tangent.map((part) => quotient(part, at(sizes, axis))),
    );
  return { name, definition, variables, position, coordinateAt, limits, units };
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
 * The coordinates in `wanted` of a point of `known`.
 * An azimuth that they share is carried over as it is, unless the point is outside its ranges, as with a negative radius.
 */
function coordinatesIn(wanted: Chart, known: Chart, point: Vector): Vector {
  const isOutside = given(known.limits, known.variables, point).some((each) => sideOfNumber(centralOf(each)) < 0);
  const azimuth = isOutside ? undefined : point[known.variables.indexOf(known.definition.azimuth ?? '')];
  const position = given(known.position, known.variables, point);
  return wanted.variables.map((name, axis) =>
    azimuth && name === wanted.definition.azimuth ? azimuth : wanted.coordinateAt(position, axis),
  );
}

export function convertPoint(point: Vector, from: string, to: string, session: Evaluator): Vector {
  return between(from, to, session, (source, target) => {
    asVector(point, source.variables.length);
    // A point in symbols is taken to be within its ranges.
    const ranges = given(source.limits, source.variables, point).map((each) => textOf(each));
    session.assumeOnly([...domainInForce(session), ...ranges]);
    return coordinatesIn(target, source, point);
  });
}

/** Where the coordinates have no formulas, a multiple of a Cartesian one is shorter as that, as u*v*w is b*c*x. */
function movedTo(scalar: Scalar, source: Chart, place: Vector, position: Vector): Scalar {
  const moved = (each: Scalar): Scalar => at(given([each], source.variables, place), 0);
  if (!place.flatMap(basesWithin).some(hasRules)) return moved(scalar);
  const multiples = source.position.flatMap((part, axis) => {
    const ratio = withoutRelying(() => quotient(scalar, part));
    const isSafe = [...ratio.powers].every(
      ([base, power]) => power > 0 || source.variables.every((name) => !base.variables.has(name)),
    );
    return isSafe ? [product(moved(ratio), at(position, axis))] : [];
  });
  return shortest(moved(scalar), ...multiples);
}

/** A scalar field is the same function of place. A vector field also has its components turned. */
export function convertField(field: Value, from: string, to: string, session: Evaluator): Value {
  return between(from, to, session, (source, target) => {
    checkFree([...source.variables, ...target.variables], session);
    const vector = isList(field) ? asVector(field, source.variables.length) : undefined;
    const constants = namesIn([...source.position, ...target.position]).filter(
      (name) => !target.variables.includes(name),
    );
    checkCoordinates(field, { variables: source.variables, constants, others: target.variables }, session);
    if (source.definition === target.definition) return vector ? field : asScalar(field);
    session.assumeOnly(source.definition.domain ?? []);
    const parts = vector
      ? withoutRelying(() => transposed(source.units()).map((row) => dot(row, vector)))
      : [asScalar(field)];
    session.assumeOnly(target.definition.domain ?? []);
    // The result holds only within the target's ranges, and asking for their signs records that.
    target.limits.forEach(signOf);
    if (source.variables.length < source.position.length)
      throw new UserError(`${from} is a surface, so a field on it has no value in the space around it`);
    if (session.memory.systems.has(from) && isAmbiguous(source))
      session.notify(
        `A point has more than one set of coordinates in ${from}, so positive ones are taken. To choose others, give the ranges in TRANSFORMATION.`,
      );
    const place = coordinatesIn(source, target, target.variables.map(variable));
    const moved = parts.map((part) => movedTo(part, source, place, target.position));
    if (!vector) return at(moved, 0);
    const turned: Scalar[] = target.units().map((unit) => dot(unit, moved));
    return !isMatrix(field) ? turned : field.length === 1 ? [turned] : transposed([turned]);
  });
}
