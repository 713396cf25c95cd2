// One fit of peaks whose number and shape are known.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { areaTies } from './area-ratios.js';
import { backgroundModel, guessBackground, originOf } from './background.js';
import { withPriors } from './likelihood.js';
import { minimise, type Model, type Problem, type Solution } from './minimise.js';
import { guessPeaks } from './peak-guess.js';
import { type Guess, type Layout, layOut, type Plan, valuesFrom } from './peak-layout.js';
import { constraintOf, type FittedPeak } from './peak-options.js';
import { addPeak, HEIGHT, type PeakValues, POSITION, widthOf } from './peak-parameters.js';
import { fittedPeaks } from './peak-results.js';
import type { Points } from './points.js';
import { ScoreTest } from './score-test.js';
import type { SeparateBackground } from './separate-background.js';
import { shapePriors } from './shape-priors.js';

export interface Attempt {
  plan: Plan;
  layout: Layout;
  problem: Problem;
  solution: Solution;
  /** Each peak's parameters, and the same with errors. Both have the plan's extras. */
  values: PeakValues[];
  peaks: FittedPeak[];
  /** What the choice of the shape adds to each peak's errors, in quadrature. */
  doubts?: Record<'area' | 'centroid' | 'fwhm', number>[];
  /** Made when it is first needed. */
  scoreTest?: ScoreTest;
}

export const scoreTestOf = (fit: Attempt): ScoreTest => (fit.scoreTest ??= new ScoreTest(fit.problem, fit.solution));

/** A chi-squared per degree of freedom above which the fit may have stopped in the wrong valley. */
const SUSPECT_CHI2 = 4;

export const tallestOf = ({ values }: Attempt): PeakValues =>
  values.reduce((tallest, each) => (at(each, HEIGHT) > at(tallest, HEIGHT) ? each : tallest));

/** For choosing between shared widths and free ones: chi-squared, and a price for each parameter. */
export const burdenOf = (fit: Attempt | undefined): number =>
  fit ? fit.solution.cost + 6 * fit.layout.names.length : Infinity;

/** To go on from where a fit ended. */
export function guessFrom(attempt: Attempt): Guess {
  const [{ values }, fwhm] = [attempt, widthOf(tallestOf(attempt))];
  const each = (parameter: number): number[] => values.map((peak) => at(peak, parameter));
  return { positions: each(POSITION), heights: each(HEIGHT), fwhm, lifetime: fwhm, earlier: values };
}

export class PeakProblem {
  constructor(
    readonly points: Points,
    readonly separate: SeparateBackground | null,
  ) {}

  /** With no positions, it is for the one peak that stands out most. */
  guess({ options, background }: Plan, positions: number[]): Guess {
    const { under } = this.separate ?? guessBackground(background, this.points);
    const net = this.points.observed.map((count, point) => count - (under[point] ?? 0));
    return guessPeaks(this.points.xs, net, positions, options.shape);
  }

  /** Tries other widths as well if the first gives a doubtful fit. */
  fit(plan: Plan, guess: Guess): Attempt {
    let best = this.attempt(plan, guess);
    const { names } = best.layout;
    if (constraintOf(plan.options.fwhm).value !== undefined || !names.some((name) => /fwhm/i.test(name))) return best;
    // The limits of a tail's length follow the width, so they are set again if that was badly guessed.
    const fitted = at(best.peaks, 0).fwhm[0] / guess.fwhm;
    const hasTail = names.some((name) => name.includes('Length'));
    if (hasTail && Math.abs(Math.log(fitted)) > 0.3 && !at(best.peaks, 0).trouble) {
      const again = this.attempt(plan, { ...guess, fwhm: guess.fwhm * fitted });
      if (again.solution.converged && again.solution.cost < best.solution.cost + 4) best = again;
    }
    for (const factor of [2.5, 0.5]) {
      const { solution, peaks } = best;
      if (solution.chi2 < SUSPECT_CHI2 * solution.dof && !peaks.some(({ trouble }) => trouble)) break;
      const other = this.attempt(plan, { ...guess, fwhm: guess.fwhm * factor });
      const margin = solution.converged ? 1 + solution.cost / solution.dof : -1;
      if (other.solution.converged && other.solution.cost < solution.cost - margin) best = other;
    }
    return best;
  }

  attempt(plan: Plan, guess: Guess): Attempt {
    const [{ points, separate }, { xs, grids }] = [this, this.points];
    const layout = layOut(plan, guess, separate ? [] : guessBackground(plan.background, points).start, xs);
    const { start, low, high, spreads } = layout;
    if (xs.length <= start.length) {
      throw new UserError(
        `${counted(xs.length, 'channel')} cannot determine ${start.length} parameters: widen the region`,
      );
    }
    const addBackground: Model = separate
      ? (_, values) => values.set(separate.under)
      : backgroundModel(plan.background, xs, originOf(xs));
    const priors = shapePriors(plan.terms, at(layout.peaks, guess.heights.indexOf(Math.max(...guess.heights))));
    const ties = areaTies(plan.options, layout.peaks, points);
    const model: Model = (parameters, values, slopes) => {
      addBackground(parameters, values, slopes);
      for (const slots of layout.peaks) addPeak(valuesFrom(slots, parameters), grids, values, slopes, slots.columns);
      ties.add(parameters, values, slopes);
      priors.add(parameters, values, slopes);
    };
    const { observed, errors, noise } = withPriors(points, ties.count + priors.count);
    const problem = { observed, errors, noise, model, start, low, high, spreads };
    const solution = minimise(problem);
    const fitted = solution.parameters.map(([value]) => value);
    const values = layout.peaks.map((slots) => valuesFrom(slots, fitted));
    return { plan, layout, problem, solution, values, peaks: fittedPeaks(layout, solution, plan.options.shape) };
  }
}
