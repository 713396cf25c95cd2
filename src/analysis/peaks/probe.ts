// What one more term would gain a fit, without fitting again: the score test. It counts only the part of the term that
// the fit's own parameters cannot imitate, which is why an uncertain tail hides what might be taken for a peak.
import { weightAt } from '../fitting/likelihood.js';
import { dotProduct } from '../fitting/triangular.js';
import type { Multiplet } from './multiplet.js';
import { addFeature, type Feature } from './profile.js';
import { lineAt, NO_SHARES } from './shape.js';

export interface Gain {
  /** In standard deviations, with the sign of the amount. */
  significance: number;
  amount: number;
}

/** In FWHM: how far a trial peak is followed each way, and the distance between trials. */
const [TRIAL_REACH, TRIAL_SPACING] = [2, 0.25];

export class Probe {
  readonly rows: number;
  /** The model's derivatives and the residuals, both in standard deviations. */
  readonly slopes: Float64Array;
  readonly residuals: Float64Array;
  readonly weights: Float64Array;
  readonly #term: Float64Array;
  readonly #overlaps: number[];

  constructor(private readonly fit: Multiplet) {
    const { problem, solution } = fit;
    const rows = (this.rows = solution.values.length);
    const values = new Float64Array(rows);
    const parameters = new Float64Array(solution.parameters.map(([value]) => value));
    const slopes = (this.slopes = new Float64Array(rows * parameters.length));
    problem.model(parameters, values, slopes);
    this.weights = new Float64Array(rows);
    this.residuals = new Float64Array(rows);
    for (let row = 0; row < rows; row++) {
      const value = values[row] ?? 0;
      const weight = (this.weights[row] = weightAt(problem, row, value));
      this.residuals[row] = ((problem.observed[row] ?? 0) - value) * weight;
      for (let entry = row; entry < slopes.length; entry += rows) slopes[entry] = (slopes[entry] ?? 0) * weight;
    }
    this.#term = values;
    this.#overlaps = solution.parameters.map(() => 0);
  }

  /** Of one more term of the continuum. */
  power(degree: number): Gain {
    const length = this.fit.window.points;
    for (let point = 0; point < length; point++) this.#term[point] = ((2 * point + 1) / length - 1) ** degree;
    return this.#gain(0, length);
  }

  /** The likeliest place between these for one more line or edge. */
  best(kind: 'line' | 'edge', from: number, to: number): (Gain & { feature: Feature }) | undefined {
    const { shape, first, points, bin } = this.fit.window;
    const usual = lineAt(shape, (from + to) / 2, 1);
    const trial = kind === 'line' ? usual : { ...usual, kind, fwhm: 1.5 * usual.fwhm, shares: NO_SHARES };
    let best: (Gain & { feature: Feature }) | undefined;
    for (let position = from; position <= to; position += trial.fwhm * TRIAL_SPACING * (kind === 'line' ? 1 : 2)) {
      const reach = TRIAL_REACH * trial.fwhm;
      const start = kind === 'line' ? Math.max(0, Math.floor((position - reach - first) / bin)) : 0;
      const count = Math.min(points, Math.ceil((position + reach - first) / bin)) - start;
      trial.position = position;
      addFeature(trial, { first: first + start * bin, points: count, bin }, this.#term.fill(0));
      const { significance, amount } = this.#gain(start, count);
      const size = kind === 'line' ? significance : Math.abs(significance);
      if (size > (best?.significance ?? 0)) best = { significance: size, amount, feature: { ...trial, area: amount } };
    }
    return best;
  }

  #gain(start: number, count: number): Gain {
    const [term, overlaps] = [this.#term, this.#overlaps];
    const { window, solution } = this.fit;
    for (let point = 0; point < count; point++) {
      term[point] = (term[point] ?? 0) * (this.weights[start + point] ?? 0) * (window.scales[start + point] ?? 0);
    }
    const whole = dotProduct(term, 0, term, 0, count);
    let own = whole;
    for (let number = 0; number < overlaps.length; number++) {
      const overlap = (overlaps[number] = dotProduct(term, 0, this.slopes, number * this.rows + start, count));
      const row = solution.covariance[number] ?? [];
      let sum = (overlap * (row[number] ?? 0)) / 2;
      for (let other = 0; other < number; other++) sum += (row[other] ?? 0) * (overlaps[other] ?? 0);
      own -= 2 * overlap * sum;
    }
    // The fit stopped a little short of its minimum, which would pass for a gain where almost all can be imitated.
    if (!(own > 1e-3 * whole)) return { significance: 0, amount: 0 };
    const pull = dotProduct(term, 0, this.residuals, start, count) - this.#slack();
    return { significance: pull / Math.sqrt(own), amount: pull / own };
  }

  #remaining: number[] | undefined;

  /** The part of the last term's pull that the fit's remaining step would take up. */
  #slack(): number {
    if (!this.#remaining) {
      const { covariance } = this.fit.solution;
      const pulls = covariance.map((_, number) =>
        dotProduct(this.slopes, number * this.rows, this.residuals, 0, this.rows),
      );
      this.#remaining = covariance.map((row) =>
        row.reduce((sum, entry, other) => sum + entry * (pulls[other] ?? 0), 0),
      );
    }
    return this.#remaining.reduce((sum, step, number) => sum + step * (this.#overlaps[number] ?? 0), 0);
  }
}
