// The identities between the squares of SIN and COS, and of SINH and COSH.
import { addTerm, basesOf, inOrder, merged } from './polynomial.js';
import { type Base, type Call, callOf, type Polynomial, type Term } from './scalar.js';

/** A function's square is `one + partner * (the partner's square)`. */
const IDENTITIES: Readonly<Record<string, { name: string; one: bigint; partner: bigint }>> = {
  COS: { name: 'SIN', one: 1n, partner: -1n },
  SIN: { name: 'COS', one: 1n, partner: -1n },
  COSH: { name: 'SINH', one: 1n, partner: 1n },
  SINH: { name: 'COSH', one: -1n, partner: 1n },
};

const squaresFound = new WeakMap<Polynomial, ReadonlySet<Call>>();

function squaresIn(terms: Polynomial): Call[] {
  const known = squaresFound.get(terms);
  if (known) return [...known];
  const found = new Set<Call>();
  squaresFound.set(terms, found);
  for (const { powers } of terms.values()) {
    for (const [base, power] of powers)
      if (power > 1 && base.kind === 'call' && Object.hasOwn(IDENTITIES, base.name)) found.add(base);
  }
  return [...found];
}

function without(base: Call, terms: Polynomial): Polynomial {
  const { name = '', one = 0n, partner = 0n } = IDENTITIES[base.name] ?? {};
  const other = callOf(name, ...base.args);
  const result = new Map<string, Term>();
  for (const { count, powers } of terms.values()) {
    const squares = (powers.find(([each]) => each === base)?.[1] ?? 0) >> 1;
    for (let [taken, ways] = [0, 1n]; taken <= squares; taken++) {
      const change: [Base, number][] = [
        [base, -2 * squares],
        [other, 2 * taken],
      ];
      addTerm(
        result,
        count * ways * one ** BigInt(squares - taken) * partner ** BigInt(taken),
        merged(powers, inOrder(change)),
      );
      ways = (ways * BigInt(squares - taken)) / BigInt(taken + 1);
    }
  }
  return result;
}

/** With no square of a cosine. Polynomials that the identities make equal are then the same. */
export function inSines(terms: Polynomial): Polynomial {
  return squaresIn(terms).reduce(
    (result, base) => (base.name.startsWith('COS') ? without(base, result) : result),
    terms,
  );
}

/** With no square whose partner is in `model`, which is the form in which `model` may be seen to divide it. */
export function inTermsOf(model: Polynomial, terms: Polynomial): Polynomial {
  const used = basesOf(model);
  const hasUsedPartner = (base: Call): boolean =>
    !used.has(base) && used.has(callOf(IDENTITIES[base.name]?.name ?? '', ...base.args));
  return squaresIn(terms).reduce((result, base) => (hasUsedPartner(base) ? without(base, result) : result), terms);
}

/** Trades one square for another for as long as that leaves fewer terms. */
export function shortened(terms: Polynomial): Polynomial {
  const shorter = squaresIn(terms)
    .map((base) => without(base, terms))
    .filter(({ size }) => size < terms.size);
  const [best] = shorter.sort((a, b) => a.size - b.size);
  return best ? shortened(best) : terms;
}
