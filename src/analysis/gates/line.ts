import type { ChannelRange } from '../../spectra/items.js';
import { erfc } from '../fitting/error-function.js';
import { FWHM_PER_SIGMA, GAUSSIAN_AREA } from '../fitting/peak-shape.js';

/** A Gaussian in a projection, in channels and counts. */
export interface Line {
  channel: number;
  fwhm: number;
  area: number;
}

/** In FWHM: a Gaussian is nothing beyond this. */
export const LINE_REACH = 2;

export const heightAt = ({ channel, fwhm, area }: Line, place: number): number =>
  (area / (GAUSSIAN_AREA * fwhm)) * Math.exp(-0.5 * (((place - channel) * FWHM_PER_SIGMA) / fwhm) ** 2);

/** The part of a line that some whole channels hold. */
export function fractionIn({ channel, fwhm }: Omit<Line, 'area'>, { first, last }: ChannelRange): number {
  const above = (edge: number): number => erfc(((edge - channel) * FWHM_PER_SIGMA) / (fwhm * Math.SQRT2)) / 2;
  return above(first - 0.5) - above(last + 0.5);
}
