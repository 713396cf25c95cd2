// From a solution to peaks with errors, and to what is wrong with them.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import type { Solution } from './minimise.js';
import { type Layout, type PeakSlots, valuesFrom } from './peak-layout.js';
import { type FittedPeak, hasWings, type Shape } from './peak-options.js';
import { type Derived, FWHM, LORENTZ_FWHM, momentsOf, type PeakValues, POSITION, TAILS } from './peak-parameters.js';
import { voigtFwhm } from './voigt.js';

/** In a narrower peak the neighbouring channels hold too little to tell its height from its width. */
const SPIKE_FWHM = 1;
export const SPIKE = 'it is one channel wide, so use INTEGRATE';

/** A quantity of one peak, and the columns of that peak's parameters. */
type Placed = readonly [Derived, readonly number[]];

function covarianceOf([{ slopes }, columns]: Placed, [other, otherColumns]: Placed, solution: Solution): number {
  let sum = 0;
  for (let index = 0; index < columns.length; index++) {
    const [column, slope] = [columns[index] ?? -1, slopes[index] ?? 0];
    if (column < 0 || slope === 0) continue;
    if (solution.parameters[column]?.[1] === Infinity) return Infinity;
    const row = at(solution.covariance, column);
    otherColumns.forEach((theirs, each) => {
      if (theirs >= 0) sum += slope * (other.slopes[each] ?? 0) * (row[theirs] ?? 0);
    });
  }
  return sum;
}

function propagated(derived: Derived, columns: readonly number[], solution: Solution): Measured {
  const variance = covarianceOf([derived, columns], [derived, columns], solution);
  return [derived.value, variance >= 0 ? Math.sqrt(variance) : Infinity];
}

export function areaCovarianceOf(peaks: readonly PeakSlots[], solution: Solution): number[][] {
  const fitted = solution.parameters.map(([value]) => value);
  const areas = peaks.map((slots): Placed => [
    momentsOf(valuesFrom(slots, fitted), 'all', slots.columns).area,
    slots.columns,
  ]);
  return areas.map((row) => areas.map((column) => covarianceOf(row, column, solution)));
}

function troubleWith(peak: FittedPeak, { columns }: PeakSlots, solution: Solution, isDecay: boolean): string | null {
  const limited = (index: number): boolean => solution.atBound[at(columns, index)] ?? false;
  const { area, centroid, fwhm, position } = peak;
  // Either width of a Voigt line may well shrink to nothing, so only the greater one counts.
  const isLorentzian = peak.lorentzFwhm && peak.gaussFwhm && peak.lorentzFwhm[0] > peak.gaussFwhm[0];
  const width = isLorentzian ? LORENTZ_FWHM : FWHM;
  if (!solution.converged) return 'the fit did not converge';
  if (!isDecay && fwhm[0] < SPIKE_FWHM && (limited(width) || fwhm[1] > fwhm[0] / 2)) return SPIKE;
  if (area[1] + centroid[1] + fwhm[1] === Infinity) return 'the data do not determine it';
  if (limited(POSITION)) return 'its position ran to a limit';
  if (limited(width)) return 'its width ran to a limit';
  if (isDecay && TAILS.some(({ place }) => limited(place + 1))) return 'its lifetime ran to a limit';
  // With its place and width fixed a peak is linear in its area, and even an area of zero is a measurement.
  if (position[1] === 0 && fwhm[1] === 0) return null;
  // A peak that is free to move will often find two standard deviations of noise.
  if (area[0] < 3 * area[1]) return area[0] < -3 * area[1] ? 'it is a dip' : 'its area is within 3 errors of zero';
  if (fwhm[1] > fwhm[0] / 2) return 'its width is ill-determined';
  return !isDecay && centroid[1] > fwhm[0] ? 'its position is ill-determined' : null;
}

function wholeWidthOf(peak: PeakValues): Derived {
  const { value, byGauss, byLorentz } = voigtFwhm(at(peak, FWHM), at(peak, LORENTZ_FWHM));
  return { value, slopes: peak.map((_, index) => (index === FWHM ? byGauss : index === LORENTZ_FWHM ? byLorentz : 0)) };
}

function fittedPeak(slots: PeakSlots, solution: Solution, shape: Shape): FittedPeak {
  const { columns } = slots;
  const values = valuesFrom(
    slots,
    solution.parameters.map(([value]) => value),
  );
  const { area, centroid } = momentsOf(values, shape === 'auto' ? 'short' : 'all', columns);
  const measured = (index: number): Measured => {
    const column = at(columns, index);
    return [at(values, index), column < 0 ? 0 : at(solution.parameters, column)[1]];
  };
  const peak: FittedPeak = {
    centroid: propagated(centroid, columns, solution),
    area: propagated(area, columns, solution),
    position: measured(0),
    height: measured(1),
    fwhm: measured(2),
    step: measured(3),
    skew: measured(4),
    skewLength: measured(5),
    highSkew: measured(6),
    highLength: measured(7),
    longSkew: measured(8),
    longLength: measured(9),
    shelf: measured(10),
    shelfLength: measured(11),
    areaBackgroundError: null,
    trouble: null,
  };
  if (hasWings(shape)) {
    [peak.gaussFwhm, peak.lorentzFwhm] = [peak.fwhm, measured(LORENTZ_FWHM)];
    peak.fwhm = propagated(wholeWidthOf(values), columns, solution);
  }
  peak.trouble = troubleWith(peak, slots, solution, shape.startsWith('decay'));
  return peak;
}

export function fittedPeaks({ peaks }: Layout, solution: Solution, shape: Shape = 'auto'): FittedPeak[] {
  return peaks.map((slots) => fittedPeak(slots, solution, shape));
}
