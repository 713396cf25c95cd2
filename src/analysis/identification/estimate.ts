import { normalDensity } from '../fitting/normal-density.js';

/** A few coefficients with a normal distribution, which each measurement of a linear combination of them narrows. */
export class Estimate {
  private constructor(
    readonly means: readonly number[],
    /** Row after row. */
    private readonly covariance: readonly number[],
  ) {}

  static aboutZero(sigmas: readonly number[]): Estimate {
    const covariance = sigmas.flatMap((sigma, row) => sigmas.map((_, column) => (row === column ? sigma ** 2 : 0)));
    return new Estimate(
      sigmas.map(() => 0),
      covariance,
    );
  }

  valueAt(terms: readonly number[]): number {
    let sum = 0;
    for (let index = 0; index < terms.length; index++) sum += (terms[index] ?? 0) * (this.means[index] ?? 0);
    return sum;
  }

  varianceAt(terms: readonly number[]): number {
    let sum = 0;
    for (let row = 0; row < terms.length; row++) sum += (terms[row] ?? 0) * this.#rowTimes(row, terms);
    return Math.max(0, sum);
  }

  /** One step of a Kalman filter. */
  given(terms: readonly number[], value: number, variance: number): Estimate {
    const gains = terms.map((_, row) => this.#rowTimes(row, terms));
    const [total, miss, count] = [this.varianceAt(terms) + variance, value - this.valueAt(terms), terms.length];
    return new Estimate(
      this.means.map((mean, row) => mean + ((gains[row] ?? 0) * miss) / total),
      this.covariance.map(
        (entry, index) => entry - ((gains[Math.floor(index / count)] ?? 0) * (gains[index % count] ?? 0)) / total,
      ),
    );
  }

  /** With the first coefficient moved, and each made less certain by its own sigma. */
  loosened(shift: number, sigmas: readonly number[]): Estimate {
    const step = sigmas.length + 1;
    return new Estimate(
      this.means.map((mean, row) => (row === 0 ? mean + shift : mean)),
      this.covariance.map((entry, index) => (index % step === 0 ? entry + (sigmas[index / step] ?? 0) ** 2 : entry)),
    );
  }

  #rowTimes(row: number, terms: readonly number[]): number {
    let sum = 0;
    for (let column = 0; column < terms.length; column++)
      sum += (this.covariance[row * terms.length + column] ?? 0) * (terms[column] ?? 0);
    return sum;
  }
}

/** A normal density in which one case in ten is much further out, as real peaks are. */
export const robustDensity = (miss: number, sigma: number): number =>
  0.9 * normalDensity(miss, sigma) + 0.1 * normalDensity(miss, 2.5 * sigma);

/** The logistic curve that is nearest to the normal integral. Its tails are longer. */
export const chanceBelow = (sigmas: number): number => 1 / (1 + Math.exp(-1.7 * sigmas));

export function logOfSum(logarithms: readonly number[]): number {
  const most = Math.max(...logarithms);
  return Number.isFinite(most)
    ? most + Math.log(logarithms.reduce((sum, each) => sum + Math.exp(each - most), 0))
    : most;
}
