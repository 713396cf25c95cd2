// Coordinates of another system in a field. An operator would take them for constants, and give a wrong answer.
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { variablesOf } from '../algebra/scalar.js';
import type { Evaluator } from '../language/builtin.js';
import { asNames, scalarsOf, type Value } from '../language/values.js';
import { definitionInForce } from './system.js';

export const CARTESIAN = ['x', 'y', 'z'];
/** Names that mean a coordinate wherever they are. */
const COORDINATE = /^([xyzr]|[tT]h|TH|[pP]h|PH|[tT]heta|THETA|[pP]hi|PHI|[ϑΘ])$/u;
/** Names that are as often constants, such as a speed v or a density rho. */
const PERHAPS_COORDINATE = /^([uvwXYZR]|[rR]ho|RHO|ρ)$/u;
const RADIUS = /^(R|[rR]ho|RHO|ρ)$/u;
const SPELLINGS: readonly [RegExp, string][] = [
  [/^(th|theta|ϑ|θ)$/iu, 'th'],
  [/^(ph|phi)$/i, 'ph'],
  [RADIUS, 'r'],
];

export interface Frame {
  variables: readonly string[];
  /** The symbols in its own formulas, which are constants whatever their names. */
  constants: readonly string[];
  /** Further names that are certainly coordinates. */
  others?: readonly string[];
}

export const namesIn = (field: Value): string[] => [
  ...new Set(scalarsOf(field).flatMap((each) => [...variablesOf(each)])),
];

function strangers(
  field: Value,
  { variables, constants, others = [] }: Frame,
  session: Evaluator,
): { sure: string[]; doubtful: string[] } {
  const names = namesIn(field);
  const users = [...session.memory.systems.values()].flatMap((each) => asNames(session.formula(each.variables, {})));
  const foreign = names.filter((name) => !variables.includes(name) && !constants.includes(name));
  const possible = foreign.filter(
    (name) => COORDINATE.test(name) || PERHAPS_COORDINATE.test(name) || [...users, ...others].includes(name),
  );
  const isSure = (name: string): boolean =>
    COORDINATE.test(name) ||
    others.includes(name) ||
    !names.some((each) => variables.includes(each)) ||
    (RADIUS.test(name) && variables.includes('r') && !names.includes('r'));
  return { sure: possible.filter(isSure), doubtful: possible.filter((name) => !isSure(name)) };
}

function noteConstants(names: readonly string[], { variables }: Frame, session: Evaluator): void {
  if (names.length === 0) return;
  const verb = names.length > 1 ? 'are taken for constants' : 'is taken for a constant';
  session.notify(`${listed(names, 'and')} ${verb}, as the coordinates are ${variables.join(', ')}.`);
}

/** Refuses a name that is surely another system's coordinate, and tells of one that may be. */
export function checkCoordinates(field: Value, frame: Frame, session: Evaluator): void {
  const { sure, doubtful } = strangers(field, frame, session);
  const [name] = sure;
  noteConstants(doubtful, frame, session);
  if (name === undefined) return;
  const [, meant = name.toLowerCase()] = SPELLINGS.find(([pattern]) => pattern.test(name)) ?? [];
  const remedy = frame.variables.includes(meant)
    ? `Write ${meant} for it`
    : 'Name its system with system=, or CONVERT the field';
  throw new UserError(
    `${name} is not one of the coordinates ${frame.variables.join(', ')}. ${remedy}. If it is a constant, give it another name`,
  );
}

/** For variables that the user has listed, beside which any other name may well be a constant. */
export function noteCoordinates(field: Value, frame: Frame, session: Evaluator): void {
  const { sure, doubtful } = strangers(field, frame, session);
  noteConstants([...sure, ...doubtful], frame, session);
}

/** For DIF and INTEGRAL by one variable. While the system is Cartesian, r and th are names like any other. */
export function checkVariable(field: Value, name: string, session: Evaluator): void {
  const definition = definitionInForce(session);
  const variables = definition ? asNames(session.formula(definition.variables, {})) : [];
  const curved = variables.filter((each) => !CARTESIAN.includes(each));
  if (!definition || curved.length === 0) return;
  const constants = namesIn(session.formula(definition.position ?? definition.scales ?? '[]', {}));
  const isForeign = (each: string): boolean => COORDINATE.test(each) && ![...variables, ...constants].includes(each);
  const clash = namesIn(field).find((each) =>
    curved.includes(name) ? isForeign(each) : isForeign(name) && curved.includes(each),
  );
  if (clash === undefined) return;
  throw new UserError(
    `${clash} would be taken for a constant, though it may change with ${name}: the coordinates are ${variables.join(', ')}. Write everything in those coordinates, or if it is a constant, give it another name`,
  );
}
