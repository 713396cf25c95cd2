import type { Calibration } from './calibration.js';

/** Channel numbers, both ends included. */
export interface ChannelRange {
  first: number;
  last: number;
}

/** A histogram of one dimension. What its source does not say is null. */
export interface Spectrum {
  title: string | null;
  /** The number of the channel that `counts[0]` holds. */
  firstChannel: number;
  /** Doubles count exactly up to 2^53, so no channel wraps. */
  counts: Float64Array;
  liveTimeS: number | null;
  realTimeS: number | null;
  /** As its source spells it, since files do not say whether the day or the month comes first. */
  measured: string | null;
  calibration: Calibration | null;
}

export const MAX_CHANNELS = 2 ** 20;

export function channelsOf({ firstChannel, counts }: Spectrum): ChannelRange {
  return { first: firstChannel, last: firstChannel + counts.length - 1 };
}

export function spanOf({ first, last }: ChannelRange): number {
  return last - first + 1;
}

export function contains({ first, last }: ChannelRange, channel: number): boolean {
  return channel >= first && channel <= last;
}

/** The counts of some of the spectrum's channels, not copied. */
export function countsIn({ firstChannel, counts }: Spectrum, { first, last }: ChannelRange): Float64Array {
  return counts.subarray(first - firstChannel, last - firstChannel + 1);
}

export function totalOf(counts: Float64Array): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

/** The index of the greatest count; the lowest such index on a tie. */
export function indexOfPeak(counts: Float64Array): number {
  return counts.indexOf(counts.reduce((greatest, count) => Math.max(greatest, count), -Infinity));
}
