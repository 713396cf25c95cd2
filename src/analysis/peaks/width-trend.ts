// Width against channel. Its square is the sum of noise, which is constant, statistics, which goes as the energy, and
// charge collection or drift, which go as its square.
import { at, median } from '../../common/collections.js';
import { varianceOf } from '../../spectra/calibration.js';
import { NotNegativeFit } from '../fitting/not-negative.js';
import { MIN_FWHM } from './multiplet.js';
import type { Shape } from './shape.js';

export interface MeasuredWidth {
  position: number;
  fwhm: number;
  /** As a fraction. */
  error: number;
}

export type WidthTrend = Pick<Shape, 'fwhmAt' | 'widthSpreadAt'>;

/** Fractions by which real peaks differ from any smooth trend: at least, and at most before they are suspect. */
const [MIN_SCATTER, MAX_SCATTER] = [0.01, 0.04];
const MAX_SPREAD = 0.25;

/** In standard deviations. */
function excessOf({ position, fwhm, error }: MeasuredWidth, fwhmAt: WidthTrend['fwhmAt']): number {
  return Math.log(fwhm / fwhmAt(position)) / Math.hypot(error, MAX_SCATTER);
}

/** `origin` is where the spectrum's counts begin, which is as near to zero energy as can be known. */
export function widthTrend(widths: readonly MeasuredWidth[], origin: number, scatter = MIN_SCATTER): WidthTrend {
  const pivot = widths.reduce((best, each) => (each.error < best.error ? each : best));
  const termsAt = (position: number): number[] => {
    const x = Math.max(0, position - origin) / Math.max(1, pivot.position - origin);
    return [1, x, x * x];
  };
  // With few peaks, what is usual decides: germanium is noise and statistics alike, and a scintillator is statistics.
  const usual = pivot.fwhm > 0.02 * pivot.position ? [0.1, 0.9, 0] : [0.6, 0.4, 0];
  const rows = [
    ...widths.map(({ position, fwhm, error }) => {
      const squared = (fwhm / pivot.fwhm) ** 2;
      return { terms: termsAt(position), value: squared, error: 2 * squared * Math.hypot(error, scatter) };
    }),
    ...usual.map((value, own) => ({
      terms: usual.map((_, term) => Number(term === own)),
      value,
      error: own < 2 ? 0.4 : 0.1,
    })),
  ];
  const fit = new NotNegativeFit(rows);
  const [[a = 0, b = 0, c = 0], covariance] = [fit.solve().values, fit.covariance()];
  const squaredAt = (position: number): number => {
    const x = Math.max(0, position - origin) / Math.max(1, pivot.position - origin);
    return Math.max((MIN_FWHM / pivot.fwhm) ** 2, a + x * (b + x * c));
  };
  return {
    fwhmAt: (position) => pivot.fwhm * Math.sqrt(squaredAt(position)),
    widthSpreadAt(position) {
      const error = Math.sqrt(varianceOf(termsAt(position), covariance)) / (2 * squaredAt(position));
      return Math.min(MAX_SPREAD, Math.hypot(error, scatter));
    },
  };
}

/**
 * Those widths that follow one trend. Doublets and broadened lines lie above it and nothing can lie far below, so of
 * the trends through one or two of the best peaks it takes that with most on it and fewest under it.
 */
export function onOneTrend<Width extends MeasuredWidth>(widths: readonly Width[], origin: number): Width[] {
  const best = widths.toSorted((a, b) => a.error - b.error).slice(0, 8);
  const merit = ({ fwhmAt }: WidthTrend): number =>
    widths.reduce((sum, width) => {
      const excess = excessOf(width, fwhmAt);
      return sum + (excess < -3 ? -1.5 : Math.exp(-(excess ** 2) / 4)) / Math.hypot(width.error, MAX_SCATTER);
    }, 0);
  const trends = best.flatMap((a, index) => best.slice(index).map((b) => widthTrend(a === b ? [a] : [a, b], origin)));
  const merits = trends.map(merit);
  let trend = at(trends, merits.indexOf(Math.max(...merits)));
  let kept = best.slice(0, 1);
  for (let round = 0; round < 3; round++) {
    const { fwhmAt, widthSpreadAt } = trend;
    const near = widths.filter((width) => {
      const error = Math.hypot(width.error, Math.min(widthSpreadAt(width.position), MAX_SCATTER));
      return Math.abs(excessOf({ ...width, error }, fwhmAt)) < 2.2;
    });
    if (near.length > 0) kept = near;
    trend = widthTrend(kept, origin);
  }
  return kept;
}

/** The trend of clean peaks, with the scatter that they show about it. A slightly wide one is a doublet, and is left out. */
export function settledTrend(widths: readonly MeasuredWidth[], origin: number): WidthTrend {
  const rough = widthTrend(widths, origin);
  const offsetOf = ({ position, fwhm }: MeasuredWidth): number => Math.log(fwhm / rough.fwhmAt(position));
  let scatter = MIN_SCATTER;
  const pullOf = (width: MeasuredWidth): number => offsetOf(width) / Math.hypot(width.error, scatter);
  // Half of all normal deviates are within 0.67.
  while (scatter < MAX_SCATTER && (median(widths.map((width) => Math.abs(pullOf(width)))) ?? 0) > 0.8) scatter *= 1.25;
  const kept = widths.filter((width) => pullOf(width) < 2.5);
  return widthTrend(kept.length > 0 ? kept : widths, origin, scatter);
}
