// What is drawn with the data: gates, markers, labels and fits.
import { at, clamp } from '../../../src/common/collections.js';
import type { Point } from '../../../src/common/geometry.js';
import { printable } from '../../../src/common/words.js';
import { valueText } from '../../../src/spectra/energy-axis.js';
import type { FitDisplay, Samples } from '../../../src/workspace/boxes/fit-display.js';
import type { LineBox } from '../../../src/workspace/boxes/line/line-box.js';
import { highestIndex } from '../../../src/workspace/boxes/line/series.js';
import { cellOf, holds, mappingOf } from '../../../src/workspace/boxes/region.js';
import type { Line } from '../../text/line.js';
import { coloured, type Style, styles } from '../../text/style.js';
import { oneUnitToACell } from '../../text/width.js';
import { tagLabelsOf } from './details.js';
import { letterOf } from './pens.js';
import { type Pen, PlotCanvas } from './plot-canvas.js';
import { dotOf, drawPath, inDots, type Plotting } from './strokes.js';

export type OnRule = Map<number, { text: string; style: Style }>;

const GATE_STYLE = coloured(5);
const COLUMNS_PER_PEAK = 7;
const ROWS_PER_LABEL = 3;
const FIT_STYLE = styles.strong;
/** The residual strip reaches this many standard deviations each way. */
const RESIDUAL_REACH = 4;
/** Under a prediction a column spans many lines, whose noise would fill the strip, so only what passes `least` is drawn. */
const OF_PREDICTION = { least: 3.5, reach: 12 };

/** Undefined for a place that is out of view. */
export function columnOf(box: LineBox, { x, plotCanvas }: Plotting, place: number): number | undefined {
  return holds(box.shown('x'), place) ? cellOf(x, place, plotCanvas.columns) : undefined;
}

function pathOf(box: LineBox, plotting: Plotting, { first, step, values }: Samples): Point[] {
  return values.map((value, index) => inDots(plotting, box.fromOwn(first + index * step), value));
}

export function drawFit(box: LineBox, fit: FitDisplay, plotting: Plotting): void {
  const { plotCanvas } = plotting;
  const glyphs = { background: '-', part: '.', total: '*' };
  for (const role of ['background', 'part', 'total'] as const) {
    const pen = {
      style: role === 'total' ? FIT_STYLE : styles.plain,
      glyph: plotCanvas.unicode ? undefined : glyphs[role],
    };
    for (const curve of fit.curves.filter((each) => each.role === role)) {
      drawPath(plotCanvas, pathOf(box, plotting, curve), pen, role !== 'total' && plotCanvas.unicode);
    }
  }
}

export function residualStrip(box: LineBox, fit: FitDisplay, { plotCanvas: above, x }: Plotting, rows: number): Line[] {
  const plotCanvas = new PlotCanvas(above.columns, rows, above.unicode);
  const { least, reach } = fit.isPrediction ? OF_PREDICTION : { least: 0, reach: RESIDUAL_REACH };
  const plotting = { plotCanvas, x, y: mappingOf({ low: -reach, high: reach }, 'linear') };
  const pen = { style: styles.plain };
  for (const samples of fit.residuals) {
    const values = samples.values.map((value) => (Math.abs(value) < least ? 0 : clamp(value, -reach, reach)));
    for (const point of pathOf(box, plotting, { ...samples, values })) {
      drawPath(plotCanvas, [{ x: point.x, y: plotCanvas.up / 2 }, point], pen);
    }
  }
  return plotCanvas.lines();
}

/** Writes in the first free place above the data at a column, or not at all, and says which. */
function labelAbove(plotCanvas: PlotCanvas, column: number, from: number, label: string, style: Style): boolean {
  const text = oneUnitToACell(label);
  const centred = clamp(column - (text.length >> 1), 0, plotCanvas.columns - text.length);
  const tries = Array.from({ length: plotCanvas.rows - from }, (_, up) => [centred, from + up] as const);
  // A peak that reaches the top has its label beside it.
  const beside = [2, 3, 4]
    .flatMap((gap) => [column + gap, column - gap - text.length + 1])
    .map((left) => [left, plotCanvas.rows - 1] as const);
  const isClear = ([left, row]: readonly [number, number]): boolean => {
    const [start, end] = [Math.max(0, left - 1), Math.min(plotCanvas.columns, left + text.length + 1)];
    return plotCanvas.isFree(left, row, text.length) && plotCanvas.isFree(start, row, end - start);
  };
  const found = [...tries, ...beside].find(isClear);
  if (found) plotCanvas.write(found[0], found[1], text, style);
  return found !== undefined;
}

