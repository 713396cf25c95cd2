import { type Observations, weightAt } from './likelihood.js';
import type { Scratch } from './scratch.js';
import { backSubstitute, dotProduct, factorise, factoriseSquare, inverseOfSquare } from './triangular.js';

/** Keeps a singular problem solvable, and is far below anything that double precision can determine. */
const RIDGE = 1e-12;
/** A variance that correlations have raised this many times comes from the ridge, and not from the data. */
const SINGULAR_INFLATION = 1e19;

/** The fit as a linear problem about one point, reduced to a triangle from which damped steps are cheap. */
export class Linearised {
  /** The model's derivatives are written here, for `reduce`. */
  readonly slopes: Float64Array;
  /** The weighted derivatives and residuals, which QR turns into Q. */
  private readonly columns: Float64Array;
  /** The greatest norm that each column has had, which is Moré's scaling. */
  readonly scales: Float64Array;
  readonly #weights: Float64Array;
  readonly #norms: Float64Array;
  readonly #triangle: Float64Array;
  readonly #stacked: Float64Array;
  readonly #damped: Float64Array;
  readonly #target: Float64Array;
  readonly #aim: Float64Array;
  readonly #pinned: Float64Array;

  constructor(
    private readonly points: number,
    private readonly count: number,
    /** For `bend`. */
    private readonly needsQ: boolean,
    scratch: Scratch,
  ) {
    this.columns = scratch.zeros(points * (count + 1));
    this.slopes = scratch.zeros(points * count);
    this.scales = scratch.zeros(count);
    this.#weights = scratch.zeros(points);
    this.#norms = scratch.zeros(count);
    this.#triangle = scratch.zeros(count * (count + 1));
    this.#stacked = scratch.zeros(2 * count * (count + 1));
    this.#damped = scratch.zeros(count * (count + 1));
    this.#target = scratch.zeros(count);
    this.#aim = scratch.zeros(count);
    this.#pinned = scratch.zeros(count);
  }

