// Coordinate systems, as the operators need them.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { Random } from '../../common/random.js';
import { product, quotient } from '../algebra/arithmetic.js';
import { derivative } from '../algebra/derivative.js';
import { estimateOf } from '../algebra/estimate.js';
import { enclosedIfReal, pointOf, sideOfNumber } from '../algebra/numeric.js';
import { squareRoot } from '../algebra/roots.js';
import { isZero, ONE, type Scalar, variablesOf, whole } from '../algebra/scalar.js';
import { substituted } from '../algebra/substitute.js';
import { write } from '../algebra/write.js';
import type { Evaluator } from '../language/builtin.js';
import { determinant, dot, transposed } from '../language/matrices.js';
import { centralOf } from '../language/measurements.js';
import type { SystemDefinition } from '../language/memory.js';
import {
  areEqual,
  asNames,
  asScalar,
  asVector,
  asWhole,
  isScalar,
  type Matrix,
  textOf,
  type Vector,
} from '../language/values.js';
import { sideOf } from '../numbers/interval.js';
import { PREDEFINED } from './predefined.js';

export interface System {
  variables: readonly string[];
  scales: Vector;
  /** 1 where its axes, in their order, are right-handed, and -1 where they are left-handed. */
  hand: Scalar;
}

export const jacobian = (position: Vector, variables: readonly string[]): Matrix =>
  position.map((part) => variables.map((name) => derivative(part, name)));

/** Case, hyphens and underscores do not matter in a predefined name. */
export function predefinedName(name: string): string | undefined {
  const bare = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  return Object.keys(PREDEFINED).find((each) => bare(each) === bare(name));
}

function findDefinition(name: string, { memory }: Evaluator): SystemDefinition | undefined {
  return memory.systems.get(name) ?? PREDEFINED[predefinedName(name) ?? ''];
}

export function definitionOf(name: string, session: Evaluator): SystemDefinition {
  const found = findDefinition(name, session);
  if (found) return found;
  throw new UserError(
    `There is no system ${name}. HELP COORDINATES lists them, and COORDSYSTEM(${name}, [variables], [scale factors]) defines one`,
  );
}

/** The definition that Macsyma's globals still describe, if they have not been set by hand to something else. */
export function definitionInForce(session: Evaluator): SystemDefinition | undefined {
  // The line that system= goes with may define the system, so a wrong name is not refused yet.
  if (session.systemName !== undefined) return findDefinition(session.systemName, session);
  const [name, variables] = ['coordsystem', 'coordvar'].map((each) => session.recall(each));
  const found = isScalar(name) ? findDefinition(write(name), session) : undefined;
  return found && areEqual(session.formula(found.variables, {}), variables) ? found : undefined;
}

export const domainInForce = (session: Evaluator): readonly string[] => definitionInForce(session)?.domain ?? [];

/** Gives a system's constants the values that the user has given them. */
export function withConstants(vector: Vector, variables: readonly string[], session: Evaluator): Vector {
  const names = vector
    .flatMap((each) => [...variablesOf(each)])
    .filter((name) => !variables.includes(name) && session.memory.variables.has(name));
  const values = new Map<string, Scalar>();
  for (const name of names) {
    const value = session.recall(name);
    if (!isScalar(value))
      throw new UserError(
        `${name} is a constant of the coordinate system, and cannot be a list: FORGET(${name}) frees it`,
      );
    values.set(name, value);
  }
  return vector.map((each) => substituted(each, values));
}

const domainOf = ({ domain = [] }: SystemDefinition, session: Evaluator): Vector =>
  domain.map((text) => asScalar(session.formula(text, {})));

/** The domain, with the constants' values in it. Refuses values that leave the system no room. */
export function limitsOf(definition: SystemDefinition, session: Evaluator): Vector {
  const variables = asNames(session.formula(definition.variables, {}));
  const limits = withConstants(domainOf(definition, session), variables, session);
  const broken = definition.domain?.find((_, index) => sideOfNumber(centralOf(at(limits, index))) < 0);
  if (broken !== undefined) throw new UserError(`These coordinates need ${broken} to be positive`);
  return limits;
}

const TRIALS = 300;