/** With three or more, lines alone do not show which is which, so each has its letter at a peak of its own. */
export function drawLetters(box: LineBox, plotting: Plotting, pens: readonly Pen[]): void {
  const { plotCanvas, x } = plotting;
  box.series.forEach((series, index, { length }) => {
    const top = highestIndex(series, { low: x.valueAt(index / length), high: x.valueAt((index + 1) / length) });
    if (top === undefined) return;
    const column = cellOf(x, series.fromOwn(series.ownAt(top)), plotCanvas.columns);
    const row = plotCanvas.rowOf(dotOf(plotting, at(series.values, top)));
    plotCanvas.write(column, Math.min(row + 1, plotCanvas.rows - 1), letterOf(index), at(pens, index).style);
  });
}

/** Gives what stands on the foot rule. The most important are drawn last there, and first behind the data. */
export function drawMarks(box: LineBox, fit: FitDisplay, plotting: Plotting): OnRule {
  const { plotCanvas, x } = plotting;
  const onRule: OnRule = new Map();
  const uprights: [column: number | undefined, glyph: string, style: Style][] = [];
  const shown = box.shown('x');

  for (const { first, last, background } of [...fit.regions, ...box.window.item.gates]) {
    const [from, to] = [box.fromOwn(first), box.fromOwn(last)];
    if (to < shown.low || from > shown.high) continue;
    const [left, right] = [cellOf(x, from, plotCanvas.columns), cellOf(x, to, plotCanvas.columns)];
    const [open, fill, close] = background ? ['(', '~', ')'] : ['[', plotCanvas.unicode ? '═' : '=', ']'];
    for (let column = left; column <= right; column++) onRule.set(column, { text: fill, style: GATE_STYLE });
    for (const [place, text] of [
      [to, close],
      [from, open],
    ] as const) {
      const column = columnOf(box, plotting, place);
      if (column !== undefined) onRule.set(column, { text, style: GATE_STYLE });
      uprights.push([column, plotCanvas.unicode ? '╎' : background ? "'" : '!', GATE_STYLE]);
    }
  }

  const { calibration } = box.currentSeries;
  const energyText = (own: number): string | undefined =>
    calibration && box.view.units === 'energy' ? valueText(calibration, own) : undefined;
  // The clearest come first. More than this would bury the data, and zooming in shows the rest.
  const peaks = fit.peaks
    // A centroid lies between channels, so the energy of the nearest channel would be wrong in its last digit.
    .map(({ at: own, label }) => ({ x: box.fromOwn(own), type: 'peak', label: label ?? energyText(own) ?? null }))
    .filter(({ x: place }) => holds(shown, place))
    .slice(0, Math.ceil(plotCanvas.columns / COLUMNS_PER_PEAK));
  const tags = box.view.markers.filter(({ x: place }) => holds(shown, place));
  // A long label must not take the room that the others need.
  const longest = (plotCanvas.columns * Math.max(1, plotCanvas.rows / ROWS_PER_LABEL)) / tags.length;
  for (const [index, { x: place, type, label }] of [...peaks, ...tags].entries()) {
    const column = columnOf(box, plotting, place);
    if (column === undefined) continue;
    onRule.set(column, { text: type === 'peak' ? 'P' : 'T', style: styles.strong });
    const reading = box.readingAt({ x: place, y: 0 });
    const { channel, counts, x: own } = reading;
    const text = label ?? energyText(own) ?? `${channel ?? Number(own.toPrecision(5))}`;
    const fuller =
      index < peaks.length ? [] : tagLabelsOf(box, reading, label).filter(({ length }) => length <= longest);
    const row = plotCanvas.rowOf(dotOf(plotting, counts));
    [...fuller, text].some((each) => labelAbove(plotCanvas, column, row, printable(each), styles.strong));
    if (type !== 'peak') uprights.push([column, plotCanvas.unicode ? '╵' : '.', styles.plain]);
  }

  const marked = box.view.marker ? columnOf(box, plotting, box.view.marker.x) : undefined;
  if (marked !== undefined) plotCanvas.rule(marked, plotCanvas.unicode ? '┊' : ':', styles.warning, true);
  for (const [column, glyph, style] of uprights) if (column !== undefined) plotCanvas.rule(column, glyph, style);
  return onRule;
}
