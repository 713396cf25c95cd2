import { UserError } from '../../common/errors.js';
import type { Spectrum } from '../../spectra/items.js';
import { BACKGROUND_TERMS, backgroundAt, BACKGROUNDS, originOf } from './background.js';
import { type FitOptions, MAX_PEAKS, type PeakFit, SHAPES } from './peak-options.js';
import { PeakProblem } from './peak-problem.js';
import { searchForPeaks } from './peak-search.js';
import { checkRegions, inOrder, pointsIn, spellRange } from './points.js';
import { separateBackground } from './separate-background.js';

const MAX_CHANNELS = 2 ** 14;

function check({ regions, shape = 'gauss', background = 'linear' }: FitOptions, positions: number[]): void {
  if (regions.length === 0) throw new UserError('A fit needs a region for its peaks');
  if (!SHAPES.includes(shape)) throw new UserError(`There is no shape ${shape}`);
  if (!BACKGROUNDS.includes(background)) throw new UserError(`There is no background ${background}`);
  if (shape.startsWith('decay') && background === 'exponential') {
    throw new UserError('A decay cannot be told from an exponential background: choose another background');
  }
  if (positions.length > MAX_PEAKS) throw new UserError(`A fit can have ${MAX_PEAKS} peaks, not ${positions.length}`);
  if (regions.reduce((sum, { first, last }) => sum + last - first + 1, 0) > MAX_CHANNELS) {
    throw new UserError(`A fit can cover ${MAX_CHANNELS} channels`);
  }
  positions.forEach((position, index) => {
    const where = (): number => Number(position.toFixed(2));
    if (!regions.some(({ first, last }) => position >= first - 0.5 && position <= last + 0.5)) {
      throw new UserError(`The peak at channel ${where()} is outside ${regions.map(spellRange).join(', ')}`);
    }
    if (positions.indexOf(position) < index) throw new UserError(`The peak at channel ${where()} is given twice`);
  });
}

/**
 * Fits peaks and a background, by the Poisson likelihood if the spectrum has counting errors and otherwise by least
 * squares. Errors are not scaled by chi-squared. Look at each peak's `trouble` before trusting its figures.
 */
export function fitPeaks(spectrum: Spectrum, options: FitOptions): PeakFit {
  const { regions, background: kind = 'linear', backgroundRegions = [] } = options;
  const positions = (options.peaks ?? []).map((peak) => (typeof peak === 'number' ? peak : peak.at));
  checkRegions(spectrum, [...regions, ...backgroundRegions]);
  check(options, positions);
  const points = pointsIn(spectrum, regions);
  const isSeparate = backgroundRegions.length > 0 && kind !== 'none';
  const separate = isSeparate ? separateBackground(spectrum, kind, regions, backgroundRegions) : null;
  const problem = new PeakProblem(points, kind, separate);
  const guess = positions.length > 0 ? problem.guess(options, positions) : searchForPeaks(problem, options);
  const attempt = problem.fit(options, guess);
  const { layout, solution, peaks } = attempt;
  const { converged, chi2, dof, cost, covariance, parameters, values: fitted } = solution;
  if (separate) {
    const errors = problem.backgroundErrors(attempt, separate);
    peaks.forEach((peak, index) => (peak.areaBackgroundError = errors[index] ?? null));
  }
  const coefficients = parameters.slice(0, BACKGROUND_TERMS[kind]);
  const background = separate?.pieces.map(({ regions: own, origin, solution: piece }) => {
    return { regions: own, origin, coefficients: piece.parameters, chi2: piece.chi2, dof: piece.dof };
  }) ?? [{ regions: inOrder(regions), origin: originOf(points.xs), coefficients, chi2, dof }];
  const continuum = separate?.under ?? backgroundAt(kind, background[0] ?? { origin: 0, coefficients }, points.xs);
  const parameterNames = layout.names;
  return {
    converged,
    peaks,
    chi2,
    dof,
    cost,
    background,
    parameterNames,
    covariance,
    channels: points.xs,
    fitted,
    continuum,
  };
}
