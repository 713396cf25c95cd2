import { clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { channelAt, energyAt } from '../../spectra/calibration.js';
import type { ChannelRange } from '../../spectra/spectrum.js';
import type { Value } from '../params.js';
import type { Box } from './box.js';

/** A stretch of the x axis as it was typed. A single place is a stretch that ends where it starts. */
export interface Stretch {
  from: number;
  to: number;
  unit: 'channel' | 'keV';
}

const NUMBER = String.raw`(\d+(?:\.\d*)?|\.\d+)`;
const RANGE = new RegExp(`^${NUMBER}(?:keV(?=.*keV))?-${NUMBER}(keV)?$`, 'i');
const PLACE = new RegExp(`^${NUMBER}(keV)?$`, 'i');

export const range: Value<Stretch> = {
  label: 'range',
  parse(typed) {
    const [, from, to, kev] = RANGE.exec(typed) ?? [];
    if (from === undefined) throw new UserError(`"${typed}" is not a range such as 640-688 or 1170-1176keV`);
    if (Number(from) > Number(to)) throw new UserError(`The range ${typed} runs backwards`);
    return stretch(typed, Number(from), Number(to), kev);
  },
};

/** Reads `662` or `661.7keV`, or gives undefined for anything of another shape. */
export function placeIn(typed: string): Stretch | undefined {
  const [, place, kev] = PLACE.exec(typed) ?? [];
  return place === undefined ? undefined : stretch(typed, Number(place), Number(place), kev);
}

function stretch(typed: string, from: number, to: number, kev: string | undefined): Stretch {
  if (kev) return { from, to, unit: 'keV' };
  if (Number.isInteger(from) && Number.isInteger(to)) return { from, to, unit: 'channel' };
  throw new UserError(`Channels are whole numbers: for energy write ${typed}keV`);
}

/** The channels that a stretch touches, as far as the spectrum has them. */
export function channelsIn(box: Box, { from, to, unit }: Stretch): ChannelRange {
  const { name, whole, calibration } = box;
  if (unit === 'channel') {
    if (to < whole.first || from > whole.last) {
      throw new UserError(`${name} has only channels ${whole.first}-${whole.last}`);
    }
    return { first: Math.max(from, whole.first), last: Math.min(to, whole.last) };
  }
  if (!calibration) throw new UserError(`${name} has no usable energy calibration: give channels`);
  const lowKev = energyAt(calibration, whole.first - 0.5);
  const highKev = energyAt(calibration, whole.last + 0.5);
  if (to < lowKev || from > highKev) {
    throw new UserError(`${name} covers only ${Math.max(0, lowKev).toFixed(1)}-${highKev.toFixed(1)} keV`);
  }
  const holding = (kev: number): number =>
    clamp(Math.round(channelAt(calibration, kev, whole)), whole.first, whole.last);
  return { first: holding(from), last: holding(to) };
}
