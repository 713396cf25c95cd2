// A filter matched to the learnt width, which says where a fit is worth trying.
import { at, runningSum } from '../../common/collections.js';
import { dotProduct } from '../fitting/triangular.js';
import { FWHM_PER_SIGMA, GAUSSIAN_AREA } from '../fitting/peak-shape.js';
import type { Channels } from './channels.js';
import { addFeature, type Feature, REACH, spanOf, STEP } from './feature.js';
import { lineAt, marginOf, type Shape } from './shape.js';

export interface Candidate {
  feature: Feature;
  /** In standard deviations. */
  significance: number;
}

/** In FWHM: the least that a filter may take on each side. */
const NARROW_HALF = 1.2;
/** In standard deviations. */
const CLEAR_NARROWLY = 4;

/** A Gaussian less its mean, which a straight continuum does not move. */
function kernelOf(fwhm: number, half: number): Float64Array {
  const sigma = fwhm / FWHM_PER_SIGMA;
  const bell = new Float64Array(2 * half + 1).map((_, index) => Math.exp(-(((index - half) / sigma) ** 2) / 2));
  const sum = bell.reduce((total, value) => total + value);
  return bell.map((value) => value / sum - 1 / bell.length);
}

/** A few counts on almost none are less unusual than their standard deviations say. */
function forFewCounts(significance: number, signal: number): number {
  const background = (signal / significance) ** 2;
  return Math.sqrt(2 * ((signal + background) * Math.log1p(signal / background) - signal));
}

function without(known: readonly Feature[], counts: Float64Array): Float64Array {
  const [left, steps] = [counts.slice(), new Float64Array(counts.length)];
  for (const feature of known.filter(({ kind }) => kind !== 'edge')) {
    const { position, fwhm, area, shares } = feature;
    const first = Math.max(0, Math.floor(position - REACH.low * fwhm));
    const part = left.subarray(first, Math.ceil(position + REACH.high * fwhm));
    addFeature({ ...feature, area: -area }, { first, points: part.length, bin: 1 }, part);
    steps[first] = at(steps, first) + (area * at(shares, STEP)) / (fwhm * GAUSSIAN_AREA);
  }
  // A step goes on under every channel below its peak.
  for (let index = counts.length - 2, step = 0; index >= 0; index--)
    left[index] = at(left, index) - (step += at(steps, index + 1));
  return left;
}

/** Gives the area of a line at a channel, from `half` channels each way, and that area in standard deviations. */
function filterOf(
  counts: Float64Array,
  variances: Float64Array,
): (position: number, fwhm: number, half: number) => [area: number, significance: number] {
  const varianceIn = runningSum(variances);
  let [kernel, kernelFwhm, norm] = [kernelOf(1, 0), 0, 0];
  return (position, fwhm, half) => {
    const length = 2 * half + 1;
    if (kernel.length !== length || Math.abs(fwhm / kernelFwhm - 1) > 0.03) {
      [kernel, kernelFwhm] = [kernelOf(fwhm, half), fwhm];
      norm = dotProduct(kernel, 0, kernel, 0, length);
    }
    const area = dotProduct(kernel, 0, counts, position - half, length) / norm;
    return [area, area > 0 ? area * Math.sqrt((norm * length) / varianceIn(position - half, length)) : 0];
  };
}

/** Lines of at least this many standard deviations, apart from those that are known. */
export function scan(channels: Channels, shape: Shape, known: readonly Feature[], threshold: number): Candidate[] {
  const filter = filterOf(without(known, channels.counts), channels.variances);
  // A doublet is sought as one wider peak, at its centre of gravity.
  const recoil = shape.twin ? shape.twin.share * shape.twin.offset : 0;
  const above: { position: number; fwhm: number; half: number; area: number; significance: number }[] = [];
  for (let position = channels.first, fwhm; position <= channels.last; position += Math.ceil(fwhm / 5)) {
    fwhm = spanOf(shape.fwhmAt(position), shape.twin);
    const room = Math.min(position - channels.first, channels.last - position);
    const half = Math.min(room, Math.round(marginOf({ position, fwhm })));
    if (half < NARROW_HALF * fwhm) continue;
    const [area, significance] = filter(position, fwhm, half);
    if (significance > threshold) above.push({ position, fwhm, half, area, significance });
  }
  return above.flatMap(({ position, fwhm, half, area, significance: plain }, index) => {
    const isBeaten = above
      .slice(Math.max(0, index - 5), index + 6)
      .some((other) => other.significance > plain && Math.abs(other.position - position) <= fwhm);
    if (isBeaten || known.some((each) => Math.abs(each.position - position) < 1.5 * each.fwhm)) return [];
    // A bend in the continuum moves the wide filter as a line does, but hardly moves a narrow one. A line gives
    // the narrow one about half its significance, give or take 1.
    const [, narrowly] = filter(position, fwhm, Math.min(half, Math.ceil(NARROW_HALF * fwhm)));
    const significance = channels.poisson ? forFewCounts(plain, area) : plain;
    const isLikely = significance > threshold && narrowly >= Math.min(plain / 3 - 1.3, CLEAR_NARROWLY);
    return isLikely ? [{ feature: lineAt(shape, position - recoil, area), significance }] : [];
  });
}
