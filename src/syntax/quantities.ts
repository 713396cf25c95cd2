// Numbers as they are typed with a unit: `661.7keV`, `1.4MeV`, `25ns`.
import { UserError } from '../common/errors.js';
import { converted, KEV, meansChannels, UNIT, unitFactor } from '../spectra/axis-units.js';

export interface Quantity {
  value: number;
  /** keV for any energy. Without one, the value is in channels or whatever else the axis measures. */
  unit?: string | undefined;
}

/** A stretch of an axis. A single place is a stretch that ends where it starts. */
export interface Stretch {
  from: number;
  to: number;
  /** As in a `Quantity`. */
  unit?: string | undefined;
}

const NUMBER = String.raw`([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,3})?)`;
const QUANTITY = new RegExp(`^${NUMBER}(${UNIT})?$`);
const RANGE = new RegExp(`^${NUMBER}(${UNIT})?-${NUMBER}(${UNIT})?$`);
const ENDS_IN_UNIT = new RegExp(`(?<=[\\d.)])${UNIT}$`);

/** The unit that ends a word. At the end of a list it holds for the whole list. */
export const unitAtEnd = (typed: string): string | undefined => ENDS_IN_UNIT.exec(typed)?.[0];

/** Undefined if it is not a number with or without a unit. `usual` is the unit of a bare number. */
export function quantityOf(typed: string, usual?: string): Quantity | undefined {
  const [, digits, unit = usual] = QUANTITY.exec(typed) ?? [];
  const value = Number(digits);
  if (!(Math.abs(value) < 1e300)) return undefined;
  if (unit === undefined || meansChannels(unit)) return { value };
  const kev = unitFactor(unit, KEV);
  return kev ? { value: converted(value, kev), unit: KEV } : { value, unit };
}

export function quantityIn(typed: string, usual?: string): Quantity {
  const quantity = quantityOf(typed, usual);
  if (quantity) return quantity;
  throw new UserError(`"${typed}" is not a number`);
}

/** Undefined if it is not a range. The unit at its end holds for both numbers, unless the first has its own. */
export function rangeOf(typed: string): Stretch | undefined {
  const [, first = '', firstUnit, last = '', lastUnit] = RANGE.exec(typed) ?? [];
  const [from, to] = [quantityOf(first, firstUnit ?? lastUnit), quantityOf(last, lastUnit)];
  if (!from || !to) return undefined;
  const factor = unitFactor(from.unit ?? '', to.unit ?? '');
  return factor ? { from: converted(from.value, factor), to: to.value, unit: to.unit } : undefined;
}

/** In keV, which is also the unit of a bare number. */
export function energyIn(typed: string): number {
  const { value, unit } = quantityIn(typed, KEV);
  if (unit !== KEV) throw new UserError(`"${typed}" is not an energy in keV, MeV or eV`);
  if (value < 0) throw new UserError(`${typed} is negative, and must be 0 or more`);
  return value;
}

export const spellQuantity = ({ value, unit = '' }: Quantity): string => `${value}${unit}`;
