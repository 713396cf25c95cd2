// A peak's area, centroid and width by summing, with no model of its shape.
import { at, dotProduct } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import { totalOf } from '../../spectra/spectrum.js';
import type { Background } from './background.js';
import { clearRegions } from './clear-background.js';
import { misfitOf, weightAt } from './likelihood.js';
import { FWHM_PER_SIGMA } from './peak-shape.js';
import { checkRegions, pointsIn, varianceAt } from './points.js';
import { separateBackground } from './separate-background.js';

export interface IntegrateOptions {
  region: ChannelRange;
  /** `linear` unless given. */
  background?: Background;
  /** Without any, the nearest channels on each side that are clear of peaks serve. */
  backgroundRegions?: readonly ChannelRange[];
}

export interface Integral {
  gross: Measured;
  background: Measured;
  /** Gross less background, with the errors of both. */
  area: Measured;
  /** Null unless the area is over two errors above zero. */
  centroid: Measured | null;
  /** That of a Gaussian with the same second moment. Null if that moment is lost in the noise. */
  fwhm: Measured | null;
  backgroundRegions: ChannelRange[];
  /** The background at each channel of the region. */
  continuum: number[];
  /** The background's chi2/dof if it fits poorly, which the errors then cover. Otherwise 1. */
  misfit: number;
}

export function integrate(spectrum: Spectrum, options: IntegrateOptions): Integral {
  const { region, background: kind = 'linear', backgroundRegions: given = [] } = options;
  checkRegions(spectrum, [region, ...given]);
  const backgroundRegions = kind === 'none' ? [] : given.length > 0 ? [...given] : clearRegions(spectrum, region);
  if (options.background && kind !== 'none' && backgroundRegions.length === 0) {
    throw new UserError('The region reaches the end of the spectrum, so give regions for its background');
  }
  const points = pointsIn(spectrum, [region]);
  const separate =
    backgroundRegions.length > 0 ? separateBackground(spectrum, kind, [region], backgroundRegions) : null;
  const continuum = separate?.under ?? points.xs.map(() => 0);
  const net = points.observed.map((count, point) => count - at(continuum, point));
  const sumWith = (weights: number[]): number => totalOf(weights.map((weight, point) => weight * at(net, point)));
  const ownVariance = (weights: number[]): number =>
    totalOf(weights.map((weight, point) => weight ** 2 * varianceAt(points, point)));
  const backgroundVariance = (weights: number[]): number =>
    totalOf(separate?.errors.map((error) => dotProduct(error, weights) ** 2) ?? []);
  // Channels that scatter more than their errors say beside the peak do so under it too.
  const misfit = Math.min(...(separate?.pieces.map(({ solution }) => misfitOf(solution)) ?? [1]));
  const underVariance = (weights: number[]): number =>
    totalOf(weights.map((weight, point) => (weight / weightAt(points, point, at(continuum, point))) ** 2));
  const errorOf = (weights: number[]): number =>
    Math.sqrt(ownVariance(weights) + backgroundVariance(weights) + (misfit - 1) * underVariance(weights));

  const ones = net.map(() => 1);
  const area = sumWith(ones);
  const mean = sumWith(points.xs) / area;
  const squares = points.xs.map((x) => (x - mean) ** 2);
  const moment = sumWith(squares) / area;
  // The width of a channel adds a twelfth, by Sheppard's correction.
  const spread = moment - 1 / 12;
  const spreadError = errorOf(squares.map((square) => (square - moment) / area));
  const isClear = area > 2 * errorOf(ones);
  const fwhm = FWHM_PER_SIGMA * Math.sqrt(spread);
  return {
    gross: [totalOf(points.observed), Math.sqrt(ownVariance(ones))],
    background: [totalOf(continuum), Math.sqrt(backgroundVariance(ones))],
    area: [area, errorOf(ones)],
    centroid: isClear ? [mean, errorOf(points.xs.map((x) => (x - mean) / area))] : null,
    fwhm: isClear && spread > spreadError ? [fwhm, (fwhm * spreadError) / (2 * spread)] : null,
    backgroundRegions,
    continuum,
    misfit,
  };
}
