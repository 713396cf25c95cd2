import { at, clamp, firstAtLeast } from '../../../common/collections.js';
import type { Interval } from '../../../common/geometry.js';
import { unitFactor } from '../../../spectra/axis-units.js';
import { scaleIn } from '../../../spectra/energy-axis.js';
import type { Graph, Spectrum } from '../../../spectra/items.js';
import { finish } from '../../../spectra/turns.js';
import { type Ruler, rulerOfAxis, rulerOver } from '../region.js';
import { Extremes } from './extremes.js';
import { pointsOf } from './graph-points.js';

export type LineItem = Spectrum | Graph;

/** A spectrum or a graph as values in order of rising x, laid in a box's coordinates. */
export interface Series {
  item: LineItem;
  values: ArrayLike<number>;
  extremes: Extremes;
  extent: Interval;
  /** The item's own. */
  calibration: Ruler['calibration'];
  /** The channel or x of a value. */
  ownAt: (index: number) => number;
  /** The first value at or after a coordinate, which may be one past the last. */
  indexFrom: (coordinate: number) => number;
  /** Between the item's own channels or x, and the box's coordinates. */
  fromOwn: (own: number) => number;
  toOwn: (coordinate: number) => number;
  /** Of a graph: the index in it of each value. */
  order?: Uint32Array;
  /** Where the ends of its error bars are, in the same order. Null without any. */
  bars: { lows: Extremes; highs: Extremes } | null;
}

const same = (value: number): number => value;

/** The first spectrum sets the coordinates. The others join it by energy or time if all have one, and otherwise by channel. */
export function seriesOf(items: readonly LineItem[]): { series: Series[]; ruler: Ruler } {
  const rulers = items.map((item) => (item.type === 'spectrum' ? rulerOf(item) : undefined));
  const base = rulers.find((ruler) => ruler !== undefined);
  const unit = base?.calibration?.unit ?? '';
  const isAlike = (ruler: Ruler | undefined): boolean => !ruler || !!unitFactor(ruler.calibration?.unit ?? '', unit);
  const shared = (rulers.every(isAlike) && base?.calibration) || null;
  const series = items.map((item, index) => {
    const own = rulers[index];
    // A graph over calibrated spectra has their unit for its x.
    const { valueAt = same, coordinateAt = same } = shared && own ? scaleIn(unit, own.calibration, 'A spectrum') : {};
    const moved =
      shared && own !== base && !(item.type === 'spectrum' && isCalibratedAs(item, items[rulers.indexOf(base)]));
    const fromOwn = moved ? (value: number) => shared.coordinateAt(valueAt(value)) : same;
    const toOwn = moved ? (coordinate: number) => coordinateAt(shared.valueAt(coordinate)) : same;
    return item.type === 'graph' ? ofGraph(item, fromOwn, toOwn) : ofSpectrum(item, fromOwn, toOwn);
  });
  const low = Math.min(...series.map(({ extent }) => extent.low));
  const high = Math.max(...series.map(({ extent }) => extent.high));
  const whole = base ? { low: Math.floor(low + 0.5) - 0.5, high: Math.ceil(high - 0.5) + 0.5 } : { low, high };
  return { series, ruler: rulerOver(whole, base ? 'channels' : 'values', shared) };
}

function isCalibratedAs(spectrum: Spectrum, other: LineItem | undefined): boolean {
  return other?.type === 'spectrum' && JSON.stringify(spectrum.axes) === JSON.stringify(other.axes);
}

const rulers = new WeakMap<Spectrum, Ruler>();

function rulerOf(spectrum: Spectrum): Ruler {
  const ruler = rulers.get(spectrum) ?? rulerOfAxis(at(spectrum.axes, 0));
  rulers.set(spectrum, ruler);
  return ruler;
}

function ofSpectrum(item: Spectrum, fromOwn: Series['fromOwn'], toOwn: Series['toOwn']): Series {
  const [{ first, length }, { whole, calibration }] = [at(item.axes, 0), rulerOf(item)];
  return {
    item,
    values: item.counts,
    extremes: Extremes.of(item.counts),
    extent: { low: fromOwn(whole.low), high: fromOwn(whole.high) },
    calibration,
    ownAt: (index) => first + index,
    indexFrom: (coordinate) => clamp(Math.ceil(toOwn(coordinate) - first), 0, length),
    fromOwn,
    toOwn,
    bars: null,
  };
}

function ofGraph(item: Graph, fromOwn: Series['fromOwn'], toOwn: Series['toOwn']): Series {
  const { order, xs, ys: values, span, bars } = finish(pointsOf(item));
  const { low, high } = span;
  // The end points stand clear of the frame, yet a positive x stays fit for a logarithmic axis.
  const margin = (high - low || Math.abs(high) || 1) / 40;
  return {
    item,
    values,
    extremes: Extremes.of(values),
    extent: { low: fromOwn(low > 0 ? Math.max(low - margin, 0.8 * low) : low - margin), high: fromOwn(high + margin) },
    calibration: null,
    order,
    ownAt: (index) => at(xs, index),
    indexFrom: (coordinate) => firstAtLeast(xs, toOwn(coordinate)),
    fromOwn,
    toOwn,
    bars,
  };
}

export const placeOf = (series: Series, index: number): number => series.fromOwn(series.ownAt(index));

/** Undefined for a graph with no points. */
export function nearestIndex(series: Series, coordinate: number): number | undefined {
  const { length } = series.values;
  if (length === 0) return undefined;
  const after = Math.min(series.indexFrom(coordinate), length - 1);
  const distance = (index: number): number => Math.abs(placeOf(series, index) - coordinate);
  return after > 0 && distance(after - 1) < distance(after) ? after - 1 : after;
}

/** The first of the highest values in an interval, if there is any value there. */
export function highestIndex(series: Series, { low, high }: Interval): number | undefined {
  let [start, end] = [series.indexFrom(low), series.indexFrom(high)];
  if (start >= end) return undefined;
  const highest = series.extremes.between(start, end).high;
  while (end - start > 1) {
    const middle = (start + end) >> 1;
    if (series.extremes.between(start, middle).high === highest) end = middle;
    else start = middle;
  }
  return start;
}
