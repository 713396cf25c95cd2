import { at } from '../../common/collections.js';
import { gainAt } from '../../spectra/calibration.js';
import type { EnergyFit } from '../calibration/energy.js';
import { leadOf, type Match } from '../calibration/matching.js';
import type { Unseen } from '../calibration/not-seen.js';
import type { Point } from '../calibration/points.js';
import type { Axis } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import type { CalibrationFacts } from './calibration.js';

/** A fit as results give it. */
export function factsOf(
  fit: EnergyFit & { points: readonly Point[]; matches?: readonly Match[]; notSeen?: Unseen },
  { first, length }: Axis,
): CalibrationFacts {
  const { calibration, order, chi2, dof, residuals, matches = [] } = fit;
  const widthOf = ({ peak: { centroid, fwhm } }: Match): Measured => {
    const gain = gainAt(calibration, centroid[0]);
    return [gain * fwhm[0], gain * fwhm[1]];
  };
  const points = fit.points.map(({ x, y }, index) => {
    const match = matches[index];
    const { nuclide = null, emitter = null } = match ? leadOf(match) : {};
    const about = { nuclide, emitter, fwhm: match ? widthOf(match) : null };
    return { channel: x, energy: y, residual: at(residuals, index), ...about };
  });
  // The line that carries most energy is the one that resolutions are quoted at: 1332, 1408 or 356 keV.
  const carried = (match: Match): number => leadOf(match).energyKev[0] * leadOf(match).intensity[0];
  const [leading] = matches.toSorted((a, b) => carried(b) - carried(a));
  return {
    calibration: calibration.coefficients,
    covariance: calibration.covariance,
    unit: calibration.unit,
    ...{ order, chi2, dof },
    rms: Math.sqrt(residuals.reduce((sum, [miss]) => sum + miss ** 2, 0) / residuals.length),
    extrapolated: fit.points.every(({ x }) => x[0] < first + length / 3),
    resolution: leading ? { energy: leadOf(leading).energyKev[0], fwhm: widthOf(leading) } : null,
    points,
    not_seen: fit.notSeen?.lines ?? [],
    nuclides_not_seen: fit.notSeen?.nuclides ?? [],
  };
}
