import { at, clamp } from '../../../common/collections.js';
import type { Interval, Point } from '../../../common/geometry.js';
import type { Axis, Spectrum } from '../../../spectra/items.js';
import { type AxisName, lengthOf, type Ruler, rulerOfAxis } from '../region.js';
import type { Span } from './levels.js';
import type { PlaneData, Sampling } from './plane-data.js';
import { Pyramid } from './pyramid.js';

/** Indexes from the start of an axis, the second being one past the last. */
type Stretch = [from: number, to: number];

export class MatrixData implements PlaneData {
  readonly rulers: Record<AxisName, Ruler>;
  readonly #x: Axis;
  readonly #y: Axis;
  readonly #pyramid: Pyramid;

  constructor(private readonly matrix: Spectrum) {
    [this.#x, this.#y] = [at(matrix.axes, 0), at(matrix.axes, 1)];
    this.rulers = { x: rulerOfAxis(this.#x), y: rulerOfAxis(this.#y) };
    this.#pyramid = new Pyramid(matrix.counts, this.#x.length, this.#y.length);
  }

  get span(): Span {
    return this.#pyramid.finished();
  }

  get isReady(): boolean {
    return this.#pyramid.isBuilt;
  }

  prepare(): Promise<void> {
    return this.#pyramid.build();
  }

  sample(across: Sampling, up: Sampling, levels: readonly number[]): Float64Array {
    const pyramid = this.#pyramid.finished();
    const columns = pixelStretches(this.#x, across);
    const values = new Float64Array(across.pixels * up.pixels);
    let index = 0;
    for (const [bottom, top] of pixelStretches(this.#y, up)) {
      for (const column of columns) values[index++] = pyramid.highEnoughIn(column[0], column[1], bottom, top, levels);
    }
    return values;
  }

  placesIn(_: AxisName, interval: Interval): number {
    return Math.round(lengthOf(interval));
  }

  nearest({ x, y }: Point): Point & { z: number } {
    const [column, row] = [nearestIndex(this.#x, x), nearestIndex(this.#y, y)];
    const z = at(this.matrix.counts, row * this.#x.length + column);
    return { x: this.#x.first + column, y: this.#y.first + row, z };
  }

  peakIn(x: Interval, y: Interval): Point | undefined {
    const [columns, rows] = [stretchOf(this.#x, x), stretchOf(this.#y, y)];
    if (columns[0] >= columns[1] || rows[0] >= rows[1]) return undefined;
    const [column, row] = this.#pyramid.finished().peakIn(...columns, ...rows);
    return { x: this.#x.first + column, y: this.#y.first + row };
  }
}

function nearestIndex({ first, length }: Axis, coordinate: number): number {
  return clamp(Math.round(coordinate) - first, 0, length - 1);
}

/** The channels centred in an interval, or else the one wide channel that covers it. */
function stretchOf({ first, length }: Axis, { low, high }: Interval): Stretch {
  const covering = Math.round((low + high) / 2);
  const [from, to] = Math.ceil(high) > Math.ceil(low) ? [Math.ceil(low), Math.ceil(high)] : [covering, covering + 1];
  // `| 0` keeps them small integers, which the pyramid's loops are several times quicker with.
  return [clamp(from - first, 0, length) | 0, clamp(to - first, 0, length) | 0];
}

function pixelStretches(axis: Axis, { mapping, pixels }: Sampling): Stretch[] {
  return Array.from({ length: pixels }, (_, pixel) =>
    stretchOf(axis, { low: mapping.valueAt(pixel / pixels), high: mapping.valueAt((pixel + 1) / pixels) }),
  );
}
