import { clamp } from '../common/collections.js';
import { type Calibration, energyAt, inKev, risesOver } from './calibration.js';
import type { Axis, ChannelRange } from './items.js';
import { channelsOf } from './spectrum.js';

/** Between an axis's coordinates and keV. Both rise everywhere. */
export interface EnergyScale {
  kevAt: (coordinate: number) => number;
  coordinateAt: (kev: number) => number;
}

/** The energies of a spectrum's axis, carried on in straight lines beyond its ends. Null if they cannot be an axis. */
export function energiesOf(axis: Axis): EnergyScale | null {
  const calibration = inKev(axis.calibration);
  return calibration && risesOver(calibration, channelsOf(axis)) ? extended(calibration, channelsOf(axis)) : null;
}

function extended(calibration: Calibration, channels: ChannelRange): EnergyScale {
  const inside = (channel: number): number => energyAt(calibration, channel);
  const [low, high] = [calibration.form === 'square-root' ? channels.first : channels.first - 0.5, channels.last + 0.5];
  const [lowKev, highKev] = [inside(low), inside(high)];
  const gain = (highKev - lowKev) / (high - low);
  return {
    kevAt: (channel) => inside(clamp(channel, low, high)) + gain * (channel - clamp(channel, low, high)),
    coordinateAt(kev) {
      if (kev <= lowKev) return low + (kev - lowKev) / gain;
      if (kev >= highKev) return high + (kev - highKev) / gain;
      // A frame asks this for every column. Calibrations are nearly straight, so a few chords usually settle it.
      let [left, right, channel] = [low, high, low + (kev - lowKev) / gain];
      for (let step = 0; step < 60; step++) {
        const miss = (inside(channel) - kev) / gain;
        if (Math.abs(miss) < 1e-9) break;
        if (miss < 0) left = channel;
        else right = channel;
        channel = step < 10 && channel - miss > left && channel - miss < right ? channel - miss : (left + right) / 2;
      }
      return channel;
    },
  };
}
