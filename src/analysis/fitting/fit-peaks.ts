import { UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import type { Spectrum } from '../../spectra/items.js';
import { contains } from '../../spectra/spectrum.js';
import type { Survey } from '../peaks/survey.js';
import { BACKGROUND_TERMS, backgroundAt, BACKGROUNDS, originOf } from './background.js';
import { finalPeaks, finalSolution } from './final-errors.js';
import { isPoor } from './likelihood.js';
import { checkWidthSettings } from './lorentzian-settings.js';
import { adviceOn, covering, termsIn } from './misfit.js';
import { PeakFitting } from './peak-fitting.js';
import { type FitOptions, hasWings, MAX_PEAKS, type PeakFit, SHAPES } from './peak-options.js';
import { areaCovarianceOf } from './peak-results.js';
import { checkRegions, inOrder, spellRange } from './points.js';
import { TERM_RULES, type TermName } from './shape-terms.js';

const MAX_CHANNELS = 2 ** 14;

function check({ regions, shape = 'auto', background = 'linear', ratios }: FitOptions, positions: number[]): void {
  if (regions.length === 0) throw new UserError('A fit needs a region for its peaks');
  if (!SHAPES.includes(shape)) throw new UserError(`There is no shape ${shape}`);
  if (!BACKGROUNDS.includes(background)) throw new UserError(`There is no background ${background}`);
  if (shape.startsWith('decay') && background === 'exponential') {
    throw new UserError('A decay cannot be told from an exponential background: choose another background');
  }
  if (positions.length > MAX_PEAKS)
    throw new UserError(`A fit can have at most ${MAX_PEAKS} peaks, not ${positions.length}`);
  if (regions.reduce((sum, { first, last }) => sum + last - first + 1, 0) > MAX_CHANNELS) {
    throw new UserError(`A fit can cover ${MAX_CHANNELS} channels`);
  }
  if (ratios && (ratios.length > positions.length || ratios.some((ratio) => ratio !== null && !(ratio > 0))))
    throw new UserError('Each ratio of areas must be above zero, and belong to a peak that is given');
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
 * squares. Look at each peak's `trouble` before trusting its figures.
 */
export function fitPeaks(spectrum: Spectrum, options: FitOptions): PeakFit {
  return fitSurveyed(spectrum, options);
}

export const NOT_CONVERGED = 'The fit did not converge: try fewer peaks, other positions or a fixed width';

/** For each of some fits, its result or the reason that it has none. */
export function fitEach(spectrum: Spectrum, all: readonly FitOptions[], progress?: Progress): (PeakFit | string)[] {
  return all.map((options, index) => {
    progress?.(`Fit ${index + 1} of ${all.length}`);
    try {
      const fit = fitPeaks(spectrum, options);
      return fit.converged ? fit : NOT_CONVERGED;
    } catch (error) {
      if (error instanceof UserError) return error.message;
      throw error;
    }
  });
}

/** Many fits of one spectrum can share a survey of it. */
export function fitSurveyed(spectrum: Spectrum, options: FitOptions, survey?: Survey): PeakFit {
  const { regions, shape = 'auto', backgroundRegions = [], misfit = true } = options;
  const positions = (options.peaks ?? []).map((peak) => (typeof peak === 'number' ? peak : peak.at));
  checkRegions(spectrum, [...regions, ...backgroundRegions]);
  check(options, positions);
  checkWidthSettings(options);
  const { problem, fit, better } = new PeakFitting(spectrum, options, survey).run(positions);
  const [{ points, separate }, solution] = [problem, finalSolution(problem, fit, misfit)];
  const { converged, chi2, dof, cost, covariance, parameters, values } = solution;
  const peaks = [...finalPeaks(problem, fit, misfit)];
  const otherPeaks = peaks.splice(peaks.length - fit.plan.extras - (options.backgroundPeaks ?? 0));
  const [kind, terms] = [fit.plan.background, termsIn(fit)];
  const coefficients = parameters.slice(0, BACKGROUND_TERMS[kind]);
  const isJoint = !separate && backgroundRegions.length > 0 && kind !== 'none';
  const inRegions = (all: number[]): number[] =>
    isJoint ? all.filter((_, point) => regions.some((region) => contains(region, points.xs[point] ?? NaN))) : all;
  const channels = inRegions(points.xs);
  const background = separate?.pieces.map(({ regions: own, origin, solution: piece }) => {
    return { regions: own, origin, coefficients: piece.parameters, chi2: piece.chi2, dof: piece.dof };
  }) ?? [
    { regions: inOrder(isJoint ? backgroundRegions : regions), origin: originOf(points.xs), coefficients, chi2, dof },
  ];
  const has = (...names: TermName[]): boolean => names.some((name) => terms.includes(name));
  const tailed = has('highSkew', 'shelf') ? 'tails' : has('skew', 'longSkew') ? 'skew' : 'gauss';
  const chosen = hasWings(fit.plan.options.shape) ? fit.plan.options.shape : tailed;
  return {
    converged,
    peaks: better ? covering(peaks, better) : peaks,
    otherPeaks,
    shape: shape === 'auto' ? chosen : shape,
    terms: shape.startsWith('decay') ? [] : terms.map((name) => TERM_RULES[name].words),
    backgroundKind: kind,
    advice: better || (misfit && isPoor(fit.solution)) ? adviceOn(fit, better) : null,
    chi2,
    dof,
    cost,
    background,
    parameterNames: fit.layout.names,
    covariance,
    areaCovariance: areaCovarianceOf(fit.layout.peaks.slice(0, peaks.length), solution),
    channels,
    fitted: inRegions(values.slice(0, points.xs.length)),
    continuum: separate?.under ?? backgroundAt(kind, background[0] ?? { origin: 0, coefficients }, channels),
  };
}
