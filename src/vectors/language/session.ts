// Evaluates statements against one login's variables.
import { orUndefined, UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { fromDecimal } from '../numbers/rational.js';
import { DIGITS, shortenedNumber } from '../algebra/decimals.js';
import { alone, callOf, constant, INFINITY, PI, variable } from '../algebra/scalar.js';
import { assume, forgetAssumptions, reliedOn } from '../algebra/signs.js';
import { checkUnused } from '../calculus/choosing.js';
import { coordinateFunction } from '../calculus/coordinate-functions.js';
import type { Builtin, Evaluator } from './builtin.js';
import { afterBinding, assumedConditions, type Condition } from './conditions.js';
import { BUILTINS, FUNCTION_NAMES, PRELUDE } from './function-table.js';
import { measurementsIn, withError } from './measurements.js';
import { FIRST_GLOBALS, type Memory, type Surroundings } from './memory.js';
import { mentions, type Node, parse } from './parser.js';
import { CONSTANTS } from './prelude.js';
import { decimalText } from './presentation.js';
import { PlacedError } from './tokens.js';
import { asScalar, mapScalars, textOf, type Value } from './values.js';

type Scope = ReadonlyMap<string, Value>;

/** Where names are looked for besides the scope, and the text that a mistake is shown in. */
interface Setting {
  scope: Scope;
  usesMemory: boolean;
  source?: string;
  /** It is the user's own, so what its functions need is noted. */
  isUsers?: boolean;
  isLimit?: boolean;
  /** Within a user's function: the serial number that its measurements count from. */
  firstSerial?: number | undefined;
}

const MAX_CALL_DEPTH = 100;
/** Enough for a double to be read back unchanged. */
const LISTED_DIGITS = 17;
/** The serial numbers that are set aside for each place in the text of a function. */
const MAX_MEASURED_ITEMS = 1000;
const INFINITE = /^(inf|infinity)$/i;
const own = <T>(record: Readonly<Record<string, T>>, name: string): T | undefined =>
  Object.hasOwn(record, name) ? record[name] : undefined;
const first = (source: string): Node => parse(source)[0] as Node;

export class Session implements Evaluator {
  /** Whether a decimal or a measured figure has gone into the statement in hand. */
  isApproximate = false;
  readonly detectors: Surroundings['detectors'];
  /** Set by `system=`, for this calculation alone. */
  systemName: string | undefined;
  /** What the functions in the statement in hand need, to have real values. */
  conditions: Condition[] = [];
  readonly notices = new Set<string>();
  private depth = 0;

  /** It changes `memory`, so give it a copy. */
  constructor(
    readonly memory: Memory,
    { detectors, system }: Surroundings,
  ) {
    [this.detectors, this.systemName] = [detectors, system];
  }

  readonly notify = (notice: string): void => void this.notices.add(notice);

  /** The value of one statement of `source`. A definition of a function has none. */
  perform(statement: Node, source: string): Value | undefined {
    return this.placed(statement, { scope: new Map(), usesMemory: true, isUsers: true, source }, (setting) => {
      if (statement.kind !== 'assignment') return this.evaluate(statement, setting);
      const { name, parameters, text } = statement;
      const isBuiltIn = parameters
        ? name.length > 1 && FUNCTION_NAMES.includes(name.toUpperCase())
        : name === PI || /^[%#]/.test(name) || own(CONSTANTS, name);
      if (isBuiltIn) throw new UserError(`${name} is built in, and cannot be changed`);
      if (parameters) {
        this.memory.functions.set(name, { parameters, text, firstSerial: this.memory.measurements + 1 });
        this.memory.measurements += text.length * MAX_MEASURED_ITEMS;
        return undefined;
      }
      const isWord = ['coordsystem', 'vector'].includes(name);
      const value = this.evaluate(statement.value, setting, isWord);
      this.remember(name, value);
      return value;
    });
  }

  remember(name: string, value: Value): void {
    const kept = this.isApproximate ? mapScalars(value, shortenedNumber) : value;
    const text = textOf(kept);
    const isDecimal = this.isApproximate || measurementsIn(kept).size > 0;
    const decimals = (): string => orUndefined(() => decimalText(kept, LISTED_DIGITS, () => undefined)) ?? text;
    // The last result is never listed.
    this.memory.variables.set(name, isDecimal ? { text, decimals: name === '%' ? '' : decimals() } : { text });
  }

  /** With no names, everything. */
  forget(names: readonly string[]): void {
    const { variables, functions, systems, assumptions } = this.memory;
    const mentions = (text: string): boolean => text.split(/[^\p{L}\d_]+/u).some((word) => names.includes(word));
    this.memory.assumptions = names.length === 0 ? [] : assumptions.filter((text) => !mentions(text));
    const dropped = names.filter((name) => systems.has(name));
    for (const kept of [variables, functions, systems])
      for (const name of names.length === 0 ? [...kept.keys()] : names) kept.delete(name);
    for (const name of dropped) checkUnused(name, this);
  }

  /** Starts again from what the user has assumed, and adds what a coordinate system says where that agrees. */
  assumeOnly(domain: readonly string[]): void {
    forgetAssumptions();
    for (const text of [...this.memory.assumptions, ...domain]) {
      try {
        assume(asScalar(this.formula(text, {})));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }
  }

  /** Evaluates text of the calculator's own, in which only these names have values. */
  formula(text: string, values: Readonly<Record<string, Value>>): Value {
    return this.evaluate(first(text), { scope: new Map(Object.entries(values)), usesMemory: false });
  }

  /** What a name was given, which later values of other names do not change. */
  recall(name: string, isUsers = false): Value | undefined {
    const kept = this.memory.variables.get(name);
    const text = kept?.text ?? own(FIRST_GLOBALS, name);
    const [was, isWord] = [this.isApproximate, name === 'coordsystem'];
    const value =
      text === undefined ? text : this.evaluate(first(text), { scope: new Map(), usesMemory: false, isUsers }, isWord);
    this.isApproximate = was || kept?.decimals !== undefined;
    return value;
  }

  private placed<T>({ at }: Node, setting: Setting, work: (setting: Setting) => T): T {
    try {
      return work(setting);
    } catch (error) {
      const canPlace = error instanceof UserError && !(error instanceof PlacedError) && setting.source !== undefined;
      throw canPlace ? new PlacedError(error.message, setting.source ?? '', at) : error;
    }
  }

  private evaluate(node: Node, setting: Setting, quoted = false): Value {
    if (node.kind === 'number') {
      this.isApproximate ||= /\D/.test(node.text);
      return this.placed(node, setting, () => constant(fromDecimal(node.text)));
    }
    if (node.kind === 'list') return node.items.map((item) => this.evaluate(item, setting, quoted));
    return this.placed(node, setting, () => {
      if (node.kind === 'call')
        return node.name.startsWith('+-') ? this.measured(node, setting) : this.call(node, setting);
      return setting.scope.get(node.name) ?? (quoted ? variable(node.name) : this.lookUp(node.name, setting));
    });
  }

  private lookUp(name: string, { usesMemory, isLimit }: Setting): Value {
    if (/^(true|false)$/i.test(name)) return name.toUpperCase() === 'TRUE';
    const text = own(CONSTANTS, name);
    const value = text === undefined ? (usesMemory ? this.recall(name, true) : undefined) : this.formula(text, {});
    if (value === undefined && /^[%#]/.test(name))
      throw new UserError(
        name === '%' ? 'There is no earlier result' : `${name} is not known: CALC works only with real numbers`,
      );
    if (value !== undefined || !INFINITE.test(name)) return value ?? variable(name);
    if (!isLimit) throw new UserError(`${name} can only be a limit of INTEGRAL`);
    return variable(INFINITY);
  }

  /** A measurement that is written into a function is the same one in every call, unless it comes from the arguments. */
  private measured(node: Node & { kind: 'call' }, setting: Setting): Value {
    const [value = [], error = []] = node.args.map((arg) => this.evaluate(arg, { ...setting, isLimit: false }));
    const first = mentions(node, [...setting.scope.keys()]) ? undefined : setting.firstSerial;
    return withError(value, error, node.name.endsWith('%'), (index) =>
      first === undefined || index >= MAX_MEASURED_ITEMS
        ? ++this.memory.measurements
        : first + node.at * MAX_MEASURED_ITEMS + index,
    );
  }

  private builtIn(builtin: Builtin, { name, args }: Node & { kind: 'call' }, setting: Setting): Value {
    // The conditions of its arguments are gathered apart, as it may give their variables values.
    const outer = builtin.binds && { conditions: this.conditions.splice(0), reliedOn: [...reliedOn] };
    if (outer) reliedOn.clear();
    const values = args.map((arg, index) => {
      const isLimit =
        builtin.limits?.includes(index) ?? (setting.isLimit === true && name === '-' && args.length === 1);
      return this.evaluate(arg, { ...setting, isLimit }, builtin.quotes === 'all' || builtin.quotes?.includes(index));
    });
    if (outer) {
      const [inner, binding] = [[...assumedConditions(), ...this.conditions], builtin.binds?.(values, this)];
      this.conditions = [...outer.conditions, ...(binding ? afterBinding(inner, binding) : inner)];
      reliedOn.clear();
      for (const [base, sign] of outer.reliedOn) reliedOn.set(base, sign);
    }
    const what = name === '^' ? 'A fractional power' : name.toUpperCase();
    for (const scalar of (setting.isUsers && builtin.needs?.(values)) || [])
      if (scalar.powers.size > 0)
        this.conditions.push({
          scalar,
          complaint: () =>
            `${what} has no real value at that point, where ${decimalText(scalar, DIGITS, () => undefined)} is negative`,
        });
    return builtin.run(values, this);
  }

  private call(node: Node & { kind: 'call' }, setting: Setting): Value {
    const { name, args } = node;
    const users = setting.usesMemory ? this.memory.functions.get(name) : undefined;
    // A small n or e is more likely the user's own function than N.
    const key = name.length > 1 ? name.toUpperCase() : name;
    const [builtin, defined] = [
      users ? undefined : (own(BUILTINS, key) ?? coordinateFunction(name, this)),
      users ? { ...users, value: first(users.text) } : PRELUDE.get(key),
    ];
    const count = defined?.parameters?.length;
    const [least, most] = builtin?.takes ?? [count ?? 1, count ?? Infinity];
    if (!builtin && !defined && !/^\p{L}{1,2}(\d+|_\w+)?$/u.test(name)) {
      const like = FUNCTION_NAMES.filter((each) => each.startsWith(key.slice(0, Math.max(3, key.length - 2)))).slice(
        0,
        3,
      );
      throw new UserError(
        `There is no function ${name}${like.length > 0 ? `. Did you mean ${listed(like, 'or')}?` : ''}`,
      );
    }
    if (args.length < least || args.length > most) {
      throw new UserError(
        `${key} takes ${least === most ? least : most === Infinity ? `${least} or more` : `${least} to ${most}`} argument${most === 1 ? '' : 's'}, not ${args.length}`,
      );
    }
    if (builtin) return this.builtIn(builtin, node, setting);
    const values = args.map((arg) => this.evaluate(arg, { ...setting, isLimit: false }));
    if (!defined) {
      if (this.memory.variables.has(name) && setting.usesMemory)
        throw new UserError(`${name} is not a function: a product needs *`);
      return alone(callOf(name, ...values.map(asScalar)));
    }
    if (++this.depth > MAX_CALL_DEPTH) throw new UserError(`${name} calls itself without end`);
    const scope = new Map((defined.parameters ?? []).map((parameter, index) => [parameter, values[index] ?? []]));
    const value = this.evaluate(defined.value, {
      scope,
      usesMemory: users !== undefined,
      isUsers: users !== undefined,
      firstSerial: users?.firstSerial,
    });
    this.depth--;
    return value;
  }
}
