// Sums, products and whole powers of scalars.
import { UserError } from '../../common/errors.js';
import { addTerm, dividedExactly, inOrder, merged, multiplied, polynomialOf } from './polynomial.js';
import { gcd, raised, ratio, times, wholeGcd } from '../numbers/rational.js';
import {
  alone,
  type Base,
  baseOf,
  byRank,
  isZero,
  ONE,
  type Polynomial,
  type Powers,
  type Scalar,
  type Sum,
  type Term,
  whole,
  ZERO,
} from './scalar.js';
import { inSines, inTermsOf, shortened } from './squares.js';

const MAX_POWER = 1_000_000;

export const isSum = (base: Base): base is Sum => base.kind === 'sum';
const isUnsettled = ([base, power]: readonly [Base, number]): boolean =>
  base.kind === 'root' && (power < 0 || power >= base.index || wholeGcd(power, base.index) > 1);

/** A root's whole powers become powers of what is under it. */
function settled(base: Base, power: number): Scalar {
  if (base.kind !== 'root') return alone(base, power);
  const wholes = Math.floor(power / base.index);
  const left = power - wholes * base.index;
  const common = wholeGcd(left, base.index);
  const root =
    left === 0 ? ONE : alone(baseOf({ kind: 'root', of: base.of, index: base.index / common }), left / common);
  return product(wholePower(base.of, wholes), root);
}

/** Two sums, one above the line and one below, of which one divides the other. */
function cancelling(
  powers: ReadonlyMap<Base, number>,
): { larger: Sum; smaller: Sum; quotient: Polynomial } | undefined {
  const sums = [...powers.keys()].filter(isSum);
  for (const larger of sums) {
    for (const smaller of sums.filter((each) => (powers.get(each) ?? 0) * (powers.get(larger) ?? 0) < 0)) {
      const quotient = dividedBy(smaller, canonical(larger));
      if (quotient) return { larger, smaller, quotient };
    }
  }
  return undefined;
}

const canonicals = new WeakMap<Sum, Polynomial>();

function canonical(sum: Sum): Polynomial {
  const terms = canonicals.get(sum) ?? inSines(sum.terms);
  canonicals.set(sum, terms);
  return terms;
}

/** `terms` must be in sines. */
function dividedBy(divisor: Sum, terms: Polynomial): Polynomial | undefined {
  const quotient = dividedExactly(terms, canonical(divisor));
  const other = quotient ? terms : inTermsOf(divisor.terms, terms);
  return other === terms ? quotient : dividedExactly(other, divisor.terms);
}

export function product(...factors: readonly Scalar[]): Scalar {
  if (factors.some(isZero)) return ZERO;
  const powers = new Map<Base, number>();
  for (const [base, power] of factors.flatMap((each) => [...each.powers])) {
    const total = power + (powers.get(base) ?? 0);
    if (Math.abs(total) > MAX_POWER * (base.kind === 'root' ? base.index : 1))
      throw new UserError(`A power is higher than ${MAX_POWER}, which is the limit`);
    if (total === 0) powers.delete(base);
    else powers.set(base, total);
  }
  const scalar = { factor: factors.reduce((all, { factor }) => times(all, factor), ONE.factor), powers };
  const root = [...powers].find(isUnsettled);
  if (root) {
    powers.delete(root[0]);
    return product(scalar, settled(...root));
  }
  const pair = cancelling(powers);
  if (!pair) return scalar;
  const power = powers.get(pair.larger) ?? 0;
  powers.delete(pair.larger);
  return product(scalar, alone(pair.smaller, power), wholePower(fromPolynomial(pair.quotient), power));
}

export function wholePower({ factor, powers }: Scalar, exponent: number): Scalar {
  if (exponent === 0) return ONE;
  return product({
    factor: raised(factor, exponent),
    powers: new Map([...powers].map(([base, power]) => [base, power * exponent])),
  });
}

export const negative = (a: Scalar): Scalar => ({ ...a, factor: ratio(-a.factor.over, a.factor.under) });
export const difference = (a: Scalar, b: Scalar): Scalar => sum([a, negative(b)]);
export const quotient = (a: Scalar, b: Scalar): Scalar => product(a, wholePower(b, -1));
export const fromTerm = ({ count, powers }: Term): Scalar => product({ factor: ratio(count), powers: new Map(powers) });

/** Multiplies out bases whose powers are not negative. */
function expanded(count: bigint, powers: Powers): Polynomial {
  let terms = polynomialOf([{ count, powers: powers.filter(([base]) => !isSum(base)) }]);
  for (const [base, power] of powers)
    if (isSum(base)) for (let done = 0; done < power; done++) terms = multiplied(terms, base.terms);
  return terms;
}

