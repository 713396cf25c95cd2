import { orUndefined, UserError } from '../common/errors.js';
import { listed } from '../common/words.js';
import { AXIS_NAMES } from '../spectra/contents.js';
import type { ChannelRange } from '../spectra/items.js';
import { MAX_DIMENSIONS } from '../spectra/spectrum.js';
import { type Value, wholeNumber } from './params.js';

export function numberIn(typed: string): number {
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(typed) ? Number(typed) : NaN;
  if (Number.isFinite(value)) return value;
  throw new UserError(
    Number.isNaN(value) ? `"${typed}" is not a number` : `${typed} is too large: a number must be from -1e308 to 1e308`,
  );
}

export function sizeIn(typed: string): number {
  if (numberIn(typed) >= 0) return Math.abs(numberIn(typed));
  throw new UserError(`${typed} is negative, and must be 0 or more`);
}

export function rangeIn(typed: string): ChannelRange {
  const [, first, last] = /^(-?\d{1,15})-(-?\d{1,15})$/.exec(typed) ?? [];
  if (first === undefined) throw new UserError(`"${typed}" is not a range of channels such as 640-688`);
  if (Number(first) > Number(last)) throw new UserError(`The range ${typed} runs backwards`);
  return { first: Number(first), last: Number(last) };
}

/** Says which option a complaint is about, as a line can have many numbers. */
function inOption<T>(option: string | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw option && error instanceof UserError ? new UserError(`${error.message} (in ${option})`) : error;
  }
}

export function single<T>(label: string, parse: (typed: string) => T): Value<T> {
  return { label, parse: (typed, _, option) => inOption(option, () => parse(typed)) };
}

export function numberFrom(label: string, low: number, high: number): Value<number> {
  const limits = `a number from ${low} to ${high}`;
  return {
    label,
    limits,
    parse(typed, _, name = label) {
      const value = orUndefined(() => numberIn(typed)) ?? NaN;
      if (value >= low && value <= high) return value;
      throw new UserError(`Give ${name} as ${limits}, not "${typed}"`);
    },
  };
}

export function listOf<T>(label: string, each: (typed: string) => T): Value<T[]> {
  return {
    label,
    list: true,
    parse: (typed, _, option) =>
      inOption(option, () => (typed === '' ? [] : typed.split(',').map((part) => each(part.trim())))),
  };
}

/** A value, or else one of some upper-case words. */
export function orWord<T, C, const Word extends string>(value: Value<T, C>, ...words: Word[]): Value<T | Word, C> {
  return {
    ...value,
    label: [value.label, ...words].join('|'),
    complete: () => words,
    limits: value.limits && listed([value.limits, ...words], 'or'),
    parse(typed, context, option) {
      try {
        return words.find((word) => word === typed.toUpperCase()) ?? value.parse(typed, context, option);
      } catch (error) {
        if (!(error instanceof UserError) || !/^[a-z]+$/i.test(typed)) throw error;
        throw new UserError(`${error.message}. It can also be ${listed(words, 'or')}`);
      }
    },
  };
}

/** Counted from 0. */
export const axis: Value<number> = {
  label: AXIS_NAMES.join('|'),
  complete: () => AXIS_NAMES,
  parse(typed, context) {
    const index = AXIS_NAMES.findIndex((name) => name === typed.toLowerCase());
    return index >= 0 ? index : wholeNumber('the axis as x, y, z, or', 1, MAX_DIMENSIONS).parse(typed, context) - 1;
  },
};

/** An error matrix for `count` values, from its rows in one list or from their standard errors. */
export function errorMatrix(count: number, errors?: number[], rows?: number[]): number[][] | null {
  if (errors && rows) throw new UserError('Give errors= or covariance=, not both');
  const [given, needed] = rows ? [rows, count * count] : [errors, count];
  if (!given) return null;
  if (given.length !== needed) throw new UserError(`${rows ? 'covariance' : 'errors'}= needs ${needed} numbers`);
  const entry = (row: number, column: number): number =>
    rows ? (rows[row * count + column] ?? 0) : Number(row === column) * (given[row] ?? 0) ** 2;
  const matrix = Array.from({ length: count }, (_, row) =>
    Array.from({ length: count }, (_, column) => entry(row, column)),
  );
  if (matrix.some((row, i) => entry(i, i) < 0 || row.some((value, j) => value !== entry(j, i)))) {
    throw new UserError('An error matrix must be symmetric, with no negative number on its diagonal');
  }
  return matrix;
}
