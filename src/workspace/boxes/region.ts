// The geometry that every kind of box shares. A box's coordinates are channels for a spectrum, where channel n covers
// n - 0.5 to n + 0.5, and the values themselves for a graph or a map.
import { clamp } from '../../common/collections.js';
import type { Interval } from '../../common/geometry.js';
import { asEnergies, type AxisScale, type EnergyScale, scaleOfAxis } from '../../spectra/energy-axis.js';
import type { Axis, ChannelRange } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';

export type Scale = 'linear' | 'log';
export type Direction = -1 | 1;
export type AxisName = 'x' | 'y';

/** Null is the natural extent, which follows the data. */
export type Region = Readonly<Record<AxisName, Interval | null>>;

/** What one axis of a box measures. */
export interface Ruler {
  /** All that there is to see. */
  whole: Interval;
  /** `channels` are whole numbers. `counts` may be looked at beyond `whole`. */
  measures: 'channels' | 'values' | 'counts';
  /** In keV or the axis's own unit. Null where it has none. */
  calibration: AxisScale | null;
  /** The same, if it is in keV. */
  energy: EnergyScale | null;
}

export const lengthOf = ({ low, high }: Interval): number => high - low;
export const holds = ({ low, high }: Interval, value: number): boolean => value >= low && value <= high;
export const edgesOf = ({ first, last }: ChannelRange): Interval => ({ low: first - 0.5, high: last + 0.5 });

/** The channels whose centres lie in an interval. */
export function channelsWithin({ low, high }: Interval): ChannelRange {
  return { first: Math.ceil(low) + 0, last: Math.ceil(high) - 1 };
}

/** Between coordinates and the fraction of the way along what is shown. */
export interface Mapping {
  fractionOf: (value: number) => number;
  valueAt: (fraction: number) => number;
}

/** A logarithmic axis that reaches zero starts at the lower edge of channel 1, or three decades below its top. */
export function mappingOf({ low, high }: Interval, scale: Scale): Mapping {
  if (scale === 'linear' || high <= 0) {
    const length = high - low || 1;
    return { fractionOf: (value) => (value - low) / length, valueAt: (fraction) => low + fraction * length };
  }
  const start = Math.log(low > 0 ? low : high > 1 ? 0.5 : high / 1000);
  const length = Math.log(high) - start || 1;
  return {
    fractionOf: (value) => (value > 0 ? (Math.log(value) - start) / length : -1),
    valueAt: (fraction) => Math.exp(start + fraction * length),
  };
}

/** The one of `cells` columns or dots that a value falls in, or the nearest. */
export function cellOf(mapping: Mapping, value: number, cells: number): number {
  return clamp(Math.floor(mapping.fractionOf(value) * cells), 0, cells - 1);
}

export function rulerOver(whole: Interval, measures: Ruler['measures'], calibration: AxisScale | null = null): Ruler {
  return { whole, measures, calibration, energy: asEnergies(calibration) };
}

/** It takes a pass over the channels, so keep the result. */
export function rulerOfAxis(axis: Axis): Ruler {
  return rulerOver(edgesOf(channelsOf(axis)), 'channels', scaleOfAxis(axis));
}
