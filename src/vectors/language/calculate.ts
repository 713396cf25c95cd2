// One CALC, from its text to its result.
import { UserError } from '../../common/errors.js';
import { shortest, withRootsBelow } from '../algebra/rewriting.js';
import { basesWithin, hasRules, isCallOf, type Scalar, variablesOf } from '../algebra/scalar.js';
import { reliedOn } from '../algebra/signs.js';
import { substituted } from '../algebra/substitute.js';
import { type Style, write } from '../algebra/write.js';
import { definitionOf, domainInForce } from '../calculus/system.js';
import type { Place } from './builtin.js';
import { assumedConditions, heldAt } from './conditions.js';
import type { Memory, Surroundings } from './memory.js';
import { type Node, parse } from './parser.js';
import { type Presentation, presented } from './presentation.js';
import { Session } from './session.js';
import { asScalar, mapScalars, scalarsOf, type Value } from './values.js';

export interface Request extends Surroundings {
  source: string;
  /** `r:2,th:pi/2` */
  at?: string | undefined;
  numeric?: boolean | undefined;
  memory: Memory;
}

export interface Calculation extends Presentation {
  notices: string[];
  memory: Memory;
}

/** More would take long, and nobody would read the result. */
const MAX_TERMS_TIDIED = 40;
const MAX_KEPT = { names: 500, characters: 1_000_000 };

function placeFrom(text: string, session: Session): Map<string, Scalar> {
  // Only a comma before the next name separates, as a value may be ATAN(1,2).
  const source = text.replace(/,(?=\s*[\p{L}_][\p{L}\d_]*\s*[:=])/gu, ';');
  try {
    return new Map(
      parse(source).map((each) => {
        if (each.kind !== 'assignment' || each.parameters)
          throw new UserError('Give names and values, as in r:2,th:pi/2');
        return [each.name, asScalar(session.perform(each.value, source))];
      }),
    );
  } catch (error) {
    throw error instanceof UserError ? new UserError(`In at=: ${error.message}`) : error;
  }
}

function evaluatedAt(value: Value, place: Place, session: Session): Value {
  const taken = [...place.keys()].find(
    (name) => session.memory.variables.has(name) && !scalarsOf(value).some((each) => variablesOf(each).has(name)),
  );
  if (taken !== undefined)
    throw new UserError(`${taken} has a value already, so at= cannot give it one: FORGET(${taken}) frees it`);
  try {
    return mapScalars(value, (scalar) => substituted(scalar, place));
  } catch (error) {
    const saysWhere = !(error instanceof UserError) || /point|integra/.test(error.message);
    throw saysWhere ? error : new UserError(`${error.message} at that point`);
  }
}

/** Writing joins EXP(a)*EXP(b) into one, which can show like terms. They are collected when the text is read back. */
function tidied(scalar: Scalar, session: Session): Scalar {
  const bases = basesWithin(scalar);
  const terms = bases.reduce((count, base) => count + (base.kind === 'sum' ? base.terms.size : 0), 0);
  if (terms > MAX_TERMS_TIDIED || bases.some(hasRules)) return scalar;
  if (bases.filter((base) => isCallOf('EXP', base)).length < 2) return withRootsBelow(scalar);
  return withRootsBelow(shortest(scalar, asScalar(session.formula(write(scalar), {}))));
}

function formOf(statement: Node | undefined): Style['form'] {
  const outermost = statement?.kind === 'assignment' ? statement.value : statement;
  const name = outermost?.kind === 'call' ? outermost.name.toUpperCase() : '';
  return name === 'EXPAND' ? 'expanded' : name === 'FACTOR' ? 'factored' : undefined;
}

function checkSize({ variables, functions, systems, assumptions }: Memory): void {
  const all = [...variables.values(), ...functions.values(), ...systems.values(), ...assumptions];
  if (all.length > MAX_KEPT.names || JSON.stringify(all).length > MAX_KEPT.characters) {
    throw new UserError('That is more than the calculator can keep: FORGET(name) or FORGET() makes room');
  }
}

export function calculate({ source, at, numeric = false, memory: before, ...surroundings }: Request): Calculation {
  const memory = structuredClone(before);
  const session = new Session(memory, surroundings);
  const statements = parse(source);
  let value: Value | undefined;
  for (const statement of statements) {
    session.assumeOnly(domainInForce(session));
    reliedOn.clear();
    [session.isApproximate, session.conditions] = [false, []];
    value = session.perform(statement, source);
    if (value !== undefined && statement !== statements.at(-1)) session.remember('%', value);
  }
  if (surroundings.system !== undefined) definitionOf(surroundings.system, session);
  const last = statements.at(-1);
  if (value === undefined) {
    checkSize(memory);
    return {
      text: last?.kind === 'assignment' ? `${last.name}(${last.parameters?.join(', ') ?? ''}) := ${last.text}` : '',
      notices: [...session.notices],
      memory,
    };
  }
  const conditions = [...assumedConditions(), ...session.conditions];
  const place = at === undefined ? new Map<string, Scalar>() : placeFrom(at, session);
  if (at !== undefined) session.assumeOnly([]);
  heldAt(conditions, place);
  if (at !== undefined) value = evaluatedAt(value, place, session);
  if (!formOf(last)) value = mapScalars(value, (scalar) => tidied(scalar, session));
  session.isApproximate ||= numeric;
  session.remember('%', value);
  checkSize(memory);
  const presentation = presented(value, session.isApproximate, formOf(last), session.notify);
  return { ...presentation, notices: [...session.notices], memory };
}
