// A peak's area, centroid and width by summing, with no model of its shape.
import { at, dotProduct } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import { totalOf } from '../../spectra/spectrum.js';
import type { Background } from './background.js';
import { clearRegions } from './clear-background.js';
import { wholePeakFor } from './cut-peak.js';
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
  /** That of a Gaussian with the same second moment within the region. Null if the noise or the region's ends hide it. */
  fwhm: Measured | null;
  backgroundRegions: ChannelRange[];
  /** The background at each channel of the region. */
  continuum: number[];
  /** The background's chi2/dof if it fits poorly, which the errors then cover. Otherwise 1. */
  misfit: number;
}

/** A longer range is not there to measure one peak. */
const MAX_CUT_CHANNELS = 2000;
const END_ERRORS = 3;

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
  const [byMean, byMoment] = [
    points.xs.map((x) => (x - mean) / area),
    squares.map((square) => (square - moment) / area),
  ];
  const isClear = area > 2 * errorOf(ones);
  let centroid: Measured = [mean, errorOf(byMean)];
  let sigma: Measured | null = [Math.sqrt(spread), errorOf(byMoment) / (2 * Math.sqrt(spread))];
  if (isClear && separate && spread > 0 && net.length <= MAX_CUT_CHANNELS) {
    const whole = wholePeakFor(points.xs, mean, moment);
    const excessAt = (end: 0 | 1, share: number): number => {
      const point = end * (net.length - 1);
      return (at(net, point) - share * area) * weightAt(points, point, at(continuum, point) + share * area, 1);
    };
    const errorBy = ([first, second]: [number, number]): number =>
      errorOf(byMean.map((each, point) => first * each + second * at(byMoment, point)));
    // Ends that are far lower than that Gaussian's show that nothing is cut off, as when the range holds two lines.
    const isLow = (end: 0 | 1): boolean => excessAt(end, (whole?.ends[end] ?? 0) / 2) < -END_ERRORS;
    if (whole && !isLow(0) && !isLow(1)) {
      centroid = [whole.centre, errorBy(whole.slopes.centre)];
      sigma = [whole.sigma, errorBy(whole.slopes.sigma)];
    } else if (!whole && Math.max(excessAt(0, 0), excessAt(1, 0)) > END_ERRORS) sigma = null;
  }
  return {
    gross: [totalOf(points.observed), Math.sqrt(ownVariance(ones))],
    background: [totalOf(continuum), Math.sqrt(backgroundVariance(ones))],
    area: [area, errorOf(ones)],
    centroid: isClear ? centroid : null,
    fwhm: isClear && sigma && sigma[0] > 2 * sigma[1] ? [FWHM_PER_SIGMA * sigma[0], FWHM_PER_SIGMA * sigma[1]] : null,
    backgroundRegions,
    continuum,
    misfit,
  };
}
