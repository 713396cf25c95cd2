import { at, clamp } from '../../../src/common/collections.js';
import type { Point } from '../../../src/common/geometry.js';
import { abbreviated, multiplesOf, roundNumbersFrom } from '../../../src/common/round-numbers.js';
import type { LineBox } from '../../../src/workspace/boxes/line/line-box.js';
import { placeOf } from '../../../src/workspace/boxes/line/series.js';
import { typedFor } from '../../../src/workspace/boxes/places.js';
import { type AxisName, cellOf, lengthOf, mappingOf } from '../../../src/workspace/boxes/region.js';
import { displayInHand, drawnIn } from '../../../src/workspace/fits/drawn.js';
import type { Mouse } from '../../terminal/mouse.js';
import { type Line, type Viewport } from '../../text/line.js';
import { type PlotArea, plotArea, withAxes } from '../axes.js';
import { limitsOf } from '../limits.js';
import type { BoxPainter } from '../painter.js';
import { type Tick, ticksOf, unitOf } from '../ticks.js';
import { columnOf, drawFit, drawLetters, drawMarks, residualStrip } from './annotations.js';
import { detailsOf, legendOf } from './details.js';
import { penFor } from './pens.js';
import { PlotCanvas } from './plot-canvas.js';
import { resultLines } from './results.js';
import { drawSeries } from './strokes.js';

const MIN_ROWS_FOR_RESIDUALS = 6;

/** From the top: the legend, the data, the residuals, the foot of the axes, and a fit's lines. */
interface Parts {
  legend: Line[];
  area: PlotArea;
  residualRows: number;
  results: Line[];
}

function partsOf(box: LineBox, viewport: Viewport): Parts {
  const { width, height } = viewport;
  const legend = legendOf(box, viewport);
  const display = displayInHand(box);
  const [{ residuals }, results] = [display, resultLines(display, Math.floor(height / 3), width)];
  const room = { ...viewport, height: height - legend.length - results.length };
  const labelColumns = box.ruler('x').measures === 'values' ? 7 : undefined;
  const area = plotArea(room, box.view.axes, labelColumns);
  const wanted = residuals.length > 0 && area.rows >= MIN_ROWS_FOR_RESIDUALS;
  const residualRows = wanted ? clamp(Math.round(area.rows / 7), display.isPrediction ? 2 : 1, 6) : 0;
  box.plotSize = { columns: area.columns, rows: area.rows - residualRows };
  return { legend, area, residualRows, results };
}

/** Labels that are true at the foot of their rows, where the range has been chosen to allow that. */
function countTicks(box: LineBox, rows: number, room: number): Tick[] {
  const [shown, scale] = [box.shown('y'), box.view.scales.y];
  const brief = (value: number): string =>
    [abbreviated(value), value.toExponential().replace('e+', 'e')].find(({ length }) => length <= room) ?? '';
  const { fractionOf } = mappingOf(shown, scale);
  const ticksAt = (values: readonly number[]): Tick[] =>
    values
      .map((value) => ({ cell: Math.floor(fractionOf(value) * rows + 1e-6), label: brief(value) }))
      .filter(({ cell }) => cell >= 0 && cell < rows);
  if (scale === 'log' && shown.high > 10 * shown.low) {
    const ticks = ticksOf({ ruler: box.ruler('y'), shown, scale, inEnergy: false, cells: rows, way: 'up' });
    const decades = ticks.filter(({ label }) => /^[0.]*1/.test(label));
    const sparse = rows >= 2 * ticks.length || decades.length < 2 ? ticks : decades;
    return sparse.map((tick) => ({ ...tick, label: brief(tick.value ?? 0) }));
  }
  const perRow = lengthOf(shown) / rows;
  const steps = roundNumbersFrom(perRow * (rows < 4 ? 0.999 : rows < 20 ? 1.999 : 2.999));
  const [fine, coarse] = [steps.next().value, steps.next().value];
  const isEven = (step: number): boolean => Math.abs(step / perRow - Math.round(step / perRow)) < 1e-6;
  const step = !isEven(fine) && isEven(coarse) && 2 * coarse < lengthOf(shown) ? coarse : fine;
  return ticksAt(multiplesOf(step, shown.low - perRow * 1e-6, shown.high));
}

