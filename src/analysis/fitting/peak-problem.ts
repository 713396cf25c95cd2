// One fit of peaks whose number is known.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { type Background, backgroundModel, guessBackground, originOf } from './background.js';
import { weightAt } from './likelihood.js';
import { minimise, type Model, type Solution } from './minimise.js';
import { guessPeaks } from './peak-guess.js';
import { constraintOf, type Guess, type Layout, layOut, shapeFrom } from './peak-layout.js';
import type { FitOptions, FittedPeak } from './peak-options.js';
import { fittedPeak } from './peak-results.js';
import { addPeak, momentsOf } from './peak-shape.js';
import type { Points } from './points.js';
import type { SeparateBackground } from './separate-background.js';

export interface Attempt {
  layout: Layout;
  model: Model;
  solution: Solution;
  peaks: FittedPeak[];
}

/** A chi-squared per degree of freedom above which the fit may have stopped in the wrong valley. */
const SUSPECT_CHI2 = 4;

export class PeakProblem {
  /** The counts above a rough background. */
  readonly net: number[];
  /** Adds the background alone. */
  readonly addBackground: Model;
  readonly #backgroundStart: number[];

  constructor(
    readonly points: Points,
    kind: Background,
    readonly separate: SeparateBackground | null,
  ) {
    const { start, under } = separate ? { start: [], under: separate.under } : guessBackground(kind, points);
    this.net = points.observed.map((count, point) => count - (under[point] ?? 0));
    this.#backgroundStart = start;
    this.addBackground = separate
      ? (_, values) => values.set(under)
      : backgroundModel(kind, points.xs, originOf(points.xs));
  }

  guess({ shape = 'gauss' }: FitOptions, positions: number[]): Guess {
    return guessPeaks(this.points.xs, this.net, positions, shape);
  }

  /** Tries other widths as well if the first gives a doubtful fit. */
  fit(options: FitOptions, guess: Guess): Attempt {
    let best = this.attempt(options, guess);
    if (constraintOf(options.fwhm).value !== undefined || !best.layout.names.some((name) => name.startsWith('fwhm'))) {
      return best;
    }
    // The limits of a tail's length follow the width, so they are set again if that was badly guessed.
    const fitted = at(best.peaks, 0).fwhm[0] / guess.fwhm;
    const hasTail = best.layout.names.some((name) => name.includes('Length'));
    if (hasTail && Math.abs(Math.log(fitted)) > 0.3 && !at(best.peaks, 0).trouble) {
      const again = this.attempt(options, { ...guess, fwhm: guess.fwhm * fitted });
      if (again.solution.converged && again.solution.cost < best.solution.cost + 4) best = again;
    }
    for (const factor of [2.5, 0.5]) {
      const { solution, peaks } = best;
      if (solution.chi2 < SUSPECT_CHI2 * solution.dof && !peaks.some(({ trouble }) => trouble)) break;
      const other = this.attempt(options, { ...guess, fwhm: guess.fwhm * factor });
      const margin = solution.converged ? 1 + solution.cost / solution.dof : -1;
      if (other.solution.converged && other.solution.cost < solution.cost - margin) best = other;
    }
    return best;
  }

  attempt(options: FitOptions, guess: Guess): Attempt {
    const { xs, observed, errors } = this.points;
    const layout = layOut(options, guess, this.#backgroundStart, xs);
    const { start, low, high, spreads } = layout;
    if (xs.length <= start.length) {
      throw new UserError(`${counted(xs.length, 'channel')} cannot fix ${start.length} parameters: widen the region`);
    }
    const model: Model = (parameters, values, slopes) => {
      this.addBackground(parameters, values, slopes);
      for (const slots of layout.peaks) addPeak(shapeFrom(slots, parameters), xs, values, slopes, slots.columns);
    };
    const solution = minimise({ model, observed, errors, start, low, high, spreads });
    const isDecay = options.shape?.startsWith('decay') ?? false;
    return { layout, model, solution, peaks: layout.peaks.map((slots) => fittedPeak(slots, solution, isDecay)) };
  }

  /** For each peak, the error that its area has from a separate background. It is linear in each channel's counts. */
  backgroundErrors({ layout, model, solution }: Attempt, separate: SeparateBackground): number[] {
    const { length } = this.points.xs;
    const parameters = Float64Array.from(solution.parameters, ([value]) => value);
    const slopes = new Float64Array(length * parameters.length);
    model(parameters, new Float64Array(length), slopes);
    return layout.peaks.map((slots) => {
      const { area } = momentsOf(shapeFrom(slots, parameters));
      const pulls = solution.covariance.map((row) =>
        slots.columns.reduce((sum, column, index) => sum + (row[column] ?? 0) * at(area.slopes, index), 0),
      );
      const weights = solution.values.map((mean, point) => {
        const pull = pulls.reduce((sum, each, column) => sum + each * at(slopes, column * length + point), 0);
        return pull * weightAt(this.points, point, mean) ** 2;
      });
      return Math.sqrt(separate.varianceOfSum(weights));
    });
  }
}
