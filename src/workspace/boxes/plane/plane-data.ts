import type { Interval, Point } from '../../../common/geometry.js';
import type { AxisName, Mapping, Ruler } from '../region.js';
import type { Span } from './levels.js';

/** Pixels along one axis of what is shown. */
export interface Sampling {
  mapping: Mapping;
  pixels: number;
}

/** A matrix or a map, as far as a box needs to know it. */
export interface PlaneData {
  readonly rulers: Readonly<Record<AxisName, Ruler>>;
  readonly span: Span;
  /** Whether `span`, `sample` and `peakIn` can answer without first making a pass over the data. */
  readonly isReady: boolean;
  /** Makes that pass, a little at a time. */
  prepare: () => Promise<void>;
  /**
   * For each pixel, row by row from the bottom, its greatest value or another that the levels and zero do not tell
   * from that. It is -Infinity where there is no data.
   */
  sample: (across: Sampling, up: Sampling, levels: readonly number[]) => Float64Array;
  /** About how many different places the data has in an interval. */
  placesIn: (axis: AxisName, interval: Interval) => number;
  /** The channel or point nearest to a place. */
  nearest: (place: Point) => Point & { z: number };
  /** Where the greatest value of a rectangle is, if it holds any. */
  peakIn: (x: Interval, y: Interval) => Point | undefined;
}
