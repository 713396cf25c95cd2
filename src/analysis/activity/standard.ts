// An efficiency from the spectrum of a certified source.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import type { Progress } from '../../common/task.js';
import { counted, listed } from '../../common/words.js';
import { efficiencyAt } from '../../spectra/efficiency.js';
import type { Efficiency, Standard } from '../../spectra/items.js';
import type { Point } from '../calibration/points.js';
import { summingPrior } from './curve-prior.js';
import { AreaModel, xRayEfficiencies } from './expected-counts.js';
import { type Measurement, netAreas } from './measurement.js';
import { diagonal, shiftsOf } from './prior-fit.js';
import { lowestKevOf, responseOf, USUAL_SUMMING } from './response.js';
import { fitStandard, type StandardFit, type StandardProblem, SUMMING_PARAMETERS } from './standard-fit.js';
import { type Certified, emissionsIn, linePoints, type StandardPoint, sumPoints } from './standard-points.js';

export interface StandardRequest extends Measurement {
  sources: Certified[];
  peakToTotal: Point[];
  /** Undefined corrects it if the data allow. */
  summing: boolean | undefined;
  scatter: number;
  keepOutliers: boolean;
}

export interface CertifiedPoint extends Point {
  nuclide: string;
  /** The area that the line has, over what it would have with no summing. `y` is corrected by it. */
  summing: number;
  isOutlier: boolean;
}

export interface StandardCurve extends Pick<Standard, 'summing' | 'xRays'> {
  efficiency: Efficiency;
  points: CertifiedPoint[];
  /** Lines that should have shown, and did not. */
  missing: { nuclide: string; kev: number }[];
  chi2: number;
  dof: number;
}

/** The data fix the total efficiency if they halve its error. */
const isSummingKnown = (variance: number): boolean => variance < (at(USUAL_SUMMING.spreads, 0) / 2) ** 2;
/** In standard deviations, above this energy. A softer line may have been absorbed. */
const CONSPICUOUS = { sigmas: 12, kev: 100 };
const MAX_DISPERSION = 9;

function withSumming(problem: StandardProblem, request: StandardRequest): StandardFit | undefined {
  const prior = summingPrior(request.peakToTotal);
  const fit = fitStandard({ ...problem, summing: prior });
  if (!isSummingKnown(at(at(fit.covariance, 0), 0)) && request.summing !== true) return undefined;
  const [total = 0, power = 1, together = 0] = fit.conditions.summing;
  if (total >= 0) return fit;
  // Chance has made the summing of a detector that has none negative.
  return fitStandard({
    ...problem,
    summing: { values: [0, power, Math.max(0, together)], covariance: diagonal([1e-3, 0, 1e-3]) },
  });
}

function conspicuous(
  unseen: readonly StandardPoint[],
  fit: StandardFit,
  sources: readonly Certified[],
): StandardPoint[] {
  const expected = new AreaModel(unseen.map(({ area }) => area)).sumsOf(
    emissionsIn(sources, responseOf(fit.conditions)).flat(),
  );
  return unseen.filter(({ area: { kev, area, varianceAt } }, index) => {
    const counts = at(expected, index);
    return kev > CONSPICUOUS.kev && counts > CONSPICUOUS.sigmas * Math.sqrt(varianceAt(0) + 5) && area < counts / 3;
  });
}

function checkAgreement({ points, missing, chi2, dof }: StandardCurve, name: string, keepOutliers: boolean): void {
  const advice = `Check the nuclides and their activities, the dates, and the calibration of ${name}`;
  const bad = points.filter(({ isOutlier }) => isOutlier).length;
  if (2 * missing.length > points.length) {
    const lines = missing.slice(0, 3).map(({ nuclide, kev }) => `${nuclide} at ${kev.toFixed(1)} keV`);
    throw new UserError(
      `${name} lacks ${counted(missing.length, 'strong line')} of the standard, such as ${listed(lines, 'and')}. ${advice}`,
    );
  }
  if (!keepOutliers && (2 * bad > points.length || chi2 > MAX_DISPERSION * Math.max(2, dof)))
    throw new UserError(`The lines of ${name} do not lie on one curve. ${advice}`);
  const high = points.find(({ y, isOutlier }) => y[0] > 1 && !isOutlier);
  if (high)
    throw new UserError(
      `${name} has more counts at ${high.x[0].toFixed(1)} keV than the standard emitted. Check the unit of its activities, the dates and the live time`,
    );
}

export function efficiencyFromStandard(request: StandardRequest, progress: Progress): StandardCurve {
  const { sources, scatter, keepOutliers, name } = request;
  const { measured, areasAt } = netAreas(request, 'core', progress);
  progress('Fitting the efficiency');
  const { seen, unseen } = linePoints(areasAt, sources);
  if (seen.length < 2)
    throw new UserError(
      `${name} shows ${counted(seen.length, 'line')} of the standard, and a curve needs two. Check the nuclides and the calibration`,
    );
  const rough = fitStandard({ sources, points: seen, summing: null, lowPoints: [], scatter: 0.15, keepOutliers: true });
  const usual = { ...rough.conditions, summing: USUAL_SUMMING.means };
  const sums =
    request.summing === false ? [] : sumPoints(areasAt, sources, responseOf(usual), lowestKevOf(usual.efficiency));
  const fitted = (near: StandardFit, lowPoints: number[][]): StandardFit & { isSummed: boolean } => {
    const problem = { sources, points: seen, summing: null, lowPoints, scatter, keepOutliers, near };
    const summed =
      request.summing === false ? undefined : withSumming({ ...problem, points: [...seen, ...sums] }, request);
    return { ...(summed ?? fitStandard(problem)), isSummed: summed !== undefined };
  };
  // The X-rays are themselves thinned by summing, so their efficiencies follow from a first fit.
  const early = fitted(rough, xRayEfficiencies(measured, sources, rough.conditions));
  const xRays = xRayEfficiencies(measured, sources, early.conditions);
  const fit = fitted(early, xRays);

  const { efficiency, summing: parameters } = fit.conditions;
  const covariance = fit.covariance.slice(SUMMING_PARAMETERS).map((row) => row.slice(SUMMING_PARAMETERS));
  const points = seen.map((point, index): CertifiedPoint => {
    const { counts, unsummed, error } = at(fit.expected, index);
    const value = ((efficiencyAt(efficiency, point.emission.kev)?.[0] ?? NaN) * point.area.area) / counts;
    const y: Measured = [value, value * Math.hypot(error, at(sources, point.source).ownError)];
    const nuclide = at(sources, point.source).emitter.name;
    return { nuclide, x: [point.emission.kev, 0], y, summing: counts / unsummed, isOutlier: fit.outliers.has(point) };
  });
  const curve = {
    ...{ efficiency: { ...efficiency, covariance }, xRays, points, chi2: fit.chi2, dof: fit.dof },
    summing: fit.isSummed
      ? { parameters: [...parameters], shifts: shiftsOf(fit.covariance, SUMMING_PARAMETERS) }
      : null,
    missing: conspicuous(unseen, fit, sources).map(({ source, emission: { kev } }) => ({
      nuclide: at(sources, source).emitter.name,
      kev,
    })),
  };
  checkAgreement(curve, name, keepOutliers);
  return curve;
}
