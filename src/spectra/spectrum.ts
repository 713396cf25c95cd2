import { at } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import type { Axis, ChannelRange, Counts, Spectrum } from './items.js';

export type { ChannelRange, Spectrum };

/** In all dimensions together: a matrix of 16384 x 16384. */
export const MAX_CHANNELS = 2 ** 28;
export const MAX_DIMENSIONS = 8;

/** Gives the number of channels, or refuses a size that cannot be. Call it before allocating. */
export function checkSize(dims: readonly number[], name: string): number {
  if (dims.length < 1 || dims.length > MAX_DIMENSIONS) {
    throw new UserError(`${name} has ${dims.length} dimensions, and a spectrum has from 1 to ${MAX_DIMENSIONS}`);
  }
  const size = dims.join(' x ');
  if (!dims.every((length) => Number.isInteger(length) && length >= 1)) {
    throw new UserError(`${name} cannot have ${size} channels`);
  }
  const channels = dims.reduce((product, length) => product * length, 1);
  if (channels > MAX_CHANNELS) throw new UserError(`${name} has ${size} channels, over the limit of ${MAX_CHANNELS}`);
  return channels;
}

/** A spectrum round these counts, which are not copied. It has counting errors only if they are whole and not negative. */
export function newSpectrum(counts: Counts, dims: number[] = [counts.length], rest: Partial<Spectrum> = {}): Spectrum {
  if (checkSize(dims, 'The spectrum') !== counts.length) {
    throw new UserError(`${counts.length} counts do not fill ${dims.join(' x ')} channels`);
  }
  return {
    type: 'spectrum',
    title: null,
    comments: [],
    axes: dims.map((length) => ({ first: 0, length, calibration: null, efficiency: null })),
    counts,
    liveTimeS: null,
    realTimeS: null,
    measured: null,
    partitions: [],
    ...rest,
    errors: rest.errors === undefined ? (areCounts(counts) ? 'counting' : null) : rest.errors,
  };
}

export function areCounts(values: Counts): boolean {
  if (!(values instanceof Float32Array || values instanceof Float64Array)) return !hasNegative(values);
  for (let index = 0; index < values.length; index++) {
    const value = values[index] ?? 0;
    if (value < 0 || value !== Math.floor(value)) return false;
  }
  return true;
}

export function hasNegative(counts: Counts): boolean {
  if (counts instanceof Uint16Array || counts instanceof Uint32Array) return false;
  for (let index = 0; index < counts.length; index++) if ((counts[index] ?? 0) < 0) return true;
  return false;
}

export function dimsOf({ axes }: Spectrum): number[] {
  return axes.map(({ length }) => length);
}

export function channelsOf({ first, length }: Pick<Axis, 'first' | 'length'>): ChannelRange {
  return { first, last: first + length - 1 };
}

export function spanOf({ first, last }: ChannelRange): number {
  return last - first + 1;
}

export function contains({ first, last }: ChannelRange, channel: number): boolean {
  return channel >= first && channel <= last;
}

/** The counts of some channels of a spectrum of one dimension, not copied. */
export function countsIn({ axes, counts }: Spectrum, { first, last }: ChannelRange): Counts {
  const origin = axes[0]?.first ?? 0;
  return counts.subarray(first - origin, last - origin + 1);
}

/** The channels of a spectrum of one dimension that lie within `reach` of a range, not copied. */
export function excerptOf(spectrum: Spectrum, range: ChannelRange, reach: number): Spectrum {
  const { errors, axes } = spectrum;
  const whole = channelsOf(at(axes, 0));
  const kept = { first: Math.max(whole.first, range.first - reach), last: Math.min(whole.last, range.last + reach) };
  return {
    ...spectrum,
    axes: [{ ...at(axes, 0), first: kept.first, length: spanOf(kept) }],
    counts: countsIn(spectrum, kept),
    errors:
      typeof errors === 'object' && errors
        ? errors.subarray(kept.first - whole.first, kept.last - whole.first + 1)
        : errors,
  };
}

export function totalOf(counts: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < counts.length; index++) total += counts[index] ?? 0;
  return total;
}

/** The least and greatest of some values, from index `start` up to but not including `end`. */
export function extremesOf(values: ArrayLike<number>, start = 0, end = values.length): { low: number; high: number } {
  let low = Infinity;
  let high = -Infinity;
  for (let index = start; index < end; index++) {
    const value = values[index] ?? 0;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return { low, high };
}

/** The index of the greatest count; the lowest such index on a tie. */
export function indexOfPeak(counts: Counts): number {
  return Math.max(0, counts.indexOf(extremesOf(counts).high));
}
