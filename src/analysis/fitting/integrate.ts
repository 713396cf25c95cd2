// A peak's area, centroid and width by summing, with no model of its shape.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import { spanOf, totalOf } from '../../spectra/spectrum.js';
import type { Background } from './background.js';
import { checkRegions, pointsIn, varianceAt } from './points.js';
import { separateBackground } from './separate-background.js';

export interface IntegrateOptions {
  region: ChannelRange;
  /** `linear` unless given. */
  background?: Background;
  /** Without any, a few channels just outside each end of the region serve. */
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
}

const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);

function regionsBeside({ axes }: Spectrum, region: ChannelRange): ChannelRange[] {
  const { first, length } = at(axes, 0);
  const wanted = Math.max(3, Math.round(spanOf(region) / 8));
  const below = { first: Math.max(first, region.first - wanted), last: region.first - 1 };
  const above = { first: region.last + 1, last: Math.min(first + length - 1, region.last + wanted) };
  // A line cannot be carried across from a few channels on one side.
  return spanOf(below) > 0 && spanOf(above) > 0 ? [below, above] : [];
}

export function integrate(spectrum: Spectrum, options: IntegrateOptions): Integral {
  const { region, background: kind = 'linear', backgroundRegions: given = [] } = options;
  checkRegions(spectrum, [region, ...given]);
  const backgroundRegions = kind === 'none' ? [] : given.length > 0 ? [...given] : regionsBeside(spectrum, region);
  if (options.background && kind !== 'none' && backgroundRegions.length === 0) {
    throw new UserError('The region reaches the end of the spectrum, so give regions for its background');
  }
  const points = pointsIn(spectrum, [region], true);
  const separate =
    backgroundRegions.length > 0 ? separateBackground(spectrum, kind, [region], backgroundRegions) : null;
  const continuum = separate?.under ?? points.xs.map(() => 0);
  const net = points.observed.map((count, point) => count - at(continuum, point));
  const sumWith = (weights: number[]): number => totalOf(weights.map((weight, point) => weight * at(net, point)));
  const ownVariance = (weights: number[]): number =>
    totalOf(weights.map((weight, point) => weight ** 2 * varianceAt(points, point)));
  const errorOf = (weights: number[]): number =>
    Math.sqrt(ownVariance(weights) + (separate?.varianceOfSum(weights) ?? 0));

  const ones = net.map(() => 1);
  const area = sumWith(ones);
  const mean = sumWith(points.xs) / area;
  const squares = points.xs.map((x) => (x - mean) ** 2);
  const spread = sumWith(squares) / area;
  const spreadError = errorOf(squares.map((square) => (square - spread) / area));
  const isClear = area > 2 * errorOf(ones);
  const fwhm = FWHM_PER_SIGMA * Math.sqrt(spread);
  return {
    gross: [totalOf(points.observed), Math.sqrt(ownVariance(ones))],
    background: [totalOf(continuum), Math.sqrt(separate?.varianceOfSum(ones) ?? 0)],
    area: [area, errorOf(ones)],
    centroid: isClear ? [mean, errorOf(points.xs.map((x) => (x - mean) / area))] : null,
    fwhm: isClear && spread > spreadError ? [fwhm, (fwhm * spreadError) / (2 * spread)] : null,
    backgroundRegions,
    continuum,
  };
}