function draw(box: LineBox, viewport: Viewport): Line[] {
  if (viewport.width < 1 || viewport.height < 1) return [];
  const { unicode } = viewport;
  const { legend, area, residualRows, results } = partsOf(box, viewport);
  const { columns, rows } = box.plotSize;
  const { scales, marker, units } = box.view;
  const [shown, ruler, inEnergy] = [box.shown('x'), box.ruler('x'), units === 'energy'];
  const plotCanvas = new PlotCanvas(columns, rows, unicode);
  const plotting = { plotCanvas, x: mappingOf(shown, scales.x), y: mappingOf(box.shown('y'), scales.y) };

  const { styles, active } = box.own;
  const pens = styles.map((style, index) => penFor(index, style, unicode));
  const currentLast = [...styles.keys()].sort((a, b) => Number(a === active) - Number(b === active));
  for (const index of currentLast) drawSeries(plotting, at(box.series, index), at(styles, index), at(pens, index));
  const fit = drawnIn(box);
  drawFit(box, fit, plotting);
  if (pens.filter(({ glyph }) => glyph === undefined).length > 1) drawLetters(box, plotting, pens);
  const onRule = drawMarks(box, fit, plotting);

  const yTicks = countTicks(box, rows, area.margin - 1).map((tick) => ({ ...tick, cell: tick.cell + residualRows }));
  const annotation = {
    xTicks: ticksOf({ ruler, shown, scale: scales.x, inEnergy, cells: columns, way: 'across' }),
    yTicks: residualRows > 0 ? [...yTicks, { cell: residualRows >> 1, label: 'res' }] : yTicks,
    unit: unitOf(ruler, inEnergy),
    pointer: { column: marker ? columnOf(box, plotting, marker.x) : undefined },
    onRule,
    limitsOf: (axis: AxisName) => limitsOf(box, axis),
    keepsYTicks: residualRows > 0,
  };
  const body = [...plotCanvas.lines(), ...(residualRows > 0 ? residualStrip(box, fit, plotting, residualRows) : [])];
  return [...legend, ...withAxes(body, area, annotation, unicode), ...results];
}

/** A click means the highest channel of its column. */
function placeAt(box: LineBox, cell: Point, viewport: Viewport): Point {
  const { margin, columns } = partsOf(box, viewport).area;
  const column = clamp(cell.x - margin, 0, columns - 1);
  const index = box.indexInColumn(column);
  if (index !== undefined) return { x: placeOf(box.currentSeries, index), y: 0 };
  return { x: mappingOf(box.shown('x'), box.view.scales.x).valueAt((column + 0.5) / columns), y: 0 };
}

/** Dragging along the foot of the plot, or with the right button, moves the edge of a gate or draws a new one. */
function commandFor(box: LineBox, event: Mouse, viewport: Viewport): string | undefined {
  const { legend, area } = partsOf(box, viewport);
  const origin = event.from ?? event;
  const onFoot = origin.y >= legend.length + area.rows && origin.y < legend.length + area.rows + area.footRows;
  if (event.kind === 'wheel' || !(onFoot || event.button === 'right') || box.current.item.type !== 'spectrum')
    return undefined;
  const place = typedFor(box, 'x', placeAt(box, event, viewport).x);
  if (event.kind === 'drag') return `MARKER ${place}`;
  if (event.kind === 'release') {
    const wasClick = box.own.held?.fresh && event.x === origin.x;
    return !box.own.held
      ? `MARKER ${place}`
      : wasClick
        ? 'WINDOW DELETE'
        : `WINDOW END ${event.x === origin.x ? '' : place}`;
  }
  const mapping = mappingOf(box.shown('x'), box.view.scales.x);
  const away = (edge: number): number =>
    Math.abs(cellOf(mapping, box.fromOwn(edge), area.columns) + area.margin - event.x);
  const edges = box.window.item.gates.flatMap(({ first, last }) => [first, last]);
  const inView = edges.filter((edge) => Math.abs(mapping.fractionOf(box.fromOwn(edge)) - 0.5) <= 0.5);
  const [edge] = inView.filter((each) => away(each) <= 1).sort((a, b) => away(a) - away(b));
  return edge === undefined ? `WINDOW START ${place}` : `WINDOW GRAB ${edge}`;
}

export const linePainter: BoxPainter<LineBox> = { draw, details: detailsOf, placeAt, commandFor };
