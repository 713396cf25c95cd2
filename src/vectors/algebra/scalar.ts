// A scalar is kept factored: a rational number times whole powers of bases. So products and quotients cancel at once,
// and only sums need work. Equal bases are one object.
import type { Interval } from '../numbers/interval.js';
import { fromDecimal, ratio, type Rational } from '../numbers/rational.js';

type Shape =
  | { kind: 'variable'; name: string }
  /** A function, known or not. One that is not known may have been differentiated `by` some of its variables. */
  | { kind: 'call'; name: string; args: readonly Scalar[]; by: readonly string[]; rules?: CallRules }
  /** Its power is always from 1 to `index - 1`: whole powers of it are powers of `of`. */
  | { kind: 'root'; of: Scalar; index: number }
  /** Of bases that are no sums. Its terms have no common factor, and its leading one is positive. */
  | { kind: 'sum'; terms: Polynomial };

export type Base = Shape & {
  id: number;
  /** Sorts bases the same way whatever the order in which they were made. */
  rank: string;
  variables: ReadonlySet<string>;
};
export type Sum = Extract<Base, { kind: 'sum' }>;
export type Call = Extract<Base, { kind: 'call' }>;

/** The values of variables, to a number of bits. */
export type Point = (name: string, bits: number) => Interval | undefined;

/** How to work with a function that has a value but no formula, such as a definite integral. */
export interface CallRules {
  /** Tells it from another function of the same name. */
  key?: string;
  /** The second argument is a variable that has its meaning only within the first. */
  binds?: boolean;
  /** The same function of other arguments. */
  remade: (args: readonly Scalar[]) => Scalar;
  derivative: (call: Call, by: string) => Scalar;
  enclosed: (call: Call, bits: number, point: Point) => Interval;
}

export interface Scalar {
  readonly factor: Rational;
  readonly powers: ReadonlyMap<Base, number>;
}

/** In order of id, with no power of zero. */
export type Powers = readonly (readonly [Base, number])[];

export interface Term {
  count: bigint;
  powers: Powers;
}

export type Polynomial = ReadonlyMap<string, Term>;

export const PI = 'pi';
/** The name of a variable that is allowed only as a limit of an integral. */
export const INFINITY = 'inf';
const MAX_RANK_LENGTH = 120;
const bases = new Map<string, Base>();

export const constant = (factor: Rational): Scalar => ({ factor, powers: new Map() });
export const whole = (value: number | bigint): Scalar => constant(ratio(BigInt(value)));
export const fromNumber = (value: number): Scalar => constant(fromDecimal(String(value)));
export const [ZERO, ONE] = [whole(0), whole(1)];
export const alone = (base: Base, power = 1): Scalar => ({ factor: ONE.factor, powers: new Map([[base, power]]) });
export const variable = (name: string): Scalar => alone(baseOf({ kind: 'variable', name }));
export const isZero = ({ factor }: Scalar): boolean => factor.over === 0n;
export const rationalOf = ({ factor, powers }: Scalar): Rational | undefined =>
  powers.size === 0 ? factor : undefined;

export function variablesOf({ powers }: Scalar): Set<string> {
  return new Set([...powers.keys()].flatMap(({ variables }) => [...variables]));
}

/** Its bases, and all that they are made of. */
export function basesWithin({ powers }: Scalar): Base[] {
  // A set's iterator comes also to what is added on the way.
  const found = new Set(powers.keys());
  for (const base of found) {
    const parts =
      base.kind === 'sum'
        ? [...base.terms.values()]
        : base.kind === 'call'
          ? base.args
          : base.kind === 'root'
            ? [base.of]
            : [];
    for (const part of parts) for (const [inner] of part.powers) found.add(inner);
  }
  return [...found];
}

export const isCallOf = <Name extends string>(name: Name, base: Base | undefined): base is Call & { name: Name } =>
  base?.kind === 'call' && base.name === name;

/** The one base that a scalar is, with no factor and no power. */
export function soleBase({ factor, powers }: Scalar): Base | undefined {
  const [[base, power] = []] = powers;
  return factor.over === 1n && factor.under === 1n && powers.size === 1 && power === 1 ? base : undefined;
}

export function nameOf(scalar: Scalar): string | undefined {
  const base = soleBase(scalar);
  return base?.kind === 'variable' && base.name !== PI ? base.name : undefined;
}

export const byRank = (a: Base, b: Base): number => (a.rank < b.rank ? -1 : a.rank > b.rank ? 1 : a.id - b.id);

function spelt({ factor, powers }: Scalar, spell: (base: Base) => string | number): string {
  return `${[...powers]
    .map(([base, power]) => `${spell(base)}^${power}`)
    .sort()
    .join(' ')} ${factor.over}/${factor.under}`;
}

function spelling(shape: Shape, spell: (base: Base) => string | number): string {
  switch (shape.kind) {
    case 'variable':
      return shape.name === PI ? '0' : `1${shape.name}`;
    case 'call':
      return `3${shape.name === 'SIN' ? 'C' : shape.name}(${shape.args.map((arg) => spelt(arg, spell)).join()})${shape.by.join()}`;
    case 'root':
      return `2${spelt(shape.of, spell)} ${shape.index}`;
    case 'sum':
      return `4${[...shape.terms.values()]
        .map(({ count, powers }) => spelt({ factor: ratio(count), powers: new Map(powers) }, spell))
        .sort()
        .join('+')}`;
  }
}

function variablesIn(shape: Shape): Set<string> {
  if (shape.kind === 'variable') return new Set(shape.name === PI ? [] : [shape.name]);
  if (shape.kind === 'root') return variablesOf(shape.of);
  if (shape.kind === 'call') {
    const bound = shape.rules?.binds ? nameOf(shape.args[1] ?? ZERO) : undefined;
    return new Set(
      shape.args.flatMap((arg, index) =>
        [...variablesOf(arg)].filter((name) => name !== INFINITY && (index > 1 || name !== bound)),
      ),
    );
  }
  return new Set([...shape.terms.values()].flatMap(({ powers }) => powers.flatMap(([base]) => [...base.variables])));
}

export function baseOf(shape: Shape): Base {
  const key = `${shape.kind === 'call' ? shape.name + (shape.rules?.key ?? '') : ''} ${spelling(shape, ({ id }) => id)}`;
  let base = bases.get(key);
  if (!base) {
    const rank = spelling(shape, (each) => each.rank).slice(0, MAX_RANK_LENGTH);
    base = { ...shape, id: bases.size, rank, variables: variablesIn(shape) };
    bases.set(key, base);
  }
  return base;
}

export const callOf = (name: string, ...args: Scalar[]): Base => baseOf({ kind: 'call', name, args, by: [] });
export const ruledCall = (name: string, args: readonly Scalar[], rules: CallRules): Scalar =>
  alone(baseOf({ kind: 'call', name, args, by: [], rules }));
export const hasRules = (base: Base): base is Call => base.kind === 'call' && base.rules !== undefined;

/** ABS(u) is kept as the square root of u^2. This gives u. */
export function insideAbs(base: Base): Base | undefined {
  const [[inner, power] = []] = base.kind === 'root' && base.of.powers.size === 1 ? base.of.powers : [];
  return power === 2 ? inner : undefined;
}
