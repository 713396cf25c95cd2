// Drawing a series. Positions here are in dots, and may be fractional or off the canvas.
import { at, clamp } from '../../../src/common/collections.js';
import type { Interval, Point } from '../../../src/common/geometry.js';
import { splineThrough } from '../../../src/figures/spline.js';
import type { Graph } from '../../../src/spectra/items.js';
import type { LineStyle } from '../../../src/workspace/boxes/line/line-box.js';
import { placeOf, type Series } from '../../../src/workspace/boxes/line/series.js';
import type { Mapping } from '../../../src/workspace/boxes/region.js';
import type { Pen, PlotCanvas } from './plot-canvas.js';

/** A canvas with the mappings of its axes. */
export interface Plotting {
  plotCanvas: PlotCanvas;
  x: Mapping;
  y: Mapping;
}

/** Keeps a value that is exactly on a row's edge from falling to the row below. */
const HAIR = 1e-9;

/** Whatever is above or below the plot is drawn on its edge, so that it does not seem to be missing. */
export function dotOf({ plotCanvas, y }: Plotting, value: number): number {
  return clamp(Math.floor(y.fractionOf(value) * plotCanvas.up + HAIR), 0, plotCanvas.up - 1);
}

/** For each of some columns, the extremes of the values in it, or else of the one wide channel that covers it. */
function columnExtremes(series: Series, x: Mapping, columns: number): (Interval | undefined)[] {
  const found: (Interval | undefined)[] = [];
  let start = series.indexFrom(x.valueAt(0));
  for (let column = 0; column < columns; column++) {
    const end = series.indexFrom(x.valueAt((column + 1) / columns));
    let extremes = end > start ? series.extremes.between(start, end) : undefined;
    if (!extremes && series.item.type === 'spectrum') {
      const index = Math.round(series.toOwn(x.valueAt((column + 0.5) / columns))) - series.ownAt(0);
      if (index >= 0 && index < series.values.length) extremes = series.extremes.between(index, index + 1);
    }
    found.push(extremes && extremes.low <= extremes.high ? extremes : undefined);
    start = end;
  }
  return found;
}

export function drawSeries(plotting: Plotting, series: Series, style: LineStyle, pen: Pen): void {
  const { plotCanvas, x } = plotting;
  const [start, end] = [series.indexFrom(x.valueAt(0)), series.indexFrom(x.valueAt(1))];
  const { item } = series;
  const crowded = end - start > (item.type === 'graph' ? 4 : 1) * plotCanvas.across;
  const stepped = style === 'HISTOGRAM' || style === 'DASHED';
  if (crowded && style === 'POLYMARKER') {
    drawExtremes(plotting, series, pen);
    return;
  }
  if (crowded || (stepped && item.type === 'spectrum')) {
    drawOutline(plotting, columnExtremes(series, x, plotCanvas.across), style === 'DASHED', pen);
    return;
  }
  const pointAt = (own: number, value: number): Point => inDots(plotting, series.fromOwn(own), value);
  const from = Math.max(0, start - 2);
  const inOrder = Array.from({ length: Math.min(series.values.length, end + 2) - from }, (_, index) =>
    inDots(plotting, placeOf(series, from + index), at(series.values, from + index)),
  );
  // A short graph is joined in the order of its points, so that it can turn back on itself.
  const whole = item.type === 'graph' && item.x.values.length <= 16 * plotCanvas.across;
  if (item.type === 'graph') drawErrorBars(plotting, item, series, { style: pen.style });
  if (style === 'POLYMARKER')
    for (const point of inOrder) plotCanvas.dot(Math.floor(point.x), Math.floor(point.y), pen);
  else if (stepped) drawPath(plotCanvas, stepsThrough(inOrder), pen, style === 'DASHED');
  else {
    const points = whole ? item.x.values.map((own, index) => pointAt(own, at(item.y.values, index))) : inOrder;
    drawPath(plotCanvas, style === 'SPLINE' ? splineThrough(points) : points, pen);
  }
}

/** The very top of the range belongs to the highest dot, and what has no logarithm lies on the lowest. */
export function inDots({ plotCanvas, x, y }: Plotting, place: number, value: number): Point {
  const height = y.fractionOf(value);
  return {
    x: x.fractionOf(place) * plotCanvas.across,
    y:
      height === -1 && value <= 0 && y.valueAt(0) > 0 ? 0 : height * plotCanvas.up + (height < 1 - HAIR ? HAIR : -1e-6),
  };
}

