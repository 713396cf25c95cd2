// Levenberg-Marquardt with bounds, for least squares and the Poisson likelihood.
import { clamp } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { costOf, type Observations, residualAt, weightAt } from './likelihood.js';
import { Linearised } from './linearised.js';
import { Scratch } from './scratch.js';

/** Fills `values`, and `slopes[parameter * points + point]` if they are wanted. Both come filled with zeros. */
export type Model = (parameters: Float64Array, values: Float64Array, slopes: Float64Array | null) => void;

export interface Problem extends Observations {
  model: Model;
  start: readonly number[];
  low?: readonly number[];
  high?: readonly number[];
  /** Standard deviations that bounds alone imply. They limit the errors, and do not pull the fit. */
  spreads?: readonly number[];
}

export interface Tuning {
  /** It stops when the minimum is this many standard errors away. */
  tolerance?: number;
  mostSteps?: number;
  firstDamping?: number;
  /** Follows curved valleys by geodesic acceleration, at the price of one more evaluation a step. */
  geodesic?: boolean;
}

export interface Solution {
  converged: boolean;
  /** A parameter that the data do not determine has an infinite error. */
  parameters: Measured[];
  /** Scaled by the residual variance only if the points had no errors. */
  covariance: number[][];
  atBound: boolean[];
  /** The model at each point. */
  values: number[];
  /** What was minimised: chi-squared, or the Poisson deviance. Infinity if the model fails at the start. */
  cost: number;
  /** For counts, Pearson's with variances of max(fit, 1). */
  chi2: number;
  dof: number;
  steps: number;
}

const MAX_DAMPING = 1e18;
const PROBE = 0.1;
const MAX_BEND = 0.2;

/** The same solution with another error matrix. */
export function withCovariance(solution: Solution, covariance: number[][]): Solution {
  const parameters = solution.parameters.map(([value, error], index): Measured => [
    value,
    error < Infinity ? Math.sqrt(covariance[index]?.[index] ?? 0) : error,
  ]);
  return { ...solution, covariance, parameters };
}

export function scaledErrors(solution: Solution, variances: number): Solution {
  if (variances === 1) return solution;
  return withCovariance(
    solution,
    solution.covariance.map((row) => row.map((entry) => entry * variances)),
  );
}

export function minimise(problem: Problem, tuning: Tuning = {}): Solution {
  return Scratch.lend((scratch) => new Descent(problem, tuning, scratch).run());
}

