// Choosing and defining coordinate systems, and going from one to another.
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../common/errors.js';
import { variable, whole } from '../algebra/scalar.js';
import type { Builtins, Evaluator } from '../language/builtin.js';
import type { SystemDefinition } from '../language/memory.js';
import { asName, asNames, asVector, textOf, type Value } from '../language/values.js';
import { convertField, convertPoint } from './conversion.js';
import { definitionOf, predefinedName, systemInForce, systemOf } from './system.js';

/** Sets Macsyma's globals, and gives the geometry matrix. */
function choose(name: string, session: Evaluator): Value {
  const definition = definitionOf(name, session);
  session.assumeOnly(definition.domain ?? []);
  const { variables, scales } = systemOf(definition, session);
  const globals = {
    coordsystem: variable(predefinedName(name) ?? name),
    dimension: whole(variables.length),
    coordvar: variables.map(variable),
  };
  session.remember('scalefactor', scales);
  for (const [each, value] of Object.entries(globals)) session.memory.variables.set(each, { text: textOf(value) });
  if (session.systemName !== undefined) definitionOf(session.systemName, session);
  session.systemName = undefined;
  return [globals.coordvar, scales];
}

/** A kept field may hold a function such as spiral_s, which would change its meaning with the system. */
export function checkUnused(system: string, { memory }: Evaluator): void {
  const holds = (text: string): boolean =>
    text.split(/[^\p{L}\d_]+/u).some((word) => word.startsWith(`${system}_`) && text.includes(`${word}(`));
  if (holds(memory.variables.get('%')?.text ?? '')) memory.variables.delete('%');
  const [name] = [...memory.variables].find(([, { text }]) => holds(text)) ?? [];
  if (name !== undefined)
    throw new UserError(
      `${name} holds coordinates of ${system} as it is defined now: type FORGET(${name}) before you define the system again`,
    );
}

function define(
  [named, variables]: readonly Value[],
  more: Omit<SystemDefinition, 'variables'>,
  session: Evaluator,
): Value {
  const name = asName(named);
  if (predefinedName(name)) throw new UserError(`${name} is predefined: give the new system another name`);
  const { length } = asNames(variables);
  if (length < 2 || length > 3) throw new UserError(`A system has two or three coordinates, not ${length}`);
  const definition = { variables: textOf(asVector(variables)), ...more };
  if (!isDeepStrictEqual(definition, session.memory.systems.get(name) ?? definition)) checkUnused(name, session);
  session.memory.systems.set(name, definition);
  return choose(name, session);
}

export const SYSTEM_BUILTINS: Builtins = {
  COORDSYSTEM: {
    takes: [0, 3],
    quotes: [0, 1],
    run(args, session) {
      if (args.length === 0) {
        const { variables, scales } = systemInForce(session);
        return [variables.map(variable), scales];
      }
      if (args.length === 2) throw new UserError('A new system needs its scale factors too');
      return args.length === 1
        ? choose(asName(args[0]), session)
        : define(args, { scales: textOf(asVector(args[2])) }, session);
    },
  },
  TRANSFORMATION: {
    takes: [3, 4],
    quotes: [0, 1],
    run(args, session) {
      const [, variables, position, positive = []] = args;
      if (asVector(position).length < asNames(variables).length)
        throw new UserError('There are more coordinates than the position has components');
      return define(
        args,
        { position: textOf(asVector(position)), domain: asVector(positive).map((each) => textOf(each)) },
        session,
      );
    },
  },
  CONVERT: {
    takes: [3, 3],
    quotes: [1, 2],
    binds: ([, from], session) => ({
      names: asNames(session.formula(definitionOf(asName(from), session).variables, {})),
      places: [],
    }),
    run: ([field = [], from, to], session) => convertField(field, asName(from), asName(to), session),
  },
  CONVERT_POINT: {
    takes: [3, 3],
    quotes: [1, 2],
    run: ([point, from, to], session) => convertPoint(asVector(point), asName(from), asName(to), session),
  },
};
