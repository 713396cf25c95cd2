// A filter matched to the learnt width, which says where a fit is worth trying.
import { dot } from '../fitting/triangular.js';
import type { Channels } from './channels.js';
import { addFeature, type Feature, FWHM_PER_SIGMA, STEP } from './profile.js';
import { lineAt, marginOf, type Shape } from './shape.js';

export interface Candidate {
  feature: Feature;
  /** In standard deviations. */
  significance: number;
}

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
  const left = counts.slice();
  for (const feature of known.filter(({ kind }) => kind !== 'edge')) {
    const first = Math.max(0, Math.floor(feature.position - 8 * feature.fwhm));
    const part = left.subarray(first, Math.ceil(feature.position + 12 * feature.fwhm));
    // The step is left in, as it would have to be taken from every channel below.
    addFeature(
      { ...feature, area: -feature.area, shares: feature.shares.with(STEP, 0) },
      { first, points: part.length, bin: 1 },
      part,
    );
  }
  return left;
}

/** Lines of at least this many standard deviations, apart from those that are known. */
export function scan(channels: Channels, shape: Shape, known: readonly Feature[], threshold: number): Candidate[] {
  const counts = without(known, channels.counts);
  const found: Candidate[] = [];
  let [kernel, ones] = [kernelOf(1, 0), new Float64Array(0)];
  let [kernelFwhm, norm] = [0, 0];
  let best = { position: -Infinity, area: 0, significance: 0 };
  const keepBest = (): void => {
    const { position, area, significance } = best;
    const isNew = known.every((each) => each.kind === 'edge' || Math.abs(each.position - position) > 1.5 * each.fwhm);
    if (significance > 0 && isNew) found.push({ feature: lineAt(shape, position, area), significance });
    best = { position: -Infinity, area: 0, significance: 0 };
  };
  for (let position = channels.first, fwhm; position <= channels.last; position += Math.ceil(fwhm / 5)) {
    fwhm = shape.fwhmAt(position);
    if (best.significance > 0 && position > best.position + fwhm) keepBest();
    const room = Math.min(position - channels.first, channels.last - position);
    const half = Math.min(room, Math.round(marginOf({ position, fwhm })));
    if (half < 1.2 * fwhm) continue;
    if (kernel.length !== 2 * half + 1 || Math.abs(fwhm / kernelFwhm - 1) > 0.03) {
      [kernel, kernelFwhm] = [kernelOf(fwhm, half), fwhm];
      [norm, ones] = [dot(kernel, 0, kernel, 0, kernel.length), kernel.map(() => 1)];
    }
    const area = dot(kernel, 0, counts, position - half, kernel.length) / norm;
    if (!(area > 0)) continue;
    const variance = dot(ones, 0, channels.variances, position - half, kernel.length) / kernel.length;
    let significance = area * Math.sqrt(norm / variance);
    if (channels.poisson && significance > threshold) significance = forFewCounts(significance, area);
    if (significance > Math.max(threshold, best.significance)) best = { position, area, significance };
  }
  keepBest();
  return found;
}