class Descent {
  readonly #linear: Linearised;
  readonly #low: Float64Array;
  readonly #high: Float64Array;
  readonly #step: Float64Array;
  readonly #bend: Float64Array;
  readonly #dof: number;
  #here: Float64Array;
  #trial: Float64Array;
  #values: Float64Array;
  #trialValues: Float64Array;
  #cost = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly tuning: Tuning,
    scratch: Scratch,
  ) {
    const [points, count] = [problem.observed.length, problem.start.length];
    this.#dof = points - count;
    this.#linear = new Linearised(points, count, tuning.geodesic ?? false, scratch);
    [this.#low, this.#high] = [scratch.zeros(count), scratch.zeros(count)];
    [this.#step, this.#bend] = [scratch.zeros(count), scratch.zeros(count)];
    [this.#here, this.#trial] = [scratch.zeros(count), scratch.zeros(count)];
    [this.#values, this.#trialValues] = [scratch.zeros(points), scratch.zeros(points)];
    problem.start.forEach((start, index) => {
      this.#low[index] = problem.low?.[index] ?? -Infinity;
      this.#high[index] = problem.high?.[index] ?? Infinity;
      this.#here[index] = start;
    });
  }

  run(): Solution {
    const { tolerance = 1e-3, mostSteps = 300, firstDamping = 1e-4, geodesic = false } = this.tuning;
    if (!this.#accept(this.#costAfter(0, true))) return this.#solution(false, 0);
    let [damping, growth] = [firstDamping, 2];
    for (let steps = 0; steps < mostSteps; steps++) {
      const variance = this.#variance();
      const enough = tolerance ** 2 * variance;
      const promised = this.#promise(damping, this.#step);
      if (promised <= enough && this.#promise(0, this.#bend) <= enough) return this.#solution(true, steps);
      if (!(damping < MAX_DAMPING && promised > 1e-17 * this.#cost)) {
        // No step helps. That is the minimum if all that is left to gain is slight, or is rounding.
        const left = this.#promise(0, this.#bend);
        return this.#solution(left <= 0.01 * variance + this.#rounding(), steps);
      }
      const cost = geodesic && !this.#bendStep(damping) ? Infinity : this.#costAfter(1, true);
      const gain = (this.#cost - cost) / promised;
      if (gain > 1e-4) {
        if (!this.#accept(cost)) return this.#solution(false, steps);
        [damping, growth] = [Math.max(1e-30, damping * Math.max(0.2, 1 - (2 * gain - 1) ** 3)), 2];
      } else {
        [damping, growth] = [damping * growth, growth * 2];
      }
    }
    return this.#solution(this.#promise(0, this.#bend) <= 0.01 * this.#variance(), mostSteps);
  }

  /** The rise in cost that one standard error makes. */
  #variance(): number {
    const reduced = this.#cost / Math.max(1, this.#dof);
    return this.problem.errors === 'counting' || this.problem.noise ? 1 : reduced;
  }

  #rounding(): number {
    const size = (sum: number, value: number, point: number): number =>
      sum + (value * weightAt(this.problem, point, value)) ** 2;
    return 1e-26 * this.#values.reduce(size, 0);
  }

  #promise(damping: number, step: Float64Array): number {
    return this.#linear.step(damping, this.#here, this.#low, this.#high, step);
  }

  /** The slopes are taken along with the values, as most steps are accepted. */
  #costAfter(part: number, withSlopes: boolean): number {
    const trial = this.#trial;
    for (let index = 0; index < trial.length; index++) {
      const [low, high] = [this.#low[index] ?? 0, this.#high[index] ?? 0];
      const [from, move] = [this.#here[index] ?? 0, part * (this.#step[index] ?? 0)];
      // A step that was cut short at a bound must end exactly on it.
      const bound = move > 0 ? high : low;
      trial[index] = Math.abs(from + move - bound) < 1e-12 * Math.abs(move) ? bound : clamp(from + move, low, high);
    }
    this.problem.model(trial, this.#trialValues.fill(0), withSlopes ? this.#linear.slopes.fill(0) : null);
    return costOf(this.problem, this.#trialValues);
  }

  #accept(cost: number): boolean {
    [this.#here, this.#trial] = [this.#trial, this.#here];
    [this.#values, this.#trialValues] = [this.#trialValues, this.#values];
    const usable = Number.isFinite(cost) && this.#linear.reduce(this.problem, this.#values);
    this.#cost = usable ? cost : Infinity;
    return usable;
  }

  /** False if the model curves too much over the step for it to be trusted. */
  #bendStep(damping: number): boolean {
    const [step, bend, changes] = [this.#step, this.#bend, this.#trialValues];
    const before = this.#cost;
    this.#costAfter(PROBE, false);
    changes.forEach((value, point) => (changes[point] = value - (this.#values[point] ?? 0)));
    this.#linear.bend(damping, step, PROBE, changes, bend);
    const length = (move: Float64Array): number =>
      Math.hypot(...move.map((each, index) => each * (this.#linear.scales[index] ?? 0)));
    // Over a very short step the difference is only rounding.
    if (length(step) ** 2 < 1e-6 * before + 1e6 * this.#rounding()) return true;
    if (!(length(bend) <= MAX_BEND * length(step))) return false;
    step.forEach((each, index) => (step[index] = each + (bend[index] ?? 0)));
    return true;
  }

  #solution(converged: boolean, steps: number): Solution {
    const { problem } = this;
    const [cost, dof, here] = [this.#cost, this.#dof, this.#here];
    const { covariance: unscaled, singular } = this.#linear.covariance(problem.spreads);
    const covariance = problem.errors ? unscaled : unscaled.map((row) => row.map((entry) => (entry * cost) / dof));
    const parameters = covariance.map((row, index): Measured => {
      const error = Math.sqrt(row[index] ?? 0);
      return [here[index] ?? 0, singular[index] || !Number.isFinite(cost + error) ? Infinity : error];
    });
    const atBound = parameters.map(([value], index) => value === this.#low[index] || value === this.#high[index]);
    const values: number[] = [];
    let chi2 = 0;
    for (let point = 0; point < this.#values.length; point++) {
      values.push(this.#values[point] ?? 0);
      chi2 += residualAt(problem, point, this.#values[point] ?? 0) ** 2;
    }
    return { converged, parameters, covariance, atBound, values, cost, chi2, dof, steps };
  }
}