/** The signs of a scalar at points within `limits` where it is real. The points are the same each time. */
function sampledSigns(scalar: Scalar, limits: Vector): number[] {
  const random = new Random(1);
  const names = [...new Set([scalar, ...limits].flatMap((each) => [...variablesOf(each)]))].sort();
  return Array.from({ length: TRIALS }).flatMap((_, trial) => {
    const reach = trial < TRIALS / 2 ? 1.2 : 4;
    const point = new Map(names.map((name) => [name, random.between(trial % 2 ? -reach : 0, reach)]));
    const isInside = limits.every((each) => estimateOf(each, (name) => point.get(name) ?? NaN) >= 0);
    const value = isInside ? enclosedIfReal(scalar, 128, pointOf(point)) : undefined;
    return value ? [sideOf(value)] : [];
  });
}

/** Refuses a metric with anything off its diagonal, and otherwise gives the scale factors. */
export function scalesOfMetric(metric: Matrix, variables: readonly string[], limits: Vector = []): Vector {
  for (const [row, cells] of metric.entries()) {
    for (const [column, cell] of cells.entries()) {
      if (column === row || isZero(cell)) continue;
      // An identity that is not recognised can leave a zero looking like something else.
      const signs = sampledSigns(cell, limits);
      if (signs.length > 0 && signs.every((sign) => sign === 0)) continue;
      throw new UserError(
        `The coordinates are not orthogonal: the tangents along ${at(variables, row)} and ${at(variables, column)} have the dot product ${write(cell)}`,
      );
    }
  }
  return metric.map((cells, row) => squareRoot(at(cells, row)));
}

export function checkedSystem(variables: readonly string[], scales: Vector, hand = ONE): System {
  if (scales.length !== variables.length)
    throw new UserError(`${variables.length} coordinates need as many scale factors, not ${textOf(scales)}`);
  const still = variables.find((_, index) => isZero(at(scales, index)));
  if (still !== undefined) throw new UserError(`The scale factor of ${still} is zero, so it cannot be a coordinate`);
  return { variables, scales, hand };
}

/** With its constants as symbols. */
export function systemOf(definition: SystemDefinition, session: Evaluator): System {
  const vectorOf = (text: string): Vector => asVector(session.formula(text, {}));
  const variables = asNames(vectorOf(definition.variables));
  if (definition.scales !== undefined) return checkedSystem(variables, vectorOf(definition.scales));
  const slopes = jacobian(vectorOf(definition.position ?? '[]'), variables);
  const [tangents, limits] = [transposed(slopes), domainOf(definition, session)];
  const scales = scalesOfMetric(
    tangents.map((a) => tangents.map((b) => dot(a, b))),
    variables,
    limits,
  );
  const system = checkedSystem(variables, scales);
  if (slopes.length !== variables.length) return system;
  const hand = quotient(determinant(slopes), product(...scales));
  const [only, other] = new Set(sampledSigns(hand, limits));
  return { ...system, hand: only && other === undefined ? whole(only) : hand };
}

export function checkFree(variables: readonly string[], { memory }: Evaluator): void {
  const taken = variables.find((name) => memory.variables.has(name));
  if (taken !== undefined)
    throw new UserError(`${taken} is a coordinate here, but has a value: FORGET(${taken}) frees it`);
}

export function handInForce(session: Evaluator): Scalar {
  const definition = definitionInForce(session);
  if (!definition || definition.scales) return ONE;
  const { hand, variables } = systemOf(definition, session);
  return at(withConstants([hand], variables, session), 0);
}

function fromGlobals(session: Evaluator): System {
  const variables = asNames(session.recall('coordvar'));
  const dimension = asWhole(session.recall('dimension'), 'dimension', 1, 10);
  if (dimension !== variables.length)
    throw new UserError(`dimension is ${dimension}, but coordvar has ${variables.length} variables`);
  return checkedSystem(variables, asVector(session.recall('scalefactor')), handInForce(session));
}

/** The one that `system=` names, or else the one in Macsyma's globals. */
export function systemInForce(session: Evaluator): System {
  const { systemName } = session;
  const system = systemName === undefined ? fromGlobals(session) : systemOf(definitionOf(systemName, session), session);
  checkFree(system.variables, session);
  const definition = definitionInForce(session);
  if (definition) limitsOf(definition, session);
  const [hand = ONE, ...scales] = withConstants([system.hand, ...system.scales], system.variables, session);
  return { ...system, hand, scales };
}
