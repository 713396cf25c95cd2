// The functions that a background can follow.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { totalOf } from '../../spectra/spectrum.js';
import type { Model } from './minimise.js';
import type { Points } from './points.js';

/** How many parameters each has. `flat` and `sloping` are fitted to each side apart when they have regions there. */
export const BACKGROUND_TERMS = {
  none: 0,
  constant: 1,
  linear: 2,
  quadratic: 3,
  cubic: 4,
  exponential: 2,
  flat: 1,
  sloping: 2,
  'flat-smooth': 1,
  'sloping-smooth': 2,
} as const;
export type Background = keyof typeof BACKGROUND_TERMS;
export const BACKGROUNDS = Object.keys(BACKGROUND_TERMS) as Background[];

export const isSmooth = (kind: Background): boolean => kind.endsWith('smooth');
export const isSided = (kind: Background): boolean => kind.startsWith('flat') || kind.startsWith('sloping');

/** The channel about which the function is written, as in gf3. */
export function originOf(xs: readonly number[]): number {
  return Math.floor((at(xs, 0) + at(xs, xs.length - 1)) / 2);
}

/** Adds A + Bu + Cu^2 + Du^3 or A exp(Bu), where u = x - origin. Its parameters come first among a fit's. */
export function backgroundModel(kind: Background, xs: readonly number[], origin: number): Model {
  const terms = BACKGROUND_TERMS[kind];
  return (parameters, values, slopes) => {
    const points = values.length;
    for (let point = 0; point < xs.length; point++) {
      const u = (xs[point] ?? 0) - origin;
      let sum = 0;
      if (kind === 'exponential') {
        const growth = Math.exp((parameters[1] ?? 0) * u);
        sum = (parameters[0] ?? 0) * growth;
        if (slopes) [slopes[point], slopes[points + point]] = [growth, sum * u];
      } else {
        for (let term = 0, power = 1; term < terms; term++, power *= u) {
          sum += (parameters[term] ?? 0) * power;
          if (slopes) slopes[term * points + point] = power;
        }
      }
      values[point] = (values[point] ?? 0) + sum;
    }
  };
}

/** A first guess, and the straight line that it stands for, from the level at the two ends of the points. */
export function guessBackground(kind: Background, { xs, observed }: Points): { start: number[]; under: number[] } {
  const length = Math.min(Math.ceil(xs.length / 10), 10);
  const ends = (values: number[]): [number, number] => [
    totalOf(values.slice(0, length)) / length,
    totalOf(values.slice(-length)) / length,
  ];
  const [[leftX, rightX], [left, right]] = [ends(xs), ends(observed)];
  const [span, fromLeft] = [rightX - leftX || 1, originOf(xs) - leftX];
  if (kind === 'exponential') {
    const floor = Math.max(left, right, 1) / 1000;
    const rate = Math.log(Math.max(right, floor) / Math.max(left, floor)) / span;
    const level = Math.max(left, floor) * Math.exp(rate * fromLeft);
    return { start: [level, rate], under: xs.map((x) => level * Math.exp(rate * (x - leftX - fromLeft))) };
  }
  const terms = BACKGROUND_TERMS[kind];
  const slope = terms > 1 ? (right - left) / span : 0;
  const level = terms > 1 ? left + slope * fromLeft : terms * Math.min(left, right);
  return { start: [level, slope, 0, 0].slice(0, terms), under: xs.map((x) => level + slope * (x - leftX - fromLeft)) };
}

/** The values of a fitted function. */
export function backgroundAt(
  kind: Background,
  { origin, coefficients }: { origin: number; coefficients: readonly Measured[] },
  xs: readonly number[],
): number[] {
  const [a = 0, b = 0, c = 0, d = 0] = coefficients.map(([value]) => value);
  return xs.map((x) => {
    const u = x - origin;
    return kind === 'exponential' ? a * Math.exp(b * u) : a + u * (b + u * (c + u * d));
  });
}
