// The errors that a peak fit reports: those of its own curvature, of a separate background, of a misfit and of rival shapes.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { misfitOf } from './likelihood.js';
import { scaledErrors, type Solution } from './minimise.js';
import type { FittedPeak } from './peak-options.js';
import type { Attempt, PeakProblem } from './peak-problem.js';
import { fittedPeaks } from './peak-results.js';
import { withBackgroundErrors } from './separate-background.js';

/** With the errors of a separate background, and those of a misfit. */
export function finalSolution({ separate }: PeakProblem, { problem, solution }: Attempt, misfit: boolean): Solution {
  const whole = separate ? withBackgroundErrors(problem, solution, separate.errors) : solution;
  return scaledErrors(whole, misfit ? misfitOf(solution) : 1);
}

export function finalPeaks(problem: PeakProblem, fit: Attempt, misfit: boolean): FittedPeak[] {
  const solution = finalSolution(problem, fit, misfit);
  if (solution === fit.solution && !fit.doubts) return fit.peaks;
  const variances = misfit ? misfitOf(fit.solution) : 1;
  return fittedPeaks(fit.layout, solution, fit.plan.options.shape).map((peak, index) => {
    const added = Math.max(0, peak.area[1] ** 2 / variances - at(fit.peaks, index).area[1] ** 2);
    const doubted = (name: 'area' | 'centroid' | 'fwhm'): Measured => [
      peak[name][0],
      peak[name][1] && Math.hypot(peak[name][1], fit.doubts?.[index]?.[name] ?? 0),
    ];
    return {
      ...peak,
      area: doubted('area'),
      centroid: doubted('centroid'),
      fwhm: doubted('fwhm'),
      areaBackgroundError: problem.separate && Math.sqrt(added),
    };
  });
}
