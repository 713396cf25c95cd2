/** 1, 2 and 5 times the powers of ten, rising without end from the first that is at least `least`. */
export function* roundNumbersFrom(least: number): Generator<number, never> {
  for (let exponent = Math.floor(Math.log10(least)); ; exponent++) {
    for (const digit of [1, 2, 5]) {
      // Parsing gives the double nearest to the decimal, which multiplying does not.
      const value = Number(`${digit}e${exponent}`);
      if (value >= least) yield value;
    }
  }
}

export function roundUp(value: number): number {
  return roundNumbersFrom(value).next().value;
}

/** The multiples of a step from `low` to `high`, free of binary rounding noise. */
export function multiplesOf(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => withoutNoise((first + index) * step));
}

const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P'];

/** `500`, `2.5k`, `10M`. */
export function abbreviated(value: number): string {
  if (Math.abs(value) >= 1000 ** PREFIXES.length) return withoutNoise(value).toExponential().replace('+', '');
  const thousands = PREFIXES.findLastIndex((_, index) => index === 0 || Math.abs(value) >= 1000 ** index);
  return `${withoutNoise(value / 1000 ** thousands)}${PREFIXES[thousands] ?? ''}`;
}

export function withoutNoise(value: number): number {
  return Number(value.toPrecision(12));
}

export const brief = (value: number, digits = 6): number =>
  Number.isInteger(value) ? value : Number(value.toPrecision(digits));
