// What one more term would gain a fit, without fitting again: the score test. It counts only the part of the term that
// the fit's own parameters cannot imitate, which is why an uncertain tail hides what might be taken for a peak.
import { weightAt } from './likelihood.js';
import type { Problem, Solution } from './minimise.js';
import { dotProduct } from './triangular.js';

export interface Gain {
  /** In standard deviations, with the sign of the amount. */
  significance: number;
  amount: number;
}

export class ScoreTest {
  readonly rows: number;
  /** The model's derivatives and the residuals, both in standard deviations. */
  readonly slopes: Float64Array;
  readonly residuals: Float64Array;
  readonly weights: Float64Array;
  /** The term to be tested is written here. */
  readonly term: Float64Array;
  /** The least part of a term that has to be its own. */
  protected leastOwn = 1e-7;
  readonly #overlaps: number[];
  readonly #covariance: number[][];
  #remaining: number[] | undefined;

  constructor(problem: Problem, solution: Solution) {
    const rows = (this.rows = solution.values.length);
    const count = solution.parameters.length;
    // One buffer serves them all, as making a typed array costs more than filling it.
    const store = new Float64Array(rows * (count + 3) + count);
    const part = (from: number, to: number): Float64Array => store.subarray(from * rows, to * rows);
    [this.term, this.weights, this.residuals, this.slopes] = [part(0, 1), part(1, 2), part(2, 3), part(3, 3 + count)];
    const { slopes, term: values } = this;
    const parameters = store.subarray(rows * (count + 3));
    solution.parameters.forEach(([value], index) => (parameters[index] = value));
    problem.model(parameters, values, slopes);
    for (let row = 0; row < rows; row++) {
      const value = values[row] ?? 0;
      const weight = (this.weights[row] = weightAt(problem, row, value));
      this.residuals[row] = ((problem.observed[row] ?? 0) - value) * weight;
      for (let entry = row; entry < slopes.length; entry += rows) slopes[entry] = (slopes[entry] ?? 0) * weight;
    }
    this.#overlaps = solution.parameters.map(() => 0);
    this.#covariance = solution.covariance;
  }

  /** Of the first `count` values of `term`, which belong to the points from `start` on. They are used up. */
  gain(start = 0, count = this.rows): Gain {
    const [term, overlaps] = [this.term, this.#overlaps];
    for (let point = 0; point < count; point++) term[point] = (term[point] ?? 0) * (this.weights[start + point] ?? 0);
    const whole = dotProduct(term, 0, term, 0, count);
    let own = whole;
    for (let number = 0; number < overlaps.length; number++) {
      const overlap = (overlaps[number] = dotProduct(term, 0, this.slopes, number * this.rows + start, count));
      const row = this.#covariance[number] ?? [];
      let sum = (overlap * (row[number] ?? 0)) / 2;
      for (let other = 0; other < number; other++) sum += (row[other] ?? 0) * (overlaps[other] ?? 0);
      own -= 2 * overlap * sum;
    }
    // The fit stopped a little short of its minimum, which would pass for a gain where almost all can be imitated.
    if (!(own > this.leastOwn * whole)) return { significance: 0, amount: 0 };
    const pull = dotProduct(term, 0, this.residuals, start, count) - this.#slack();
    return { significance: pull / Math.sqrt(own), amount: pull / own };
  }

  /** How far each parameter would move if these were added to the data. */
  shiftsFor(change: readonly number[]): number[] {
    const { term, weights, slopes, rows } = this;
    term.forEach((_, row) => (term[row] = (change[row] ?? 0) * (weights[row] ?? 0)));
    return this.#timesCovariance(this.#overlaps.map((_, number) => dotProduct(term, 0, slopes, number * rows, rows)));
  }

  #timesCovariance(pulls: readonly number[]): number[] {
    return this.#covariance.map((row) => row.reduce((sum, entry, other) => sum + entry * (pulls[other] ?? 0), 0));
  }

  /** The part of the last term's pull that the fit's remaining step would take up. */
  #slack(): number {
    this.#remaining ??= this.#timesCovariance(
      this.#overlaps.map((_, number) => dotProduct(this.slopes, number * this.rows, this.residuals, 0, this.rows)),
    );
    return this.#remaining.reduce((sum, step, number) => sum + step * (this.#overlaps[number] ?? 0), 0);
  }
}
