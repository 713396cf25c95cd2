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

export function bitLength(value: bigint): number {
  const size = magnitude(value);
  const rough = Number(size);
  if (rough < 2 ** 32) return 32 - Math.clz32(rough);
  // Rounding to a double can make this one too many.
  const most = rough < Infinity ? Math.floor(Math.log2(rough)) + 1 : 4 * size.toString(16).length;
  let length = most;
  while (size >> BigInt(length - 1) === 0n) length--;
  return length;
}

const MAX_BITS = 100_000;

export function raised({ over, under }: Rational, exponent: number): Rational {
  const size = BigInt(Math.abs(exponent));
  const isSmall = magnitude(over) <= 1n && under === 1n;
  if (!isSmall && Math.abs(exponent) * Math.max(bitLength(over), bitLength(under)) > 4 * MAX_BITS) {
    throw new UserError('A number would have too many digits');
  }
  return exponent < 0 ? ratio(under ** size, over ** size) : { over: over ** size, under: under ** size };
}

/** Exactly what `12`, `0.5` or `1.2e-3` says. */
export function fromDecimal(text: string): Rational {
  const [digits = '', exponent = '0'] = text.toLowerCase().split('e');
  const [whole = '', fraction = ''] = digits.split('.');
  return times(ratio(BigInt(whole + fraction)), raised(ratio(10n), Number(exponent) - fraction.length));
}

/** Its size as `count` digits, rounded to the nearest, and the power of ten of the first. It must not be zero. */
function leadingDigits({ over, under }: Rational, count: number): [digits: string, tens: number] {
  for (let tens = Math.floor((bitLength(over) - bitLength(under) - 1) * Math.log10(2)) - 1; ; tens++) {
    const [shift, size] = [count - 1 - tens, magnitude(over)];
    const [above, below] = shift < 0 ? [size, under * 10n ** BigInt(-shift)] : [size * 10n ** BigInt(shift), under];
    const digits = String((2n * above + below) / (2n * below));
    if (digits.length <= count) return [digits, tens];
  }
}

/** Rounded to `count` digits. A large number has an exponent, as zeros in the place of lost digits would be wrong. */
export function decimal(value: Rational, count: number): string {
  if (value.over === 0n) return '0';
  const [all, tens] = leadingDigits(value, count);
  const [sign, digits] = [value.over < 0n ? '-' : '', all.replace(/0+$/, '')];
  const pointed = (text: string, wholes: number): string =>
    text.length > wholes ? `${text.slice(0, wholes)}.${text.slice(wholes)}` : text.padEnd(wholes, '0');
  if (tens < -6 || tens >= count) return `${sign}${pointed(digits, 1)}e${tens}`;
  return sign + (tens < 0 ? pointed('0'.repeat(-tens) + digits, 1) : pointed(digits, tens + 1));
}

const MAX_TRIAL = 2000n;

export function wholeSquareRoot(value: bigint): bigint {
  let root = 1n << BigInt(Math.ceil(bitLength(value) / 2));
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
