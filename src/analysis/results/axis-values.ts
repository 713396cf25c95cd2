// Results in the unit of their axis, where that is not an energy, and the lifetimes of decays.
import type { Measured } from '../../common/measured.js';
import { inShownUnit, KEV } from '../../spectra/axis-units.js';
import { type Calibration, energyAt, energyErrorAt, gainAt, gainErrorAt } from '../../spectra/calibration.js';
import type { Axis } from '../../spectra/items.js';

export const CHANNELS = 'channels';

export interface InUnit {
  unit: string;
  centroid: Measured;
  /** Null where INTEGRATE finds no width. */
  fwhm: Measured | null;
}

export interface Decay {
  /** That of the axis, or `channels`. */
  unit: string;
  /** Where the decay starts. */
  position: Measured;
  half_life: Measured;
  mean_life: Measured;
}

/** With the calibration's own error. */
function placeOn(scale: Calibration, [channel, error]: Measured): Measured {
  return [energyAt(scale, channel), Math.hypot(gainAt(scale, channel) * error, energyErrorAt(scale, channel) ?? 0)];
}

/** A length that is measured at a channel, with the error of the gain there. */
function lengthOn(scale: Calibration, channel: number, [length, error]: Measured): Measured {
  const gain = Math.abs(gainAt(scale, channel));
  return [gain * length, error && Math.hypot(gain * error, length * gainErrorAt(scale, channel))];
}

/** Undefined for an axis in energy, whose results have fields of their own. */
export function inOwnUnit({ calibration }: Axis, centroid: Measured, fwhm: Measured): InUnit | undefined {
  const scale = inShownUnit(calibration);
  if (!scale || scale.unit === KEV) return undefined;
  return { unit: scale.unit, centroid: placeOn(scale, centroid), fwhm: lengthOn(scale, centroid[0], fwhm) };
}

/** `position` and `meanLife` are in channels. */
export function decayOn({ calibration }: Axis, position: Measured, meanLife: Measured): Decay {
  const scale = inShownUnit(calibration);
  const [life, error] = scale ? lengthOn(scale, position[0], meanLife) : meanLife;
  return {
    unit: scale?.unit ?? CHANNELS,
    position: scale ? placeOn(scale, position) : position,
    half_life: [Math.LN2 * life, Math.LN2 * error],
    mean_life: [life, error],
  };
}

interface Calibrated {
  energy: Measured | null;
  fwhm_kev: Measured | null;
  calibrated?: InUnit | undefined;
}

/** A result's centroid and width, in keV or the axis's own unit. Undefined if it has only channels. */
export function inAxisUnit({ energy, fwhm_kev: fwhm, calibrated }: Calibrated): InUnit | undefined {
  return energy ? { unit: KEV, centroid: energy, fwhm } : calibrated;
}

/** The headings of the columns that `inAxisUnit` fills. */
export function unitHeadings(rows: readonly { calibrated?: { unit: string } | undefined }[]): [string, string] {
  const unit = rows.find(({ calibrated }) => calibrated)?.calibrated?.unit;
  return unit ? [`centroid ${unit}`, `FWHM ${unit}`] : ['energy keV', 'FWHM keV'];
}
