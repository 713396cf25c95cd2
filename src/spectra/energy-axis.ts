import { clamp } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { converted, inShownUnit, KEV, unitFactor } from './axis-units.js';
import { type Calibration, energyAt, risesOver } from './calibration.js';
import type { Axis, ChannelRange } from './items.js';
import { channelsOf } from './spectrum.js';

/** Between an axis's coordinates and the values of its calibration. Both rise everywhere. */
export interface AxisScale {
  unit: string;
  /** As many as a read-out needs. */
  decimals: number;
  valueAt: (coordinate: number) => number;
  coordinateAt: (value: number) => number;
}

/** An `AxisScale` that is known to be in keV. */
export interface EnergyScale {
  kevAt: (coordinate: number) => number;
  coordinateAt: (kev: number) => number;
}

/** In keV or the axis's own unit, and carried on in straight lines beyond its ends. Null if it cannot be an axis. */
export function scaleOfAxis(axis: Axis): AxisScale | null {
  const calibration = inShownUnit(axis.calibration);
  return calibration && risesOver(calibration, channelsOf(axis)) ? extended(calibration, channelsOf(axis)) : null;
}

export function asEnergies(scale: AxisScale | null): EnergyScale | null {
  return scale?.unit === KEV ? { kevAt: scale.valueAt, coordinateAt: scale.coordinateAt } : null;
}

export const energiesOf = (axis: Axis): EnergyScale | null => asEnergies(scaleOfAxis(axis));

/** The same scale in a unit that was typed. Throws if the axis of `name` does not measure that. */
export function scaleIn(unit: string, scale: AxisScale | null, name: string, instead = 'channels'): AxisScale {
  if (!scale) {
    const wanted = unitFactor(unit, KEV) ? 'energy calibration' : `calibration in ${unit}`;
    throw new UserError(`${name} has no usable ${wanted}: give ${instead}`);
  }
  const factor = unitFactor(unit, scale.unit);
  if (!factor)
    throw new UserError(`${name} is calibrated in ${scale.unit}, not ${unit}: give ${scale.unit} or ${instead}`);
  if (factor === 1) return scale;
  return {
    unit,
    decimals: Math.max(0, scale.decimals + Math.round(Math.log10(factor))),
    valueAt: (coordinate) => scale.valueAt(coordinate) / factor,
    coordinateAt: (value) => scale.coordinateAt(converted(value, factor)),
  };
}

/** For a hint at how to type a place that is not a channel: `for energy write 661.7keV`. */
export const howToWrite = (numbers: string, unit = KEV): string =>
  `for ${unit === KEV ? 'energy' : unit} write ${numbers}${unit}`;

function extended(calibration: Calibration, channels: ChannelRange): AxisScale {
  const inside = (channel: number): number => energyAt(calibration, channel);
  const [low, high] = [calibration.form === 'square-root' ? channels.first : channels.first - 0.5, channels.last + 0.5];
  const [least, most] = [inside(low), inside(high)];
  const gain = (most - least) / (high - low);
  return {
    unit: calibration.unit,
    decimals: calibration.unit === KEV ? 1 : clamp(Math.ceil(-Math.log10(gain / 2)), 1, 18),
    valueAt: (channel) => inside(clamp(channel, low, high)) + gain * (channel - clamp(channel, low, high)),
    coordinateAt(value) {
      if (value <= least) return low + (value - least) / gain;
      if (value >= most) return high + (value - most) / gain;
      // A frame asks this for every column. Calibrations are nearly straight, so a few chords usually settle it.
      let [left, right, channel] = [low, high, low + (value - least) / gain];
      for (let step = 0; step < 60; step++) {
        const miss = (inside(channel) - value) / gain;
        if (Math.abs(miss) < 1e-9) break;
        if (miss < 0) left = channel;
        else right = channel;
        channel = step < 10 && channel - miss > left && channel - miss < right ? channel - miss : (left + right) / 2;
      }
      return channel;
    },
  };
}

/** The value at a coordinate, as a read-out gives it. */
export const valueText = ({ valueAt, decimals }: AxisScale, coordinate: number): string =>
  valueAt(coordinate).toFixed(decimals);

/** The values at the ends of what is in view, with decimals only where that is short. */
export function roundedEnds({ valueAt, decimals }: AxisScale, first: number, last: number): [string, string] {
  const [from, to] = [valueAt(first), valueAt(last)];
  const kept = to - from < 10 ** (2 - decimals) ? decimals : decimals - 1;
  // Going through a number drops the sign of a negative zero.
  const spelt = (value: number): string => Number(value.toFixed(kept)).toFixed(kept);
  return [spelt(from), spelt(to)];
}
