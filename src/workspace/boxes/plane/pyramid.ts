import type { Counts } from '../../../spectra/items.js';
import { bandOf } from './levels.js';

interface Layer {
  values: Counts;
  width: number;
  height: number;
}

/** A few milliseconds of building. */
const CHANNELS_PER_TURN = 2 ** 18;
/** Below this many values, reading them all is quicker than climbing. */
const FEW = 12;

/** A matrix under layers that each hold the greatest of four values below, so any rectangle's greatest is found at once. */
export class Pyramid {
  low = Infinity;
  high = -Infinity;
  /** The least value above zero, where a logarithmic scale starts. */
  leastPositive = Infinity;
  readonly #layers: Layer[];
  #work: Generator<void, void> | undefined;
  #building: Promise<void> | undefined;

  constructor(values: Counts, width: number, height: number) {
    this.#layers = [{ values, width, height }];
    this.#work = this.#turns();
    if (values.length <= CHANNELS_PER_TURN) this.finished();
  }

  get isBuilt(): boolean {
    return this.#work === undefined;
  }

  /** Builds in short turns, between which other users' screens are served. */
  build(): Promise<void> {
    const inTurns = async (): Promise<void> => {
      do await new Promise(setImmediate);
      while (this.#work?.next().done === false);
      this.finished();
    };
    return (this.#building ??= inTurns());
  }

  /** Does at once whatever building is left. */
  finished(): this {
    while (this.#work?.next().done === false);
    this.#work = undefined;
    return this;
  }

  /** Of columns `left` up to `right` and rows `bottom` up to `top`. Edges on multiples of a power of two cost least. */
  highestIn(left: number, right: number, bottom: number, top: number): number {
    let high = -Infinity;
    for (let depth = 0, layer; left < right && bottom < top && (layer = this.#layers[depth]); depth++) {
      if ((right - left) * (top - bottom) <= FEW) return scan(layer, left, right, bottom, top, high);
      // An odd edge cuts through the blocks above, so its row or column is read here.
      if (bottom & 1) high = scan(layer, left, right, bottom, ++bottom, high);
      if (top & 1) high = scan(layer, left, right, --top, top + 1, high);
      if (left & 1) high = scan(layer, left, ++left, bottom, top, high);
      if (right & 1) high = scan(layer, --right, right + 1, bottom, top, high);
      left >>= 1;
      right >>= 1;
      bottom >>= 1;
      top >>= 1;
    }
    return high;
  }

  /**
   * A value of the rectangle that reaches as many of the levels as its greatest does. Whole blocks just inside it and
   * just round it usually settle that, without a look at the channels along its edges.
   */
  highEnoughIn(left: number, right: number, bottom: number, top: number, levels: readonly number[]): number {
    const depth = 30 - Math.clz32(Math.min(right - left, top - bottom));
    const layer = depth > 1 ? this.#layers[depth] : undefined;
    if (!layer) return this.highestIn(left, right, bottom, top);
    const up = (1 << depth) - 1;
    const inside = scan(layer, (left + up) >> depth, right >> depth, (bottom + up) >> depth, top >> depth, -Infinity);
    const round = scan(layer, left >> depth, (right + up) >> depth, bottom >> depth, (top + up) >> depth, inside);
    const settled = inside > 0 === round > 0 && bandOf(inside, levels) === bandOf(round, levels);
    return settled ? inside : this.highestIn(left, right, bottom, top);
  }

  /** The column and row of the greatest value of a rectangle. On a tie it is one near the middle. */
  peakIn(left: number, right: number, bottom: number, top: number): [column: number, row: number] {
    const high = this.highestIn(left, right, bottom, top);
    const column = narrow(left, right, (from, to) => this.highestIn(from, to, bottom, top) >= high);
    return [column, narrow(bottom, top, (from, to) => this.highestIn(column, column + 1, from, to) >= high)];
  }

  *#turns(): Generator<void, void> {
    for (let below = this.#layers[0]; below; below = this.#layers.at(-1)) {
      const [width, height] = [(below.width + 1) >> 1, (below.height + 1) >> 1];
      const values = new (below.values.constructor as new (length: number) => Counts)(width * height);
      const rowsPerTurn = Math.ceil(CHANNELS_PER_TURN / below.width / 2);
      for (let row = 0; row < height; row++) {
        const start = 2 * row * below.width;
        const end = Math.min(start + 2 * below.width, below.values.length);
        if (this.#layers.length === 1) this.#survey(below.values, start, end);
        halve(below.values, start, end - below.width, below.width, values, row * width);
        if (row % rowsPerTurn === rowsPerTurn - 1) yield;
      }
      this.#layers.push({ values, width, height });
      if (width * height === 1) return;
    }
  }

  #survey(values: Counts, start: number, end: number): void {
    let { low, high, leastPositive } = this;
    for (let index = start; index < end; index++) {
      const value = values[index] ?? 0;
      if (value < low) low = value;
      if (value > high) high = value;
      if (value < leastPositive && value > 0) leastPositive = value;
    }
    Object.assign(this, { low, high, leastPositive });
  }
}

/** Two rows, which start at `lower` and `upper`, into one of half the width. */
function halve(values: Counts, lower: number, upper: number, width: number, into: Counts, start: number): void {
  for (let x = 0; x < width; x += 2) {
    const next = x + 1 < width ? x + 1 : x;
    const left = Math.max(values[lower + x] ?? 0, values[upper + x] ?? 0);
    into[start + (x >> 1)] = Math.max(left, values[lower + next] ?? 0, values[upper + next] ?? 0);
  }
}

function scan(
  { values, width }: Layer,
  left: number,
  right: number,
  bottom: number,
  top: number,
  high: number,
): number {
  for (let start = bottom * width; start < top * width; start += width) {
    for (let index = start + left; index < start + right; index++) {
      const value = values[index] ?? 0;
      if (value > high) high = value;
    }
  }
  return high;
}

/** Halves a stretch down to one place that `holds`, keeping towards where its middle was. */
function narrow(from: number, to: number, holds: (from: number, to: number) => boolean): number {
  const middle = (from + to) >> 1;
  while (to - from > 1) {
    const cut = (from + to) >> 1;
    const upper = middle >= cut ? holds(cut, to) : !holds(from, cut);
    [from, to] = upper ? [cut, to] : [from, cut];
  }
  return from;
}
