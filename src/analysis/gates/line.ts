import type { ChannelRange } from '../../spectra/items.js';
import { erfc } from '../fitting/error-function.js';
import { FWHM_PER_SIGMA, GAUSSIAN_AREA } from '../fitting/peak-shape.js';

/** A Gaussian in a projection, in channels and counts. Its FWHM is as FIT gives it, without what the channels add. */
export interface Line {
  channel: number;
  fwhm: number;
  area: number;
}

/** In FWHM: a Gaussian is nothing beyond this. */
export const LINE_REACH = 2;

/** What the width of a channel adds to a FWHM, in quadrature. */
export const CHANNEL_FWHM = FWHM_PER_SIGMA / Math.sqrt(12);

/** The count that it gives to a channel. */
export function heightAt({ channel, fwhm, area }: Line, place: number): number {
  const seen = Math.sqrt(fwhm * fwhm + CHANNEL_FWHM * CHANNEL_FWHM);
  return (area / (GAUSSIAN_AREA * seen)) * Math.exp(-0.5 * (((place - channel) * FWHM_PER_SIGMA) / seen) ** 2);
}

/** The part of a line that some whole channels hold. */
export function fractionIn({ channel, fwhm }: Omit<Line, 'area'>, { first, last }: ChannelRange): number {
  const above = (edge: number): number => erfc(((edge - channel) * FWHM_PER_SIGMA) / (fwhm * Math.SQRT2)) / 2;
  return above(first - 0.5) - above(last + 0.5);
}
