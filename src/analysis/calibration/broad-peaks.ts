// A second look for a scintillator's peaks. The search learns its widths from single lines, which such a spectrum may
// not have, and then splits its peaks or loses them. Here the width is only taken to grow as the root of the channel.
import { at, sumOf } from '../../common/collections.js';
import type { Spectrum } from '../../spectra/items.js';
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import type { Peak } from '../identification/energy-peaks.js';
import type { PeakList } from './peak-list.js';

/** The FWHM that are tried, as parts of the channel, at the last channel that is filled. */
const WIDTHS = { least: 0.004, most: 0.1, step: 1.18 };
/** Longer spectra are summed into about this many bins. */
const MAX_BINS = 1024;
/** The filter's width as a part of the peaks'. A narrower one parts neighbours better, and is noisier. */
const FILTER = 0.8;
const MIN_SIGMAS = 4.5;
/** In logarithms, how far a line's width may differ from the trend, and a blend's. */
const WIDTH_SCATTER = { line: 0.13, most: 0.55 };
/** In FWHM: neighbours and the continuum pull at a peak's place. */
const PLACE_ERROR = 0.03;

interface Bump {
  bin: number;
  sigma: number;
  area: number;
  significance: number;
  /** The logarithm of its width over the trend's. */
  excess: number;
}

/** False if the leading peaks that the search found are as narrow as germanium's. */
export function mayBeBroad({ ranked, span }: PeakList): boolean {
  const isBroad = ({ centroid, fwhm }: Peak): boolean => fwhm[0] > WIDTHS.least * Math.sqrt(span * centroid[0]);
  return ranked.length === 0 || ranked.slice(0, 3).some(isBroad);
}

/** In order of channel. */
export function broadPeaksOf({ counts, errors, axes }: Spectrum): Peak[] {
  const first = at(axes, 0).first;
  const filled = counts.findLastIndex((count) => count !== 0) + 1;
  const size = Math.max(1, Math.round(filled / MAX_BINS));
  const binned = (valueOf: (index: number) => number): number[] =>
    Array.from({ length: Math.floor(filled / size) }, (_, bin) =>
      sumOf(Array.from({ length: size }, (_, part) => valueOf(bin * size + part))),
    );
  const values = binned((index) => at(counts, index));
  const variances = binned((index) =>
    errors === 'counting' || errors === null ? Math.abs(at(counts, index)) : at(errors, index) ** 2,
  );
  let best = { part: 0, score: 0, bumps: [] as Bump[] };
  for (let part = WIDTHS.least; part <= WIDTHS.most; part *= WIDTHS.step) {
    const origin = Math.max(0, first / size);
    const sigmaAt = (bin: number): number =>
      Math.max(0.6, (part * Math.sqrt((origin + values.length) * (origin + bin))) / FWHM_PER_SIGMA);
    const bumps = bumpsIn(values, variances, sigmaAt);
    const score = sumOf(
      bumps.map(
        ({ significance, excess }) => Math.log(significance / 3) * Math.exp(-0.5 * (excess / WIDTH_SCATTER.line) ** 2),
      ),
    );
    if (score > best.score) best = { part, score, bumps };
  }
  // Germanium's peaks are narrower than any that is tried, and are left to the search.
  if (best.part === WIDTHS.least) return [];
  return best.bumps.map(({ bin, sigma, area, significance }): Peak => {
    const fwhm = FWHM_PER_SIGMA * sigma * size;
    return {
      centroid: [first + (bin + 0.5) * size - 0.5, fwhm * Math.hypot(PLACE_ERROR, 0.5 / significance)],
      fwhm: [fwhm, fwhm * WIDTH_SCATTER.line],
      area: [area, area / significance],
    };
  });
}

/** Where the smoothed counts bend down as a Gaussian of about the given width does. */
function bumpsIn(values: readonly number[], variances: readonly number[], sigmaAt: (bin: number) => number): Bump[] {
  const start = values.findIndex((value) => value !== 0);
  const bends = values.map((_, bin) => bendAt(values, variances, bin, FILTER * sigmaAt(bin), start));
  const heightAt = (bin: number): number => bends[bin]?.height ?? NaN;
  /** Where the bend changes sign on one side. NaN if it rises to another peak first. */
  const edgeOf = (top: number, step: number): number => {
    let bin = top;
    while (heightAt(bin + step) > 0 && heightAt(bin + step) < 1.2 * heightAt(top)) bin += step;
    return heightAt(bin + step) <= 0 ? bin + (step * heightAt(bin)) / (heightAt(bin) - heightAt(bin + step)) : NaN;
  };
  return bends.flatMap(({ height, error }, top): Bump[] => {
    const sigma = sigmaAt(top);
    const reach = Math.ceil(sigma);
    if (!(height > MIN_SIGMAS * error)) return [];
    for (let bin = top - reach; bin <= top + reach; bin++) if (!(heightAt(bin) <= height)) return [];
    const [before, after] = [heightAt(top - 1), heightAt(top + 1)];
    const bin = top + (before - after) / (2 * (before + after - 2 * height) || 1);
    // The bend of a Gaussian changes sign one standard deviation from its middle, and smoothing adds in quadrature.
    const halves = [bin - edgeOf(top, -1), edgeOf(top, 1) - bin].filter(Number.isFinite);
    const smoothed = Math.hypot(sigma, FILTER * sigma);
    const half = sumOf(halves) / halves.length;
    const excess = 0.5 * Math.log(Math.max(0.01, half ** 2 - (FILTER * sigma) ** 2) / sigma ** 2);
    if (!(Math.abs(excess) < 2 * WIDTH_SCATTER.most) || excess > WIDTH_SCATTER.most) return [];
    const area = height * Math.sqrt(2 * Math.PI) * smoothed ** 3;
    return [{ bin, sigma, area, significance: height / error, excess }];
  });
}

/** Minus the second derivative of the counts after smoothing by a Gaussian. NaN at the ends of the live bins. */
function bendAt(
  values: readonly number[],
  variances: readonly number[],
  centre: number,
  sigma: number,
  start: number,
): { height: number; error: number } {
  const reach = Math.min(Math.ceil(3.5 * sigma), centre - start, values.length - 1 - centre);
  if (reach < 2.5 * sigma) return { height: NaN, error: NaN };
  const bell = Array.from({ length: reach + 1 }, (_, offset) => Math.exp(-0.5 * (offset / sigma) ** 2));
  // The weights are made to give nothing for a straight line, and the right bend for a parabola.
  const moment = (power: number): number =>
    sumOf(bell.map((weight, offset) => (offset ? 2 : 1) * weight * offset ** power));
  const [spread, fourth] = [moment(2) / moment(0), moment(4)];
  const scale = 2 / (fourth - spread * moment(2));
  let [height, variance] = [0, 0];
  for (let offset = -reach; offset <= reach; offset++) {
    const weight = scale * (spread - offset ** 2) * (bell[Math.abs(offset)] ?? 0);
    height += weight * (values[centre + offset] ?? 0);
    variance += weight ** 2 * Math.max(variances[centre + offset] ?? 0, 1e-9);
  }
  return { height, error: Math.sqrt(variance) };
}
