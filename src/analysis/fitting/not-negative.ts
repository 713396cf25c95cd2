// Linear least squares with no coefficient below zero, by Lawson and Hanson's method.
import { at } from '../../common/collections.js';
import { backSubstitute, dotProduct, factorise, inverseOfSquare } from './triangular.js';

export interface LinearRow {
  terms: readonly number[];
  value: number;
  error: number;
}

/** In chi-squared: a coefficient that promises less than this is left at zero. */
const MIN_GAIN = 1e-6;

/** The rows are reduced once, so that many sets of coefficients can be tried. No coefficient may be left undetermined. */
export class NotNegativeFit {
  readonly #count: number;
  readonly #triangle: Float64Array;

  constructor(rows: readonly LinearRow[]) {
    const count = (this.#count = at(rows, 0).terms.length);
    const columns = new Float64Array(rows.length * (count + 1));
    rows.forEach(({ terms, value, error }, row) => {
      terms.forEach((term, column) => (columns[column * rows.length + row] = term / error));
      columns[count * rows.length + row] = value / error;
    });
    this.#triangle = new Float64Array(count * (count + 1));
    factorise(columns, rows.length, count, this.#triangle);
  }

  /** `cost` is chi-squared above that of a fit with no limits. Coefficients that are not allowed stay at zero. */
  solve(isAllowed: (coefficient: number) => boolean = () => true): { cost: number; values: number[] } {
    const [count, triangle] = [this.#count, this.#triangle];
    let values = new Array<number>(count).fill(0);
    for (let round = 0; ; round++) {
      const left = this.#column(count).slice();
      values.forEach((value, column) => {
        for (let row = 0; value > 0 && row <= column; row++) {
          left[row] = at(left, row) - value * at(triangle, column * count + row);
        }
      });
      const promises = values.map((value, index) => {
        const column = this.#column(index);
        if (value > 0 || !isAllowed(index)) return 0;
        return dotProduct(column, 0, left, 0, count) / Math.sqrt(dotProduct(column, 0, column, 0, count));
      });
      const best = Math.max(...promises);
      if (!(best > Math.sqrt(MIN_GAIN)) || round > 3 * count)
        return { cost: dotProduct(left, 0, left, 0, count), values };
      values = this.#withFreed(values, promises.indexOf(best));
    }
  }

  /** As if there were no limits. `spreads` are standard deviations that are known beforehand. */
  covariance(spreads: readonly number[] = []): number[][] {
    const count = this.#count;
    const [stacked, triangle] = [new Float64Array(2 * count * (count + 1)), new Float64Array(count * (count + 1))];
    for (let column = 0; column < count; column++) {
      stacked.set(this.#column(column), 2 * count * column);
      stacked[2 * count * column + count + column] = 1 / (spreads[column] ?? Infinity);
    }
    factorise(stacked, 2 * count, count, triangle);
    return inverseOfSquare(triangle, count);
  }

  #column(index: number): Float64Array {
    return this.#triangle.subarray(index * this.#count, (index + 1) * this.#count);
  }

  /** Moves towards the best fit of the free coefficients, and holds each one that reaches zero on the way. */
  #withFreed(start: readonly number[], freed: number): number[] {
    const [count, values] = [this.#count, [...start]];
    for (let free = [...values.keys()].filter((index) => at(values, index) > 0 || index === freed); ;) {
      const columns = new Float64Array(count * (free.length + 1));
      [...free, count].forEach((index, place) => columns.set(this.#column(index), place * count));
      const [triangle, aims] = [new Float64Array(free.length * (free.length + 1)), new Float64Array(free.length)];
      factorise(columns, count, free.length, triangle);
      backSubstitute(triangle, free.length, aims);
      const reaches = free.map((index, place) => {
        const [from, to] = [at(values, index), at(aims, place)];
        return to < 0 ? from / (from - to) : 1;
      });
      const part = Math.min(1, ...reaches);
      free.forEach((index, place) => {
        const isHeld = part < 1 && reaches[place] === part;
        values[index] = isHeld ? 0 : at(values, index) + part * (at(aims, place) - at(values, index));
      });
      if (!(part < 1)) return values;
      free = free.filter((_, place) => reaches[place] !== part);
    }
  }
}
