// The one shape of a peak, for FIT and PEAKFIND: a Gaussian, exponential tails folded with it, and a step.
// A channel holds the shape's integral over it, which is the difference of the cumulative sum at its two edges.
import { clamp } from '../../common/collections.js';
import { scaledErfc } from './error-function.js';

export const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);
/** A Gaussian's area over the product of its height and its FWHM. */
export const GAUSSIAN_AREA = Math.sqrt(2 * Math.PI) / FWHM_PER_SIGMA;

export interface Tail {
  area: number;
  /** In channels, and negative on the low side. */
  length: number;
}

export interface PeakShape {
  position: number;
  /** Of the Gaussian, in channels. */
  fwhm: number;
  gaussianArea: number;
  /** How much higher the continuum is in each channel below the peak than above it. */
  step: number;
  tails: readonly Tail[];
}

/** Points that each sum `bin` channels, from the channel `first`. */
export interface Grid {
  first: number;
  points: number;
  bin: number;
}

/** The rows of a Profile: its values, and their derivatives by each part of the shape. */
export const [VALUE, BY_POSITION, BY_FWHM, BY_GAUSSIAN, BY_STEP] = [0, 1, 2, 3, 4];
export const byTailArea = (tail: number): number => 5 + 2 * tail;
export const byTailLength = (tail: number): number => 6 + 2 * tail;

/** Beyond these, in sigmas and in lengths of a tail, less than 1e-10 of it is left. */
const [CORE_REACH, TAIL_REACH] = [6.5, 23];
const TOP = 1 / Math.sqrt(2 * Math.PI);

/** How much of a tail counts towards the centroid. A short one only skews a peak, but pile-up would carry it away. */
export const skewingOf = (lengthInFwhm: number): number => clamp((1 - Math.abs(lengthInFwhm)) / 0.4, 0, 1);

/** One peak on one grid. It is used again for each peak, as it is the inner loop of every fit. */
export class Profile {
  #sums = new Float64Array(0);
  #densities = new Float64Array(0);
  /** The first point that the peak reaches, and the number of edges from there on. */
  #start = 0;
  #edges = 0;
  /** The first of those edges, and the distance between them, in sigmas from the position. */
  #u = 0;
  #stride = 0;

  /** `withStep` asks for the step's derivative even where the step is zero. */
  set(shape: PeakShape, { first, points, bin }: Grid, withStep = shape.step !== 0): this {
    const { position, tails } = shape;
    const sigma = shape.fwhm / FWHM_PER_SIGMA;
    let [below, above] = [withStep ? -Infinity : 0, 0];
    for (const { length } of tails) {
      below = Math.min(below, TAIL_REACH * length);
      above = Math.max(above, TAIL_REACH * length);
    }
    const middle = position - first + 0.5;
    this.#start = clamp(Math.floor((middle + below - CORE_REACH * sigma) / bin), 0, points);
    this.#edges = clamp(Math.ceil((middle + above + CORE_REACH * sigma) / bin), 0, points) - this.#start + 1 || 0;
    [this.#u, this.#stride] = [(this.#start * bin - middle) / sigma, bin / sigma];
    const size = this.#edges * byTailArea(tails.length);
    if (this.#sums.length < size) [this.#sums, this.#densities] = [new Float64Array(2 * size), new Float64Array(size)];
    this.#setCore(shape, sigma);
    tails.forEach((tail, index) => this.#addTail(tail, index, sigma));
    return this;
  }

  /** Adds a multiple of one row to the points that begin at `offset` in the target. */
  add(row: number, factor: number, target: Float64Array, offset = 0): void {
    const [sums, edges] = [this.#sums, this.#edges];
    for (let from = row * edges, to = offset + this.#start; from < (row + 1) * edges - 1; from++, to++) {
      target[to] = (target[to] ?? 0) + factor * ((sums[from + 1] ?? 0) - (sums[from] ?? 0));
    }
  }

  #setCore({ gaussianArea, step }: PeakShape, sigma: number): void {
    const sums = this.#sums;
    const edges = this.#edges;
    for (let edge = 0; edge < edges; edge++) {
      const u = this.#u + edge * this.#stride;
      const bell = Math.abs(u) < CORE_REACH ? Math.exp((-u * u) / 2) : 0;
      const beyond = bell && (bell * scaledErfc(Math.abs(u) * Math.SQRT1_2)) / 2;
      const under = u < 0 ? beyond : 1 - beyond;
      const over = u < 0 ? 1 - beyond : beyond;
      const density = (this.#densities[edge] = TOP * bell);
      const underStep = sigma * (u * over - density);
      sums[edge] = gaussianArea * under + step * underStep;
      sums[BY_POSITION * edges + edge] = (-gaussianArea * density) / sigma - step * over;
      sums[BY_FWHM * edges + edge] = (-density * ((gaussianArea * u) / sigma + step)) / FWHM_PER_SIGMA;
      sums[BY_GAUSSIAN * edges + edge] = under;
      sums[BY_STEP * edges + edge] = underStep;
    }
  }

  #addTail({ area, length }: Tail, index: number, sigma: number): void {
    const sums = this.#sums;
    const edges = this.#edges;
    const rate = sigma / length;
    const side = Math.sign(length);
    const [areaRow, lengthRow] = [byTailArea(index) * edges, byTailLength(index) * edges];
    for (let edge = 0; edge < edges; edge++) {
      const u = this.#u + edge * this.#stride;
      const density = this.#densities[edge] ?? 0;
      const z = side * (rate - u) * Math.SQRT1_2;
      const near = density && (density * scaledErfc(Math.abs(z))) / (2 * TOP);
      // The share of the tail that has been carried across this edge.
      const carried = side * (z < 0 ? Math.exp(rate * (rate / 2 - u)) - near : near);
      const under = (sums[BY_GAUSSIAN * edges + edge] ?? 0) - carried;
      const byRate = (rate - u) * carried - density;
      sums[edge] = (sums[edge] ?? 0) + area * under;
      sums[BY_POSITION * edges + edge] = (sums[BY_POSITION * edges + edge] ?? 0) - (area * carried) / length;
      sums[BY_FWHM * edges + edge] =
        (sums[BY_FWHM * edges + edge] ?? 0) - (area * (u * carried + byRate)) / (length * FWHM_PER_SIGMA);
      sums[areaRow + edge] = under;
      sums[lengthRow + edge] = (area * rate * byRate) / length;
    }
  }
}
