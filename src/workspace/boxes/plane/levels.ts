// Contour levels, which divide the counts into the bands that a two-dimensional box shades.
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { Scale } from '../region.js';

const LEVEL_COUNT = 8;

export interface Span {
  low: number;
  high: number;
  /** Infinity if no value is above zero. */
  leastPositive: number;
}

/** Equal steps, or on a logarithmic scale equal ratios, that cut the data's range into nine bands. */
export function defaultLevels({ low, high, leastPositive }: Span, scale: Scale): number[] {
  const fractions = Array.from({ length: LEVEL_COUNT }, (_, index) => (index + 1) / (LEVEL_COUNT + 1));
  if (scale === 'log' && high > leastPositive) {
    // What a subtraction leaves near zero would otherwise use up the levels.
    const least = Math.max(leastPositive, Math.min(1, high / 1e6));
    return fractions.map((fraction) => least * (high / least) ** fraction);
  }
  // Flat data has no range of its own.
  const [from, to] = high > low ? [low, high] : high > 0 ? [0, high] : [0, LEVEL_COUNT + 1];
  return fractions.map((fraction) => from + (to - from) * fraction);
}

export function checkedLevels(levels: readonly number[]): number[] {
  if (levels.length < 1 || levels.length > LEVEL_COUNT) throw new UserError(`Give from 1 to ${LEVEL_COUNT} levels`);
  if (levels.some((level, index) => level <= (levels[index - 1] ?? -Infinity))) {
    throw new UserError('Each level must be above the one before');
  }
  return [...levels];
}

function evenStepOf(values: readonly number[]): number | undefined {
  const step = (at(values, values.length - 1) - at(values, 0)) / (values.length - 1);
  const even = values.every((value, index) => Math.abs(value - at(values, 0) - index * step) <= 1e-6 * step);
  return even ? step : undefined;
}

/** The levels moved by some spacings, or undefined unless their steps or their ratios are equal. */
export function shiftedLevels(levels: readonly number[], by: number, scale: Scale): number[] | undefined {
  const [step, logStep] = [evenStepOf(levels), evenStepOf(levels.map(Math.log))];
  // Rounding must not leave a level just beside zero.
  const moved = (level: number, size: number): number =>
    Math.abs(level + by * size) < 1e-9 * size ? 0 : level + by * size;
  const byStep = step === undefined ? undefined : levels.map((level) => moved(level, step));
  const byRatio = logStep === undefined ? undefined : levels.map((level) => level * Math.exp(by * logStep));
  return scale === 'log' ? (byRatio ?? byStep) : (byStep ?? byRatio);
}

/** What the user has done to the levels. Default ones follow the data and the scale, and keep these changes. */
export interface Contouring {
  given: number[] | null;
  /** In spacings. */
  shift: number;
  factor: number;
}

export const DEFAULT_CONTOURING: Contouring = { given: null, shift: 0, factor: 1 };

export function levelsOf({ given, shift, factor }: Contouring, span: Span, scale: Scale): number[] {
  const base = given ?? defaultLevels(span, scale);
  return (shiftedLevels(base, shift, scale) ?? base).map((level) => Number((level * factor).toPrecision(12)));
}

/** How many of the levels a value reaches. */
export function bandOf(value: number, levels: readonly number[]): number {
  let band = 0;
  while (band < levels.length && value >= (levels[band] ?? 0)) band++;
  return band;
}
