// The response on a few hundred cells of channels. It is small enough to invert, which gives the error of any wide area.
import { at, clamp } from '../../common/collections.js';
import type { ChannelRange } from '../../spectra/items.js';
import { totalOf } from '../../spectra/spectrum.js';
import { inRows, type Work } from '../../spectra/turns.js';

const MAX_CELLS = 512;

export class CellResponse {
  /** In channels. The last cell may be shorter. */
  readonly width: number;
  readonly count: number;
  /** The first channel of each cell, and then the end of the last. */
  readonly bounds: number[];
  /** The mean area of the peak. */
  readonly peakAreas: Float64Array;
  /** For each cell of the gamma ray, what each cell records. */
  private readonly folded: Float64Array[];
  /** Row n has the weight of each cell's counts in the gamma rays of all the cells under n. */
  private weightSums: Float64Array[] = [];

  constructor(private readonly known: ChannelRange) {
    const channels = known.last - known.first + 1;
    this.width = Math.ceil(channels / MAX_CELLS);
    this.count = Math.ceil(channels / this.width);
    this.bounds = Array.from(
      { length: this.count + 1 },
      (_, cell) => known.first + Math.min(channels, cell * this.width),
    );
    this.peakAreas = new Float64Array(this.count);
    this.folded = Array.from({ length: this.count }, (_, cell) => new Float64Array(cell + 1));
  }

  cellOf(channel: number): number {
    return clamp(Math.floor((channel - this.known.first) / this.width), 0, this.count - 1);
  }

  /** The sum of each cell. */
  sumsOf(values: Float64Array): Float64Array {
    return this.peakAreas.map((_, cell) => totalOf(values.subarray(this.bounds[cell], this.bounds[cell + 1])));
  }

  /** What lies in higher cells is too little to change an error, and is left out. */
  add(channel: number, peakArea: number, rest: Float64Array): void {
    const { bounds, peakAreas } = this;
    const own = this.cellOf(channel);
    const [column, share] = [at(this.folded, own), 1 / (at(bounds, own + 1) - at(bounds, own))];
    for (let cell = 0, index = this.known.first; cell <= own; cell++) {
      let sum = 0;
      for (const end = Math.min(rest.length, bounds[cell + 1] ?? 0); index < end; index++) sum += rest[index] ?? 0;
      column[cell] = (column[cell] ?? 0) + share * sum;
    }
    column[own] = at(column, own) + share * peakArea;
    peakAreas[own] = at(peakAreas, own) + share * peakArea;
  }

  /** Call it once every channel has been added. */
  *inverting(): Work {
    const { count, folded } = this;
    this.weightSums = [new Float64Array(count)];
    yield* inRows(count, (count * count) / 2, (row) => {
      const weights = new Float64Array(count);
      for (let cell = row; cell < count; cell++) {
        const column = at(folded, cell);
        let left = Number(cell === row);
        for (let lower = row; lower < cell; lower++) left -= (weights[lower] ?? 0) * (column[lower] ?? 0);
        weights[cell] = left / at(column, cell);
      }
      const before = at(this.weightSums, row);
      this.weightSums.push(weights.map((weight, cell) => weight + (before[cell] ?? 0)));
    });
  }

  /** The weight of each cell's counts in the number of gamma rays from cell `from` up to, but not including, `to`. */
  weightsFor(from: number, to: number): Float64Array {
    const [low, high] = [at(this.weightSums, from), at(this.weightSums, to)];
    const weights = new Float64Array(this.count);
    for (let cell = from; cell < weights.length; cell++) weights[cell] = (high[cell] ?? 0) - (low[cell] ?? 0);
    return weights;
  }

  /** Stretches of 1, 2, 4 and more cells, each overlapping the one before by half. */
  *stretches(): Generator<[from: number, to: number]> {
    for (let size = 1; size < 2 * this.count; size *= 2) {
      for (let from = 0; from === 0 || from + size / 2 < this.count; from += Math.ceil(size / 2))
        yield [from, Math.min(this.count, from + size)];
    }
  }
}