/** A histogram: each column's extremes, carried down to meet a lower neighbour. */
function drawOutline(plotting: Plotting, columns: readonly (Interval | undefined)[], dashed: boolean, pen: Pen): void {
  const { plotCanvas } = plotting;
  const tops = columns.map((each) => (each ? dotOf(plotting, each.high) : NaN));
  const gaps = dashed && pen.glyph === undefined;
  columns.forEach((extremes, x) => {
    if (!extremes) return;
    const [low, high] = [dotOf(plotting, extremes.low), at(tops, x)];
    const [left = high, right = high] = [tops[x - 1], tops[x + 1]];
    const foot = Math.min(low, left < high ? left + 1 : high, right < high ? right + 1 : high);
    // The tip of a spike or a dip is never in a gap.
    for (let y = foot; y <= high; y++) {
      const tip = high > foot && (y === high || y === low) && high - foot > 2;
      if (!gaps || tip || (x + y) % 3 === 0) plotCanvas.dot(x, y, pen);
    }
  });
}

function drawExtremes(plotting: Plotting, series: Series, pen: Pen): void {
  const { plotCanvas, x } = plotting;
  columnExtremes(series, x, plotCanvas.columns).forEach((extremes, column) => {
    for (const value of extremes ? [extremes.low, extremes.high] : []) {
      plotCanvas.dot((column * plotCanvas.across) / plotCanvas.columns, dotOf(plotting, value), pen);
    }
  });
}

function drawErrorBars(plotting: Plotting, graph: Graph, series: Series, pen: Pen): void {
  const { plotCanvas, x } = plotting;
  const [upright, level] = plotCanvas.unicode
    ? [pen, pen]
    : [
        { ...pen, glyph: '|' },
        { ...pen, glyph: '-' },
      ];
  const end = series.indexFrom(x.valueAt(1));
  for (let position = series.indexFrom(x.valueAt(0)); position < end; position++) {
    const index = series.order?.[position] ?? position;
    const [own, value] = [at(graph.x.values, index), at(graph.y.values, index)];
    const to = (dx: number, dy: number): Point => inDots(plotting, series.fromOwn(own + dx), value + dy);
    const [across, up] = [graph.x.errors, graph.y.errors];
    if (across) drawPath(plotCanvas, [to(-at(across.minus, index), 0), to(at(across.plus, index), 0)], level);
    if (up) drawPath(plotCanvas, [to(0, -at(up.minus, index)), to(0, at(up.plus, index))], upright);
  }
}

function stepsThrough(points: readonly Point[]): Point[] {
  return points.flatMap(({ x, y }, index) => [
    { x: (x + (points[index - 1]?.x ?? x)) / 2, y },
    { x: (x + (points[index + 1]?.x ?? x)) / 2, y },
  ]);
}

export function drawPath(plotCanvas: PlotCanvas, points: readonly Point[], pen: Pen, dashed = false): void {
  points.forEach((from, index) => {
    const to = points[index + 1] ?? from;
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    // Only the part that is on the canvas is walked, however far off its ends are.
    let [enter, leave] = [0, 1];
    for (const [start, by, size] of [
      [from.x, dx, plotCanvas.across],
      [from.y, dy, plotCanvas.up],
    ] as const) {
      if (by === 0 && (start < 0 || start >= size)) return;
      if (by === 0) continue;
      const [a, b] = [-start / by, (size - start) / by];
      [enter, leave] = [Math.max(enter, Math.min(a, b)), Math.min(leave, Math.max(a, b))];
    }
    if (!(enter <= leave)) return;
    const steps = Math.min(
      Math.ceil(Math.max(Math.abs(dx), Math.abs(dy)) * (leave - enter)),
      plotCanvas.across + plotCanvas.up,
    );
    for (let step = 0; step <= steps; step++) {
      const t = enter + ((leave - enter) * step) / (steps || 1);
      const [x, y] = [Math.floor(from.x + t * dx), Math.floor(from.y + t * dy)];
      if (!dashed || (x + y) % 3 === 0) plotCanvas.dot(x, y, pen);
    }
  });
}