/** As `expanded`, with the whole powers of roots multiplied out too, unless that would bring in a quotient. */
export function fullyExpanded(count: bigint, powers: Powers): Polynomial {
  const terms = [...expanded(count, powers).values()].flatMap((term) => {
    const plain = term.powers.some(isUnsettled) ? fromTerm(term) : undefined;
    const isWhole = plain?.factor.under === 1n && [...plain.powers.values()].every((power) => power > 0);
    return isWhole ? [...fullyExpanded(plain.factor.over, inOrder(plain.powers)).values()] : [term];
  });
  return polynomialOf(terms);
}

/** The lowest power that each base has in all of these. */
function commonTo(all: readonly ReadonlyMap<Base, number>[]): Powers {
  const bases = new Set(all.flatMap((powers) => [...powers.keys()]));
  return inOrder(
    [...bases].map((base) => [base, all.reduce((least, powers) => Math.min(least, powers.get(base) ?? 0), Infinity)]),
  );
}

export function sum(all: readonly Scalar[]): Scalar {
  const parts = all.filter((each) => !isZero(each));
  if (parts.length < 2) return parts[0] ?? ZERO;
  const common = commonTo(parts.map(({ powers }) => powers));
  const under = parts.reduce((least, { factor }) => (least * factor.under) / gcd(least, factor.under), 1n);
  const terms = new Map<string, Term>();
  for (const { factor, powers } of parts) {
    const own = expanded((factor.over * under) / factor.under, merged(inOrder(powers), common, -1));
    for (const term of own.values()) addTerm(terms, term.count, term.powers);
  }
  const likely = new Set(parts.flatMap(({ powers }) => [...powers.keys()].filter(isSum)));
  return product({ factor: ratio(1n, under), powers: new Map(common) }, fromPolynomial(terms, [...likely]));
}

/** The order in which terms are written: the highest degree first, and then by the alphabet. */
export function inWritingOrder(terms: Polynomial): Term[] {
  const described = [...terms.values()].map((term) => {
    const powers = term.powers.toSorted(([a], [b]) => byRank(a, b));
    const weight = (base: Base): number => (base.variables.size > 0 ? 1 : 1e-3);
    return { term, powers, degree: powers.reduce((total, [base, power]) => total + weight(base) * power, 0) };
  });
  const alphabetical = (a: Powers, b: Powers): number =>
    a.map(([base, power], index) => (b[index] ? byRank(base, b[index][0]) || b[index][1] - power : -1)).find(Boolean) ??
    1;
  return described.sort((a, b) => b.degree - a.degree || alphabetical(a.powers, b.powers)).map(({ term }) => term);
}

/** Takes out what its terms have in common, and any of the `likely` factors. */
export function fromPolynomial(given: Polynomial, likely: readonly Sum[] = []): Scalar {
  if ([...given.values()].some(({ powers }) => powers.some(isUnsettled))) {
    const [plain, rooted] = [false, true].map((wanted) =>
      [...given.values()].filter(({ powers }) => powers.some(isUnsettled) === wanted),
    );
    return sum([fromPolynomial(polynomialOf(plain ?? [])), ...(rooted ?? []).map(fromTerm)]);
  }
  const reduced = inSines(given);
  if (reduced.size === 0) return ZERO;
  for (const divisor of likely) {
    const rest = dividedBy(divisor, reduced);
    if (rest) return product(alone(divisor), fromPolynomial(rest, likely));
  }
  const [mine, canonicalOne] = [shortened(given), reduced === given ? undefined : shortened(reduced)];
  const terms = canonicalOne && canonicalOne.size <= mine.size ? canonicalOne : mine;
  const common = commonTo([...terms.values()].map(({ powers }) => new Map(powers)));
  const size = [...terms.values()].reduce((all, { count }) => gcd(all, count), 0n);
  const bare = polynomialOf(
    [...terms.values()].map(({ count, powers }) => ({ count: count / size, powers: merged(powers, common, -1) })),
  );
  const sign = (inWritingOrder(bare)[0]?.count ?? 1n) < 0n ? -1n : 1n;
  const positive = polynomialOf([...bare.values()].map(({ count, powers }) => ({ count: sign * count, powers })));
  return product(
    whole(sign * size),
    { ...ONE, powers: new Map(common) },
    bare.size > 1 ? alone(baseOf({ kind: 'sum', terms: positive })) : ONE,
  );
}

/** Its terms, with each sum above the line that `isWanted` multiplied out. */
export function termsOf(scalar: Scalar, isWanted: (base: Sum) => boolean = () => true): Scalar[] {
  const spread = [...scalar.powers.keys()]
    .filter(isSum)
    .find((base) => (scalar.powers.get(base) ?? 0) > 0 && isWanted(base));
  if (!spread) return [scalar];
  const rest = { ...scalar, powers: new Map([...scalar.powers].filter(([base]) => base !== spread)) };
  const terms = expanded(1n, [[spread, scalar.powers.get(spread) ?? 1]]);
  return termsOf(rest, isWanted).flatMap((each) => [...terms.values()].map((term) => product(each, fromTerm(term))));
}
