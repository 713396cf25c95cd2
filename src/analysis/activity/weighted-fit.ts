// The activities that best explain a set of areas, with their errors and their limits after ISO 11929.
import { inverse, Matrix } from 'ml-matrix';
import { at, dotProduct, sumOf } from '../../common/collections.js';
import type { LineArea } from './line-areas.js';

/** Counts for each becquerel: a row for each nuclide, and in it an entry for each area. */
export type Yields = readonly (readonly number[])[];

type SystematicSource = 'efficiency' | 'summing' | 'absorption' | 'intensities' | 'dead_time';
export type ErrorSource = 'counting' | 'background' | 'lines' | SystematicSource;

/** How the yields change when one input is out by a standard error. */
export interface Shift {
  source: SystematicSource;
  change: Yields;
  /** It is a separate input for each nuclide. */
  isPerNuclide?: boolean;
}

export interface Problem {
  areas: readonly LineArea[];
  yields: Yields;
  shifts: readonly Shift[];
  /** For each area, the part of its counts by which lines differ for reasons that nothing here accounts for. */
  scatter: readonly number[];
}

/** The quantile of the normal distribution that leaves 5% of false detections, and 5% of misses. */
export const K_95 = 1.644854;
const ROUNDS = 4;

export class WeightedFit {
  readonly activities: number[];
  readonly #problem: Problem;
  /** For each nuclide and area: the variance of its yield that its other lines do not share, and so that weights can reduce. */
  readonly #unshared: number[][];
  readonly #left: ReadonlySet<number>;
  #weights: number[] = [];
  #coefficients: number[][] = [];

  /** The areas in `left` have no weight. */
  constructor(problem: Problem, left: ReadonlySet<number> = new Set()) {
    [this.#problem, this.#left] = [problem, left];
    this.#unshared = problem.yields.map((own, nuclide) => {
      const changes = problem.shifts.map(({ change }) => at(change, nuclide));
      const shared = changes.map((change) => dotProduct(change, own) / dotProduct(own, own));
      return own.map((each, area) =>
        sumOf(changes.map((change, shift) => (at(change, area) - at(shared, shift) * each) ** 2)),
      );
    });
    const observed = problem.areas.map(({ area }) => area);
    let activities = problem.yields.map(() => 0);
    for (let round = 0; round < ROUNDS; round++) {
      this.#weights = this.#weightsFor(activities);
      this.#coefficients = this.#coefficientsFor(this.#weights);
      activities = this.#coefficients.map((row) => dotProduct(row, observed));
    }
    this.activities = activities;
  }

  expectedIn(area: number, activities: readonly number[] = this.activities): number {
    return sumOf(this.#problem.yields.map((own, nuclide) => at(own, area) * at(activities, nuclide)));
  }

  /** The part that an area has in a nuclide's activity. */
  weightOf(nuclide: number, area: number): number {
    return at(at(this.#coefficients, nuclide), area) * at(at(this.#problem.yields, nuclide), area);
  }

  /** The area less what the fit expects, in standard errors of that difference. */
  pullAt(area: number): number {
    const leverage = sumOf(this.activities.map((_, nuclide) => this.weightOf(nuclide, area)));
    const miss = at(this.#problem.areas, area).area - this.expectedIn(area);
    return leverage > 0.995 ? 0 : miss * Math.sqrt(at(this.#weights, area) / (1 - leverage));
  }

  /** The variance of a nuclide's activity from each source. */
  variancesOf(nuclide: number): Record<ErrorSource, number> {
    return this.#variances(at(this.#coefficients, nuclide), this.activities);
  }

  /** The standard uncertainty that the result would have if the nuclide's true activity were this. */
  uncertaintyAt(nuclide: number, activity: number): number {
    const activities = this.activities.with(nuclide, activity);
    const coefficients = at(this.#coefficientsFor(this.#weightsFor(activities)), nuclide);
    return Math.sqrt(sumOf(Object.values(this.#variances(coefficients, activities))));
  }

  #weightsFor(estimates: readonly number[]): number[] {
    const activities = estimates.map((each) => Math.max(0, each));
    return this.#problem.areas.map(({ varianceAt }, area) => {
      if (this.#left.has(area)) return 0;
      const counts = this.expectedIn(area, activities);
      const unshared = sumOf(
        activities.map((activity, nuclide) => activity ** 2 * at(at(this.#unshared, nuclide), area)),
      );
      return 1 / (varianceAt(counts) + unshared + (counts * at(this.#problem.scatter, area)) ** 2);
    });
  }

  #coefficientsFor(weights: readonly number[]): number[][] {
    const { yields } = this.#problem;
    // In units of each nuclide's own error, nuclides that the lines cannot tell apart get huge errors, and nothing worse.
    const sizes = yields.map((own) => Math.sqrt(sumOf(own.map((each, area) => each ** 2 * at(weights, area)))) || 1);
    const scaled = new Matrix(yields.map((own) => [...own])).divColumnVector(sizes);
    const weighted = scaled.clone().mulRowVector([...weights]);
    const normal = weighted.mmul(scaled.transpose()).add(Matrix.eye(sizes.length, sizes.length, 1e-10));
    return inverse(normal).mmul(weighted).divColumnVector(sizes).to2DArray();
  }

  #variances(coefficients: readonly number[], estimates: readonly number[]): Record<ErrorSource, number> {
    const { areas, shifts, scatter } = this.#problem;
    const activities = estimates.map((each) => Math.max(0, each));
    const over = (variance: (area: LineArea, counts: number, index: number) => number): number =>
      sumOf(
        areas.map(
          (area, index) => at(coefficients, index) ** 2 * variance(area, this.expectedIn(index, activities), index),
        ),
      );
    const variances = {
      counting: over(({ varianceAt, backgroundVariance }, counts) => varianceAt(counts) - backgroundVariance),
      background: over(({ backgroundVariance }) => backgroundVariance),
      lines: over((_, counts, index) => (counts * at(scatter, index)) ** 2),
      ...{ efficiency: 0, summing: 0, absorption: 0, intensities: 0, dead_time: 0 },
    };
    for (const { source, change, isPerNuclide } of shifts) {
      const moves = change.map((own, nuclide) => dotProduct(coefficients, own) * at(activities, nuclide));
      variances[source] += isPerNuclide ? dotProduct(moves, moves) : sumOf(moves) ** 2;
    }
    return variances;
  }
}

/** The detection limit is null if the uncertainty grows so fast with the activity that no activity is sure to be detected. */
export function limitsOf(uncertaintyAt: (activity: number) => number): { threshold: number; limit: number | null } {
  const threshold = K_95 * uncertaintyAt(0);
  let limit = 2 * threshold;
  for (let round = 0; round < 60; round++) {
    const next = threshold + K_95 * uncertaintyAt(limit);
    if (Math.abs(next - limit) <= 1e-4 * next) return { threshold, limit: next };
    limit = next;
  }
  return { threshold, limit: null };
}
