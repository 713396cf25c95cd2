// A linear model with a Gaussian prior that takes its points one at a time, and says what it expects of the next.
import { at } from '../../common/collections.js';
import { normalDensity } from '../fitting/normal-density.js';

export interface Expected {
  value: number;
  variance: number;
}

/** This part of all points is disturbed, and scatters by so many times its error. */
const DISTURBED = { part: 0.1, errors: 3.5 };

/** The probability density of a measured value, and the variance that it deserves in view of its miss. */
export function weighed(expected: Expected, value: number, variance: number): { density: number; variance: number } {
  const [miss, wide] = [value - expected.value, variance * DISTURBED.errors ** 2];
  const sound = (1 - DISTURBED.part) * normalDensity(miss, Math.sqrt(expected.variance + variance));
  const disturbed = DISTURBED.part * normalDensity(miss, Math.sqrt(expected.variance + wide));
  return { density: sound + disturbed, variance: sound > disturbed ? variance : wide };
}

export class RunningFit {
  readonly values: number[];
  readonly #covariance: number[][];

  constructor(values: readonly number[], errors: readonly number[]) {
    this.values = [...values];
    this.#covariance = errors.map((error, row) => errors.map((_, column) => (row === column ? error ** 2 : 0)));
  }

  /** `terms` are what each of the values is multiplied by. */
  expected(terms: readonly number[]): Expected {
    let [value, variance] = [0, 0];
    for (let row = 0; row < terms.length; row++) {
      const term = terms[row] ?? 0;
      value += term * (this.values[row] ?? 0);
      variance += term * this.#rowTimes(row, terms);
    }
    return { value, variance: Math.max(0, variance) };
  }

  add(terms: readonly number[], value: number, variance: number): void {
    const expected = this.expected(terms);
    const pulls = terms.map((_, row) => this.#rowTimes(row, terms));
    const total = expected.variance + variance;
    pulls.forEach((pull, row) => {
      this.values[row] = at(this.values, row) + (pull * (value - expected.value)) / total;
      const entries = at(this.#covariance, row);
      for (let column = 0; column < pulls.length; column++) {
        entries[column] = (entries[column] ?? 0) - (pull * (pulls[column] ?? 0)) / total;
      }
    });
  }

  #rowTimes(row: number, terms: readonly number[]): number {
    const entries = at(this.#covariance, row);
    let sum = 0;
    for (let column = 0; column < terms.length; column++) sum += (entries[column] ?? 0) * (terms[column] ?? 0);
    return sum;
  }
}
