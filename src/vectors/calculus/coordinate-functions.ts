// Coordinates that have no short formula in x, y and z. Each is a function such as ellipsoidal_u(x, y, z, b, c), whose
// arguments are the Cartesian position and the system's constants. It can be differentiated and evaluated.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { negative, product, quotient, sum } from '../algebra/arithmetic.js';
import { derivative } from '../algebra/derivative.js';
import { enclosed, isNumber, sideOfNumber } from '../algebra/numeric.js';
import { type CallRules, type Point, ruledCall, type Scalar, variablesOf } from '../algebra/scalar.js';
import { withoutAssumptions } from '../algebra/signs.js';
import { substituted } from '../algebra/substitute.js';
import type { Builtin, Evaluator } from '../language/builtin.js';
import { dot, transposed } from '../language/matrices.js';
import type { SystemDefinition } from '../language/memory.js';
import { asNames, asScalar, asVector, type Vector } from '../language/values.js';
import { type Interval, NoRealValue, sideOf } from '../numbers/interval.js';
import { CARTESIAN } from './foreign.js';
import { PREDEFINED } from './predefined.js';
import { solved, type Target } from './solve.js';
import { jacobian } from './system.js';

class CoordinateFunctions {
  readonly target: Target;
  readonly constants: readonly string[];
  private readonly formulas: Vector | undefined;
  private readonly covered: Vector;
  private readonly solutions = new Map<string, Interval[] | undefined>();

  constructor(
    private readonly name: string,
    private readonly definition: SystemDefinition,
    session: Evaluator,
  ) {
    const read = (text: string): Vector => withoutAssumptions(() => asVector(session.formula(text, {})));
    const [variables, position] = [asNames(read(definition.variables)), read(definition.position ?? '[]')];
    this.target = { variables, position, limits: read(`[${definition.domain?.join() ?? ''}]`) };
    const symbols = [...position, ...this.target.limits].flatMap((each) => [...variablesOf(each)]);
    this.constants = [...new Set(symbols)].filter((each) => !variables.includes(each)).sort();
    this.formulas = definition.longInverse === undefined ? undefined : read(definition.longInverse);
    this.covered = read(`[${definition.covers?.join() ?? ''}]`);
  }

  /** Of a Cartesian position, followed by the values of the constants. */
  of(args: Vector): Vector {
    return this.target.variables.map((_, axis) => this.coordinate(axis, args));
  }

  coordinate(axis: number, args: Vector): Scalar {
    const place = new Map(this.parameters.map((each, index) => [each, at(args, index)]));
    const ofConstants = this.target.limits.filter((each) =>
      this.target.variables.every((own) => !variablesOf(each).has(own)),
    );
    if (ofConstants.some((each) => sideOfNumber(substituted(each, place)) < 0))
      throw new UserError(`The constants of ${this.name} are out of order`);
    if (this.covered.some((each) => sideOfNumber(substituted(each, place)) < 0)) throw this.outside();
    const formula = this.formulas?.[axis];
    if (formula && this.constants.every((name) => !variablesOf(formula).has(name))) return substituted(formula, place);
    const call = ruledCall(`${this.name}_${at(this.target.variables, axis)}`, args, this.rulesOf(axis));
    if (isNumber(call)) enclosed(call, 128);
    return call;
  }

  /** The Cartesian axes are named so that they cannot be taken for constants. */
  private get parameters(): string[] {
    return [
      ...this.target.position.map((_, axis) => (this.formulas ? at(CARTESIAN, axis) : ` ${axis}`)),
      ...this.constants,
    ];
  }

  private outside(): NoRealValue {
    const { covers } = this.definition;
    return new NoRealValue(
      covers
        ? `${this.name} covers only the points where ${covers.join(' and ')} are not negative`
        : `No point of ${this.name} was found there`,
    );
  }

  private rulesOf(axis: number): CallRules {
    return {
      key: JSON.stringify(this.definition),
      remade: (args) => this.coordinate(axis, args),
      derivative: ({ args }, by) => this.slope(axis, args, by),
      enclosed: ({ args }, bits, point) =>
        this.valueAt(
          axis,
          args.map((arg) => enclosed(arg, bits, point)),
          bits,
        ),
    };
  }

  /** The tangents are orthogonal, so a coordinate changes by the part of a move that lies along its own. */
  private slope(axis: number, args: Vector, by: string): Scalar {
    const { variables, position } = this.target;
    const values = args.slice(position.length);
    const own = this.of(args);
    const place = new Map(
      [...variables, ...this.constants].map((name, index) => [name, at([...own, ...values], index)]),
    );
    const tangent = at(transposed(jacobian(position, variables)), axis);
    const perMove = withoutAssumptions(() => tangent.map((part) => quotient(part, dot(tangent, tangent))));
    const moves = position.map((part, index) =>
      sum([
        derivative(at(args, index), by),
        ...this.constants.map((name, which) =>
          product(substituted(derivative(negative(part), name), place), derivative(at(values, which), by)),
        ),
      ]),
    );
    return dot(
      perMove.map((each) => substituted(each, place)),
      moves,
    );
  }

  private valueAt(axis: number, args: readonly Interval[], bits: number): Interval {
    const { parameters, formulas, target } = this;
    const point: Point = (name) => args[parameters.indexOf(name)];
    if (this.covered.some((each) => sideOf(enclosed(each, bits, point)) < 0)) throw this.outside();
    if (formulas) return enclosed(at(formulas, axis), bits, point);
    const key = [bits, ...args.flatMap(({ low, high }) => [low.digits, low.twos, high.digits, high.twos])].join();
    if (!this.solutions.has(key))
      this.solutions.set(key, solved(args.slice(0, target.position.length), target, point, bits));
    const solution = this.solutions.get(key);
    if (!solution) throw this.outside();
    return at(solution, axis);
  }
}

const made = new Map<string, CoordinateFunctions>();

export function coordinatesOf(name: string, definition: SystemDefinition, session: Evaluator): CoordinateFunctions {
  const key = JSON.stringify([name, definition]);
  const functions = made.get(key) ?? new CoordinateFunctions(name, definition, session);
  made.set(key, functions);
  return functions;
}

/** The function that a name such as ellipsoidal_u stands for. */
export function coordinateFunction(name: string, session: Evaluator): Builtin | undefined {
  for (const [system, definition] of [...session.memory.systems, ...Object.entries(PREDEFINED)]) {
    if (!name.startsWith(`${system}_`) || definition.position === undefined || definition.inverse !== undefined)
      continue;
    const functions = coordinatesOf(system, definition, session);
    const axis = functions.target.variables.indexOf(name.slice(system.length + 1));
    const count = functions.target.position.length + functions.constants.length;
    if (axis >= 0) return { takes: [count, count], run: (args) => functions.coordinate(axis, args.map(asScalar)) };
  }
  return undefined;
}
