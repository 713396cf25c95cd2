// The units that a calibration can be in, and that a range or a place can be typed in.
import { type Calibration, inKev, kevPerUnit } from './calibration.js';

export const KEV = 'keV';

/**
 * As a regular expression, of Latin, Greek and Cyrillic letters: those of all scripts take milliseconds to compile.
 * A unit has no digits, so it is plain where the next number starts.
 */
export const UNIT = '[A-Za-z%°µÀ-ӿ]+';

const SECONDS = { fs: 1e-15, ps: 1e-12, ns: 1e-9, us: 1e-6, µs: 1e-6, μs: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600 };
const SECONDS_PER_UNIT = new Map(Object.entries(SECONDS));
const IS_UNIT = new RegExp(`^${UNIT}$`);

export const meansChannels = (unit: string): boolean => /^(ch|channels?)$/i.test(unit);

/** How many of `to` make one of `from`. Undefined if they do not measure the same thing. */
export function unitFactor(from: string, to: string): number | undefined {
  const [one, other] = [from.toLowerCase(), to.toLowerCase()];
  if (one === other) return 1;
  const sizeOf = kevPerUnit(one) ? kevPerUnit : (unit: string) => SECONDS_PER_UNIT.get(unit);
  return (sizeOf(one) ?? NaN) / (sizeOf(other) ?? NaN) || undefined;
}

/** A value times a `unitFactor`. 1.173 MeV is then exactly 1173 keV, and falls in the same channel. */
export const converted = (value: number, factor: number): number =>
  factor === 1 ? value : Number((value * factor).toPrecision(15));

/** The calibration that boxes and results use: in keV if it is an energy. Null if its unit could not be typed. */
export function inShownUnit(calibration: Calibration | null): Calibration | null {
  const isOwn = calibration && IS_UNIT.test(calibration.unit) && !meansChannels(calibration.unit);
  return inKev(calibration) ?? (isOwn ? calibration : null);
}

/** The word for what a unit measures, as on the axis of a plot. */
export function measuredBy(unit: string): 'Energy' | 'Time' | 'Position' {
  return unitFactor(unit, KEV) ? 'Energy' : unitFactor(unit, 's') ? 'Time' : 'Position';
}
