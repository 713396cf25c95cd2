// Rebuilding a scalar with some of its bases replaced.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { ratio } from '../numbers/rational.js';
import { product, sum, wholePower } from './arithmetic.js';
import { apply } from './functions.js';
import { asDivisor, isKnown } from './numeric.js';
import { fractionalPower } from './roots.js';
import {
  alone,
  type Base,
  baseOf,
  basesWithin,
  type Call,
  constant,
  isCallOf,
  nameOf,
  type Scalar,
  variable,
  variablesOf,
  whole,
} from './scalar.js';

/** A base made anew, after `change` has been at each of its terms or arguments. */
export function fromParts(base: Base, change: (part: Scalar) => Scalar): Scalar {
  if (base.kind === 'variable') return alone(base);
  if (base.kind === 'root') return fractionalPower(change(base.of), ratio(1n, BigInt(base.index)));
  if (base.kind === 'sum')
    return sum(
      [...base.terms.values()].map(({ count, powers }) => change({ ...whole(count), powers: new Map(powers) })),
    );
  const args = base.args.map(change);
  if (base.rules) return base.rules.remade(args);
  return isKnown(base.name)
    ? apply(base.name, ...args)
    : alone(baseOf({ kind: 'call', name: base.name, args, by: base.by }));
}

/** `replacement` is given each base, and a way to rebuild a part of it. Undefined leaves the base to be made anew. */
export function rebuilt(
  scalar: Scalar,
  replacement: (base: Base, ofPart: (part: Scalar) => Scalar) => Scalar | undefined,
): Scalar {
  const done = new Map<Base, Scalar>();
  const ofScalar = ({ factor, powers }: Scalar): Scalar =>
    product(
      constant(factor),
      ...[...powers].map(([base, power]) => wholePower(power < 0 ? asDivisor(ofBase(base)) : ofBase(base), power)),
    );
  function ofBase(base: Base): Scalar {
    const value = done.get(base) ?? replacement(base, ofScalar) ?? fromParts(base, ofScalar);
    done.set(base, value);
    return value;
  }
  return ofScalar(scalar);
}

/** A name like `wanted` that none of these scalars has. */
export function unusedName(wanted: string, scalars: readonly Scalar[]): string {
  return scalars.some((each) => variablesOf(each).has(wanted)) ? unusedName(`${wanted}_`, scalars) : wanted;
}

/** The variable of an integral takes no value, and is renamed if a value would bring in its name. */
function withinBinding({ args, rules }: Call, values: ReadonlyMap<string, Scalar>): Scalar | undefined {
  const [inner, bound] = [at(args, 0), nameOf(at(args, 1)) ?? ''];
  const free = [...variablesOf(inner)].filter((name) => name !== bound);
  const renamed = variable(
    unusedName(
      bound,
      free.map((name) => values.get(name) ?? variable(name)),
    ),
  );
  const others = args.slice(2).map((arg) => replaced(arg, values));
  return rules?.remade([substituted(inner, new Map([...values, [bound, renamed]])), renamed, ...others]);
}

function replaced(scalar: Scalar, values: ReadonlyMap<string, Scalar>): Scalar {
  return rebuilt(scalar, (base) => {
    if (![...base.variables].some((name) => values.has(name))) return alone(base);
    if (base.kind === 'call' && base.rules?.binds) return withinBinding(base, values);
    const comesIn = (name: string): boolean =>
      [...base.variables].some((own) => variablesOf(values.get(own) ?? whole(0)).has(name));
    const lost = base.kind === 'call' ? base.by.find((name) => values.has(name) || comesIn(name)) : undefined;
    if (lost !== undefined)
      throw new UserError(`A derivative by ${lost} of a function that is not defined cannot take that value`);
    return base.kind === 'variable' ? values.get(base.name) : undefined;
  });
}

/** All at once, so that x and y can change places. But numbers go into exponents first, as x^(n - 1) is kept as x^n/x. */
export function substituted(scalar: Scalar, values: ReadonlyMap<string, Scalar>): Scalar {
  const inExponents = basesWithin(scalar).flatMap((base) =>
    isCallOf('POWER', base) ? [...variablesOf(at(base.args, 1))] : [],
  );
  const early = [...values].filter(([name, value]) => inExponents.includes(name) && variablesOf(value).size === 0);
  return replaced(early.length > 0 ? replaced(scalar, new Map(early)) : scalar, values);
}
