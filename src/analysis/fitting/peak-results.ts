// From a solution to peaks with errors, and to what is wrong with them.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import type { Solution } from './minimise.js';
import { type PeakSlots, shapeFrom } from './peak-layout.js';
import type { FittedPeak } from './peak-options.js';
import { type Derived, momentsOf } from './peak-shape.js';

/** In a narrower peak the neighbouring channels hold too little to tell its height from its width. */
const SPIKE_FWHM = 1.2;
export const SPIKE = 'it is one channel wide, so use INTEGRATE';

function propagated({ value, slopes }: Derived, columns: readonly number[], solution: Solution): Measured {
  let variance = 0;
  for (let index = 0; index < columns.length; index++) {
    const [column, slope] = [columns[index] ?? -1, slopes[index] ?? 0];
    if (column < 0 || slope === 0) continue;
    if (solution.parameters[column]?.[1] === Infinity) return [value, Infinity];
    const row = at(solution.covariance, column);
    columns.forEach((other, each) => {
      if (other >= 0) variance += slope * (slopes[each] ?? 0) * (row[other] ?? 0);
    });
  }
  return [value, variance >= 0 ? Math.sqrt(variance) : Infinity];
}

function troubleWith(peak: FittedPeak, { columns }: PeakSlots, solution: Solution, isDecay: boolean): string | null {
  const limited = (index: number): boolean => solution.atBound[at(columns, index)] ?? false;
  const { area, centroid, fwhm, position } = peak;
  if (!solution.converged) return 'the fit did not converge';
  if (!isDecay && fwhm[0] < SPIKE_FWHM && (limited(2) || fwhm[1] > fwhm[0] / 2)) return SPIKE;
  if (area[1] + centroid[1] + fwhm[1] === Infinity) return 'the data do not determine it';
  if (limited(0)) return 'its position ran to a limit';
  if (limited(2)) return 'its width ran to a limit';
  if (isDecay && (limited(4) || limited(7))) return 'its lifetime ran to a limit';
  // With its place and width fixed a peak is linear in its area, and even an area of zero is a measurement.
  if (position[1] === 0 && fwhm[1] === 0) return null;
  // A peak that is free to move will often find two standard deviations of noise.
  if (area[0] < 3 * area[1]) return area[0] < -3 * area[1] ? 'it is a dip' : 'its area is within 3 errors of zero';
  if (fwhm[1] > fwhm[0] / 2) return 'its width is ill-determined';
  return !isDecay && centroid[1] > fwhm[0] ? 'its position is ill-determined' : null;
}

export function fittedPeak(slots: PeakSlots, solution: Solution, isDecay: boolean): FittedPeak {
  const fitted = solution.parameters.map(([value]) => value);
  const shape = shapeFrom(slots, fitted);
  const { area, centroid } = momentsOf(shape);
  const errorOf = (index: number): number => {
    const column = at(slots.columns, index);
    return column < 0 ? 0 : at(solution.parameters, column)[1];
  };
  const peak: FittedPeak = {
    centroid: propagated(centroid, slots.columns, solution),
    area: propagated(area, slots.columns, solution),
    position: [shape.position, errorOf(0)],
    height: [shape.height, errorOf(1)],
    fwhm: [shape.fwhm, errorOf(2)],
    skew: [shape.skew, errorOf(3)],
    skewLength: [shape.skewLength, errorOf(4)],
    step: [shape.step, errorOf(5)],
    highSkew: [shape.highSkew, errorOf(6)],
    highLength: [shape.highLength, errorOf(7)],
    areaBackgroundError: null,
    trouble: null,
  };
  peak.trouble = troubleWith(peak, slots, solution, isDecay);
  return peak;
}
