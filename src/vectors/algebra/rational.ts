import { UserError } from '../../common/errors.js';

/** In lowest terms, with `under` above zero. */
export interface Rational {
  readonly over: bigint;
  readonly under: bigint;
}

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return magnitude(a);
}

export const wholeGcd = (a: number, b: number): number => Number(gcd(BigInt(a), BigInt(b)));

export function ratio(over: bigint, under = 1n): Rational {
  if (under === 0n) throw new UserError('Division by zero');
  const common = gcd(over, under) * (under < 0n ? -1n : 1n);
  return { over: over / common, under: under / common };
}

export const times = (a: Rational, b: Rational): Rational => ratio(a.over * b.over, a.under * b.under);

export const bitsOf = (value: bigint): number => 4 * magnitude(value).toString(16).length;
const MAX_BITS = 100_000;

export function raised({ over, under }: Rational, exponent: number): Rational {
  const size = BigInt(Math.abs(exponent));
  const isSmall = magnitude(over) <= 1n && under === 1n;
  if (!isSmall && Math.abs(exponent) * Math.max(bitsOf(over), bitsOf(under)) > 4 * MAX_BITS) {
    throw new UserError('A number would have too many digits');
  }
  return exponent < 0 ? ratio(under ** size, over ** size) : { over: over ** size, under: under ** size };
}

/** Either part alone may be too large for a double. */
export function toNumber({ over, under }: Rational): number {
  if (bitsOf(over) <= 52 && bitsOf(under) <= 52) return Number(over) / Number(under);
  const shift = 70 - bitsOf(over) + bitsOf(under);
  const scaled = shift >= 0 ? (over << BigInt(shift)) / under : over / (under << BigInt(-shift));
  const half = Math.trunc(shift / 2);
  return Number(scaled) * 2 ** -half * 2 ** (half - shift);
}

/** Exactly what `12`, `0.5` or `1.2e-3` says. */
export function fromDecimal(text: string): Rational {
  const [digits = '', exponent = '0'] = text.toLowerCase().split('e');
  const [whole = '', fraction = ''] = digits.split('.');
  return times(ratio(BigInt(whole + fraction)), raised(ratio(10n), Number(exponent) - fraction.length));
}

const MAX_TRIAL = 2000n;

export function wholeSquareRoot(value: bigint): bigint {
  let root = 1n << BigInt(bitsOf(value) / 2);
  for (let next = (root + value / root) / 2n; next < root; next = (root + value / root) / 2n) root = next;
  return root;
}

/** Small primes with their powers, and then whatever is left, as a square if it is one. */
export function factorsOf(whole: bigint): [bigint, number][] {
  const factors: [bigint, number][] = [];
  let left = whole;
  for (let trial = 2n; trial <= MAX_TRIAL && left > 1n; trial++) {
    let power = 0;
    for (; left % trial === 0n; power++) left /= trial;
    if (power > 0) factors.push([trial, power]);
  }
  if (left === 1n) return factors;
  const root = wholeSquareRoot(left);
  return [...factors, root * root === left ? [root, 2] : [left, 1]];
}
