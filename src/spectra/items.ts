// What the database holds. Items are plain data, so they pass between threads, and what is not known is null.

export interface Described {
  title: string | null;
  comments: string[];
}

/** Channel numbers, both ends included. */
export interface ChannelRange {
  first: number;
  last: number;
}

/** Gives a physical quantity, usually energy, at the centre of a channel, which is its integer number. */
export interface Calibration {
  /** `polynomial` is the sum of a[k] * channel^k. `square-root` is the square of that sum. */
  form: 'polynomial' | 'square-root';
  /** Lowest first. */
  coefficients: number[];
  /** The error matrix of the coefficients. */
  covariance: number[][] | null;
  unit: string;
  /**
   * Corrections to a polynomial: each is a true energy, and how far the polynomial falls short of it. Beyond the ends
   * the nearest holds.
   */
  deviations?: [energy: number, offset: number][];
  /**
   * What joins the deviations. `spline` is a cubic spline that is straight at the lowest and level at the highest, as
   * deviation pairs are meant. `lines` are straight, and so follow any table of energies. Items that release 1.0.0
   * stored have neither, and a spline that is straight at both ends.
   */
  joined?: 'spline' | 'lines';
  /** Release 1.0.0 seems to have imported it wrongly: each channel should have the energy that it gives this much higher. */
  offByChannels?: number;
}

/** What a source is made of. Null is not known. */
export interface Material {
  /** In g/cm3. */
  density: number | null;
  thicknessCm: number | null;
  /** A name such as `soil`, or percentages by mass such as `Si:47,O:53`. */
  matrix: string | null;
}

/** What an activity needs to know of how an efficiency was measured. */
export interface Standard extends Material {
  /** The curve is from the spectrum of a source of known activity, and not from typed points. */
  isCertified: boolean;
  /** Sentences for a report. */
  assumptions: string[];
  /** The part of the real time that was dead. */
  deadTime: number | null;
  /**
   * Null if the data did not fix the total efficiency. Each of `shifts` is one independent standard error: the change of
   * each parameter, followed by that of each value of a spline which was fitted with them.
   */
  summing: { parameters: number[]; shifts: number[][] } | null;
  /** Pairs of keV and efficiency, from X-rays below the curve's points. */
  xRays: number[][];
}

/** A detector's efficiency, against the axis's calibration in keV or against its channels. */
export type Efficiency = {
  against: 'energy' | 'channel';
  /** The error matrix of `values` or `parameters`. */
  covariance: number[][] | null;
  /** The fractional error of the overall scale, such as that of the source's activity. */
  scaleError: number;
  standard?: Standard;
  /** What it was fitted to: x, the efficiency, its error, and 1 for an outlier or else 0. */
  points?: number[][];
} & (
  | {
      /** A natural cubic spline of ln(efficiency) against ln(x), which has these values at the knots x. */
      form: 'spline';
      knots: number[];
      values: number[];
    }
  | {
      /** RadWare's function with its parameters A to G, times `scale`. */
      form: 'radware';
      parameters: number[];
      scale: number;
      /** The least and the greatest energy of the points, if it was fitted to some. */
      range?: [low: number, high: number];
    }
);

export interface Axis {
  /** The number of its first channel. */
  first: number;
  length: number;
  calibration: Calibration | null;
  efficiency: Efficiency | null;
  /** The width calibration, in rising order. The square of the width runs straight between the points. */
  widths?: [channel: number, fwhmChannels: number][];
  /**
   * The user's continuum under the total projection onto this axis. Each channel's is given as a part of the total
   * count, so that it holds while a matrix grows. It means nothing once the axis has another length.
   */
  continuum?: number[];
}

/** Counts keep the type that they came in, so a matrix takes no more memory than its file. Writing widens it when needed. */
export type Counts = Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** A named part of a spectrum, with a range on each axis. */
export interface Partition {
  name: string;
  ranges: ChannelRange[];
}

export interface Spectrum extends Described {
  type: 'spectrum';
  /** x first. */
  axes: Axis[];
  /** x runs fastest. */
  counts: Counts;
  /** Standard errors, laid out as the counts are. `counting` means Poisson errors, which negative counts cannot have. */
  errors: 'counting' | Float32Array | Float64Array | null;
  liveTimeS: number | null;
  realTimeS: number | null;
  /** As its source spells it, since files do not say whether the day or the month comes first. */
  measured: string | null;
  partitions: Partition[];
}

export interface Scaler extends Described {
  type: 'scaler';
  value: number;
}

/** One coordinate of each point of a graph or map. Errors are distances below and above the value. */
export interface Column {
  label: string | null;
  values: number[];
  errors: { minus: number[]; plus: number[] } | null;
}

export interface Graph extends Described {
  type: 'graph';
  x: Column;
  y: Column;
}

/** Points (x, y, z) that need not lie on a grid. */
export interface PointMap extends Described {
  type: 'map';
  x: Column;
  y: Column;
  z: Column;
}

export interface Note extends Described {
  type: 'note';
  text: string;
}

/** Gates on one parameter. A slice subtracts those marked as background, scaled to the width of the others. */
export interface Window1d extends Described {
  type: 'window1d';
  gates: (ChannelRange & { background: boolean })[];
}

/** Closed polygons, in channels. */
export interface Window2d extends Described {
  type: 'window2d';
  polygons: [x: number, y: number][][];
}

export type Item = Spectrum | Scaler | Graph | PointMap | Note | Window1d | Window2d;