  /** False if a derivative is not finite. */
  reduce(data: Observations, values: Float64Array): boolean {
    const { points, count, columns, slopes } = this;
    const [weights, triangle] = [this.#weights, this.#triangle];
    for (let point = 0; point < points; point++) {
      weights[point] = weightAt(data, point, values[point] ?? 0);
      columns[count * points + point] = ((data.observed[point] ?? 0) - (values[point] ?? 0)) * (weights[point] ?? 0);
    }
    for (let start = 0; start < count * points; start += points) {
      for (let point = 0; point < points; point++) {
        columns[start + point] = (slopes[start + point] ?? 0) * (weights[point] ?? 0);
      }
    }
    if (this.needsQ || !factoriseSquare(columns, points, count, triangle)) factorise(columns, points, count, triangle);
    for (let index = 0; index < count; index++) {
      const norm = Math.sqrt(dotProduct(triangle, index * count, triangle, index * count, count));
      if (!Number.isFinite(norm)) return false;
      this.#norms[index] = norm;
      this.scales[index] = Math.max(this.scales[index] ?? 0, norm);
      this.#target[index] = triangle[count * count + index] ?? 0;
    }
    return true;
  }

  /**
   * The damped step within bounds, and the fall in cost that it promises. It goes as far as the first bound in its
   * way, pins that parameter there, and aims again with the rest.
   */
  step(damping: number, from: Float64Array, low: Float64Array, high: Float64Array, step: Float64Array): number {
    const { count } = this;
    const [pinned, aim, target] = [this.#pinned, this.#aim, this.#target];
    for (let index = 0; index < count; index++) {
      const downhill = dotProduct(this.#triangle, index * count, target, 0, count);
      pinned[index] = Number(from[index] === (downhill > 0 ? high[index] : low[index]));
      step[index] = 0;
    }
    for (let blocker = 0; blocker >= 0;) {
      this.#solve(damping, target, step, aim);
      let reach = 1;
      blocker = -1;
      for (let index = 0; index < count; index++) {
        const move = pinned[index] ? 0 : (aim[index] ?? 0) - (step[index] ?? 0);
        const room = ((move > 0 ? high[index] : low[index]) ?? 0) - (from[index] ?? 0) - (step[index] ?? 0);
        if (move !== 0 && room / move < reach) [reach, blocker] = [room / move, index];
      }
      for (let index = 0; index < count; index++) {
        if (!pinned[index]) step[index] = (step[index] ?? 0) + reach * ((aim[index] ?? 0) - (step[index] ?? 0));
      }
      if (blocker >= 0) pinned[blocker] = 1;
    }
    let promised = 0;
    for (let row = 0; row < count; row++) {
      const change = this.#changeIn(row, step);
      promised += change * (2 * (target[row] ?? 0) - change);
    }
    return promised;
  }

  /** Geodesic acceleration: the second-order term of `step`, from how the model's values change a `part` along it. */
  bend(damping: number, step: Float64Array, part: number, changes: Float64Array, bend: Float64Array): void {
    const { points, count } = this;
    for (let point = 0; point < points; point++) changes[point] = (changes[point] ?? 0) * (this.#weights[point] ?? 0);
    for (let row = 0; row < count; row++) {
      this.#aim[row] =
        (this.#changeIn(row, step) - dotProduct(this.columns, row * points, changes, 0, points) / part) / part;
    }
    this.#solve(damping, this.#aim, bend.fill(0), bend);
  }

  /** `spreads` are standard deviations known beforehand. */
  covariance(spreads: ArrayLike<number> = []): { covariance: number[][]; singular: boolean[] } {
    const { count } = this;
    const norms = this.#norms;
    const priors = this.#aim;
    for (let index = 0; index < count; index++) {
      priors[index] = Math.max(1 / (spreads[index] ?? Infinity), RIDGE * (norms[index] ?? 0), 1e-100);
    }
    this.#pinned.fill(0);
    this.#stack(priors, 1, this.#target, priors);
    const covariance = inverseOfSquare(this.#damped, count);
    const singular = covariance.map((row, index) => {
      const variance = row[index] ?? 0;
      return !(variance < 1e190 && variance * (norms[index] ?? 0) ** 2 < SINGULAR_INFLATION);
    });
    return { covariance, singular };
  }

  #changeIn(row: number, step: Float64Array): number {
    let change = 0;
    for (let index = row; index < this.count; index++) {
      change += (this.#triangle[index * this.count + row] ?? 0) * (step[index] ?? 0);
    }
    return change;
  }

  #solve(damping: number, target: Float64Array, held: Float64Array, solution: Float64Array): void {
    const scales = damping > 0 ? this.scales : this.#norms;
    this.#stack(scales, Math.sqrt(damping) || RIDGE, target, held);
    backSubstitute(this.#damped, this.count, solution);
  }

  /** Factorises the triangle with a diagonal beneath it. Pinned parameters move by `held`, and have no column. */
  #stack(diagonal: Float64Array, factor: number, target: Float64Array, held: Float64Array): void {
    const { count } = this;
    const [stacked, rows] = [this.#stacked.fill(0), 2 * count];
    const side = count * rows;
    for (let row = 0; row < count; row++) stacked[side + row] = target[row] ?? 0;
    for (let index = 0; index < count; index++) {
      for (let row = 0; row <= index; row++) {
        const entry = this.#triangle[index * count + row] ?? 0;
        if (this.#pinned[index]) stacked[side + row] = (stacked[side + row] ?? 0) - entry * (held[index] ?? 0);
        else stacked[index * rows + row] = entry;
      }
      if (!this.#pinned[index]) stacked[index * rows + count + index] = factor * (diagonal[index] ?? 0);
    }
    factorise(stacked, rows, count, this.#damped);
  }
}
