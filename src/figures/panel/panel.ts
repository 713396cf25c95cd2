// One set of axes and what is drawn in them. Places are in the panel's coordinates: channels for a spectrum.
import type { Colour, Run } from '../drawing.js';

export interface Range {
  low: number;
  high: number;
}

/** What an axis is numbered in. */
export interface Graduation {
  title: readonly Run[];
  /** The numbers at many of the panel's coordinates, where the two differ. Both rise, and are straight in between. */
  conversion?: { coordinates: readonly number[]; values: readonly number[] };
  /** Nothing lies between whole numbers. */
  whole?: boolean;
  /** Ticks to take the place of round numbers, such as dates. One with no label is a minor tick. */
  ticks?: readonly { at: number; label?: string }[];
}

export interface Axis extends Graduation {
  shown: Range;
  scale: 'linear' | 'log';
  /** A second numbering, on the opposite side. */
  opposite?: Graduation;
}

export interface Trace {
  /** For the legend, which is drawn if two traces have names. */
  name?: readonly Run[];
  /** A `band` is a line, with a shade between its `yBars`. */
  style: 'steps' | 'dashed steps' | 'points' | 'band' | 'line' | 'spline' | 'dashed line' | 'dotted line';
  colour?: Colour;
  /** Rising. Steps change half way between them. */
  xs: ArrayLike<number>;
  ys: ArrayLike<number>;
  /** The ends of the error bars of points. */
  xBars?: { lows: ArrayLike<number>; highs: ArrayLike<number> };
  yBars?: { lows: ArrayLike<number>; highs: ArrayLike<number> };
}

export interface Label {
  at: number;
  text: readonly Run[];
  /** A search found it, so it is left out if its peak is too low to see. */
  found?: boolean;
  /** The user put it there, so it is drawn whatever becomes of its neighbours. */
  marked?: boolean;
}

interface Framed {
  title?: readonly Run[];
  x: Axis;
}

export interface LinePanel extends Framed {
  kind: 'line';
  /** An end that is left out is fitted to the data, with room for the labels. */
  y: Omit<Axis, 'shown'> & { shown: Partial<Range> };
  traces: readonly Trace[];
  /** The most important first, as those for which there is no room are left out. */
  labels?: readonly Label[];
  /** Shaded stretches, such as gates. */
  bands?: readonly (Range & { background: boolean })[];
  /** In standard deviations, for a strip under the data. */
  residuals?: readonly Pick<Trace, 'xs' | 'ys'>[];
  /** Rows of a small table, such as a fit's results, for an empty corner. */
  notes?: readonly (readonly (readonly Run[])[])[];
}

export interface PlanePanel extends Framed {
  kind: 'plane';
  y: Axis;
  z: Axis;
  /** Cells that fill `x` and `y` evenly, row by row from the bottom. NaN is no data. */
  grid: { columns: number; rows: number; values: Float64Array; x: Range; y: Range };
  /** With these it is drawn as contours, and otherwise as an image. */
  levels?: readonly number[];
  polygons: readonly (readonly (readonly [number, number])[])[];
}

export type Panel = LinePanel | PlanePanel;

export interface Looks {
  /** Of the axis titles, in points. All else follows it. */
  size: number;
  colour: boolean;
  /** An inset has a white ground and no axis titles. */
  inset?: boolean;
}
