// Polynomials with whole coefficients, in which every base is taken for an independent variable.
import { groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { wholeSquareRoot } from '../numbers/rational.js';
import type { Base, Polynomial, Powers, Term } from './scalar.js';

const MAX_TERMS = 30_000;

function keyOf(powers: Powers): string {
  let key = '';
  for (const [base, power] of powers) key += `${base.id}^${power} `;
  return key;
}

export function addTerm(terms: Map<string, Term>, count: bigint, powers: Powers): void {
  const key = keyOf(powers);
  const total = count + (terms.get(key)?.count ?? 0n);
  if (total === 0n) terms.delete(key);
  else terms.set(key, { count: total, powers });
  if (terms.size > MAX_TERMS) throw new UserError(`The expression grows past ${MAX_TERMS} terms`);
}

export function polynomialOf(all: Iterable<Term>): Polynomial {
  const terms = new Map<string, Term>();
  for (const { count, powers } of all) addTerm(terms, count, powers);
  return terms;
}

export const inOrder = (powers: Iterable<readonly [Base, number]>): Powers =>
  [...powers].filter(([, power]) => power !== 0).sort(([a], [b]) => a.id - b.id);

const basesUsed = new WeakMap<Polynomial, ReadonlySet<Base>>();

export function basesOf(terms: Polynomial): ReadonlySet<Base> {
  const bases =
    basesUsed.get(terms) ?? new Set([...terms.values()].flatMap(({ powers }) => powers.map(([base]) => base)));
  basesUsed.set(terms, bases);
  return bases;
}

/** `a` times `b`, or over it. */
export function merged(a: Powers, b: Powers, sign: 1 | -1 = 1): Powers {
  const powers: (readonly [Base, number])[] = [];
  for (let [i, j] = [0, 0]; ;) {
    const [mine, theirs] = [a[i], b[j]];
    if (mine && (!theirs || mine[0].id < theirs[0].id)) powers.push((i++, mine));
    else if (!theirs) return powers;
    else {
      const power = sign * theirs[1] + (mine?.[0] === theirs[0] ? (i++, mine[1]) : 0);
      if (power !== 0) powers.push([theirs[0], power]);
      j++;
    }
  }
}

export function multiplied(a: Polynomial, b: Polynomial): Polynomial {
  const terms = new Map<string, Term>();
  for (const mine of a.values()) {
    for (const theirs of b.values()) addTerm(terms, mine.count * theirs.count, merged(mine.powers, theirs.powers));
  }
  return terms;
}

/** In the lexical order of ids. */
function isHigher(a: Powers, b: Powers): boolean {
  for (let index = 0; ; index++) {
    const mine = a[index];
    const theirs = b[index];
    if (!mine || !theirs) return mine !== undefined;
    if (mine[0] !== theirs[0]) return mine[0].id < theirs[0].id;
    if (mine[1] !== theirs[1]) return mine[1] > theirs[1];
  }
}

function leadingTerm(terms: Polynomial): Term | undefined {
  let leading: Term | undefined;
  for (const term of terms.values()) if (!leading || isHigher(term.powers, leading.powers)) leading = term;
  return leading;
}

const probes = new WeakMap<Polynomial, bigint>();

/** Its value at a fixed point with whole coordinates. A divisor's value divides it, which rules most others out. */
function probe(terms: Polynomial): bigint {
  let value = probes.get(terms);
  if (value !== undefined) return value;
  value = 0n;
  for (const { count, powers } of terms.values()) {
    value += powers.reduce(
      (product, [{ id }, power]) => product * BigInt(101 + ((id * 7919) % 1009)) ** BigInt(power),
      count,
    );
  }
  probes.set(terms, value);
  return value;
}

/** The quotient, if there is no remainder. The divisor's coefficients must have no common factor. */
export function dividedExactly(dividend: Polynomial, divisor: Polynomial): Polynomial | undefined {
  const lead = leadingTerm(divisor);
  if (!lead || dividend.size < 2 || (probe(divisor) !== 0n && probe(dividend) % probe(divisor) !== 0n))
    return undefined;
  // Terms that differ in a base which the divisor lacks are divided apart, which keeps the searches short.
  const used = basesOf(divisor);
  const groups = groupBy(dividend.values(), ({ powers }) => keyOf(powers.filter(([base]) => !used.has(base))));
  const quotient = new Map<string, Term>();
  for (const group of groups.values()) {
    const left = new Map(polynomialOf(group));
    for (let top = leadingTerm(left); top; top = leadingTerm(left)) {
      const [count, powers] = [top.count / lead.count, merged(top.powers, lead.powers, -1)];
      if (top.count % lead.count !== 0n || powers.some(([, power]) => power < 0)) return undefined;
      addTerm(quotient, count, powers);
      for (const term of divisor.values()) addTerm(left, -count * term.count, merged(powers, term.powers));
    }
  }
  return quotient;
}

/** The polynomial whose square this is, if there is one. */
export function unsquared(terms: Polynomial): Polynomial | undefined {
  const lead = leadingTerm(terms);
  if (!lead || lead.count < 0n || lead.powers.some(([, power]) => power % 2 !== 0)) return undefined;
  const first: Term = {
    count: wholeSquareRoot(lead.count),
    powers: lead.powers.map(([base, power]) => [base, power / 2]),
  };
  if (first.count ** 2n !== lead.count) return undefined;
  const [root, left] = [[first], new Map(terms)];
  addTerm(left, -lead.count, lead.powers);
  for (let top = leadingTerm(left); top; top = leadingTerm(left)) {
    const [count, powers] = [top.count / (2n * first.count), merged(top.powers, first.powers, -1)];
    if (2n * first.count * count !== top.count || powers.some(([, power]) => power < 0) || root.length > terms.size)
      return undefined;
    for (const term of root) addTerm(left, -2n * count * term.count, merged(powers, term.powers));
    addTerm(left, -count * count, merged(powers, powers));
    root.push({ count, powers });
  }
  return polynomialOf(root);
}
