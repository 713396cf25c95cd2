import type { ChannelRange } from './spectrum.js';

/** Polynomial coefficients, lowest first, that give the energy in keV at the centre of a channel. */
export type Calibration = readonly number[];

export function energyAt(calibration: Calibration, channel: number): number {
  return calibration.reduceRight((energy, coefficient) => energy * channel + coefficient, 0);
}

/** Analysers that were never calibrated store all zeros, or `0 1`. */
export function isPlaceholder([offset = 0, gain = 0, ...higher]: Calibration): boolean {
  return offset === 0 && (gain === 0 || gain === 1) && higher.every((coefficient) => coefficient === 0);
}

/** Whether each of these channels has a higher energy than the one before, so that an energy names one place. */
export function risesOver(calibration: Calibration, { first, last }: ChannelRange): boolean {
  for (let channel = first; channel <= last; channel++) {
    const widthKev = energyAt(calibration, channel + 0.5) - energyAt(calibration, channel - 0.5);
    if (!(widthKev > 0 && widthKev < Infinity)) return false;
  }
  return true;
}

/** The fractional channel of an energy, or the nearer edge of a range over which the calibration rises. */
export function channelAt(calibration: Calibration, energyKev: number, { first, last }: ChannelRange): number {
  let low = first - 0.5;
  let high = last + 0.5;
  for (let halvings = 0; halvings < 50; halvings++) {
    const middle = (low + high) / 2;
    if (energyAt(calibration, middle) < energyKev) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
