import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import type { AxisName } from '../../../src/workspace/boxes/region.js';
import { clip, type Line, type Viewport } from '../../text/line.js';
import { type PlotArea, plotArea, withAxes } from '../axes.js';
import { limitsOf } from '../limits.js';
import { type Tick, ticksOf, unitOf } from '../ticks.js';
import { Cells } from './cells.js';
import { drawContours } from './contours.js';
import { drawImage } from './image.js';
import { LEGEND_COLUMNS, LEGEND_ROWS, legendColumn, legendRow } from './legend.js';
import { cellAt, drawOverlay } from './overlay.js';
import { shadesFor } from './shades.js';

const MIN_WIDTH_FOR_LEGEND_BESIDE = 48;
const MIN_HEIGHT_FOR_LEGEND_BELOW = 8;

/** The legend stands beside the plot, or below it, or gives way to the data. */
export function layOut(box: PlaneBox, viewport: Viewport): PlotArea & { legend: 'beside' | 'below' | 'none' } {
  const { width, height } = viewport;
  const { axes } = box.view;
  const beside = plotArea({ ...viewport, width: width - LEGEND_COLUMNS }, axes);
  if (axes && width >= MIN_WIDTH_FOR_LEGEND_BESIDE && beside.rows >= LEGEND_ROWS)
    return { ...beside, legend: 'beside' };
  if (!axes || height < MIN_HEIGHT_FOR_LEGEND_BELOW) return { ...plotArea(viewport, axes), legend: 'none' };
  return { ...plotArea({ ...viewport, height: height - 1 }, axes), legend: 'below' };
}

export function drawPlane(box: PlaneBox, viewport: Viewport): Line[] {
  const { width, height, unicode } = viewport;
  if (width < 1 || height < 1) return [];
  const area = layOut(box, viewport);
  const { columns, rows } = area;
  box.plotSize = { columns, rows };

  const shades = shadesFor(viewport, box.own.palette);
  const cells = new Cells(columns, rows);
  const under = box.own.style === 'IMAGE' ? drawImage(cells, box, shades, unicode) : new Uint8Array();
  if (box.own.style === 'CONTOURS') drawContours(cells, box, shades, unicode);
  drawOverlay(cells, box, shades, under, unicode);

  const { marker, scales, units } = box.view;
  const inEnergy = units === 'energy';
  const ticks = (axis: AxisName, count: number, way: 'across' | 'up'): Tick[] =>
    ticksOf({ ruler: box.ruler(axis), shown: box.shown(axis), scale: scales[axis], inEnergy, cells: count, way });
  const [unit, yUnit] = [unitOf(box.ruler('x'), inEnergy), unitOf(box.ruler('y'), inEnergy)];
  // One unit serves both axes, unless they differ.
  const yTicks = [...ticks('y', rows, 'up'), ...(yUnit === unit ? [] : [{ cell: rows - 1, label: yUnit }])];
  const pointer = (marker && cellAt(box, marker, area)) ?? {};
  const lines = withAxes(
    cells.lines(),
    area,
    { xTicks: ticks('x', columns, 'across'), yTicks, unit, pointer, limitsOf: (axis) => limitsOf(box, axis) },
    unicode,
  );

  if (area.legend === 'below') return [...lines, clip(legendRow(box, shades, unicode, width), width)];
  const legend = area.legend === 'beside' ? legendColumn(box, shades, unicode).slice(0, rows) : [];
  return lines.map((line, index) => (legend[index] ? line.concat(clip(legend[index], LEGEND_COLUMNS)) : line));
}
