import { at } from '../../common/collections.js';
import type { PlanePanel } from '../../figures/panel/panel.js';
import { literal } from '../../figures/text.js';
import type { Item, Spectrum } from '../../spectra/items.js';
import { extremesOf } from '../../spectra/spectrum.js';
import { inRows, type Work } from '../../spectra/turns.js';
import { levelsOf } from '../boxes/plane/levels.js';
import type { PlaneBox } from '../boxes/plane/plane-box.js';
import { type AxisName, channelsWithin, edgesOf, type Scale } from '../boxes/region.js';
import { axisOf } from './box-axis.js';

/** Cells along a side. Contours of finer cells would follow the noise. */
const MAX_CELLS = { IMAGE: 512, CONTOURS: 160 };

type Grid = PlanePanel['grid'];

interface Cells {
  grid: Grid;
  /** How many channels make a cell, in x and y. */
  block: readonly [number, number];
  /** What is still to be done before the grid has its values. */
  filling?: Work;
}

/** Sums blocks of whole channels, since picking or averaging unevenly would draw stripes. A cut block is made up to size. */
function summed(box: PlaneBox, { axes, counts }: Spectrum): Cells {
  const [x, y] = (['x', 'y'] as const).map((name, index) => {
    const { first, last } = channelsWithin(box.shown(name));
    const size = Math.ceil((last - first + 1) / MAX_CELLS[box.own.style]);
    const cells = Math.ceil((last - first + 1) / size);
    const made = (cell: number): number => size / Math.min(size, last + 1 - first - cell * size);
    return {
      start: first - at(axes, index).first,
      length: last - first + 1,
      size,
      cells,
      made,
      edges: edgesOf({ first, last: first + cells * size - 1 }),
    };
  }) as [Side, Side];
  const values = new Float64Array(x.cells * y.cells);
  const filling = inRows(y.length, x.length, (row) => {
    const from = (y.start + row) * at(axes, 0).length + x.start;
    const cellRow = Math.floor(row / y.size);
    for (let cell = 0, column = 0; cell < x.cells; cell++) {
      let sum = 0;
      for (const end = Math.min(x.length, column + x.size); column < end; column++) sum += counts[from + column] ?? 0;
      values[cellRow * x.cells + cell] = (values[cellRow * x.cells + cell] ?? 0) + sum * x.made(cell) * y.made(cellRow);
    }
  });
  return {
    filling,
    grid: { columns: x.cells, rows: y.cells, values, x: x.edges, y: y.edges },
    block: [x.size, y.size],
  };
}

interface Side {
  start: number;
  length: number;
  size: number;
  cells: number;
  made: (cell: number) => number;
  edges: Grid['x'];
}

/** For maps, and for logarithmic axes, where each cell shows the greatest value in it. */
function sampled(box: PlaneBox): Grid {
  const most = MAX_CELLS[box.own.style];
  const pixelsOn = (name: AxisName): number =>
    box.own.style === 'CONTOURS' && box.view.scales[name] === 'linear'
      ? Math.max(1, Math.min(most, box.planeData.placesIn(name, box.shown(name))))
      : most;
  const [columns, rows] = [pixelsOn('x'), pixelsOn('y')];
  const values = box.planeData.sample(
    { mapping: box.mapping('x'), pixels: columns },
    { mapping: box.mapping('y'), pixels: rows },
    box.levels,
  );
  const [x, y] = [axisOf(box, 'x', false).shown, axisOf(box, 'y', false).shown];
  return { columns, rows, values: values.map((value) => (value > -Infinity ? value : NaN)), x, y };
}

/** The box is read at once, so it may change while the work goes on. */
export function planePanelOf(box: PlaneBox): Work<PlanePanel> {
  const { item } = box.current;
  const { scales } = box.view;
  const isEven = item.type === 'spectrum' && scales.x === 'linear' && scales.y === 'linear';
  const frame = { x: axisOf(box, 'x', false), y: axisOf(box, 'y', false), polygons: box.window.item.polygons };
  return shaded(isEven ? summed(box, item) : { grid: sampled(box), block: [1, 1] }, item, box.own, scales.z, frame);
}

function* shaded(
  { grid, block, filling }: Cells,
  item: Item,
  { contouring, style }: PlaneBox['own'],
  wanted: Scale,
  frame: Pick<PlanePanel, 'x' | 'y' | 'polygons'>,
): Work<PlanePanel> {
  if (filling) yield* filling;
  yield;
  const { low, high } = extremesOf(grid.values);
  const leastPositive = extremesOf(grid.values.filter((value) => value > 0)).low;
  const scale = high > 0 ? wanted : 'linear';
  const given = contouring.given?.map((level) => level * block[0] * block[1]) ?? null;
  // Contours at the level of the continuum would only draw its noise.
  const middle = style === 'CONTOURS' ? (grid.values.toSorted()[grid.values.length >> 1] ?? 0) : 0;
  const noisy = item.type === 'spectrum' && middle > 0 ? Math.min(middle + 2 * Math.sqrt(middle), high / 2) : -Infinity;
  const levels = levelsOf(
    { ...contouring, given },
    { low: Math.max(low, noisy), high, leastPositive: Math.max(leastPositive, noisy) },
    scale,
  );
  const foot =
    given && style === 'IMAGE'
      ? at(levels, 0)
      : scale === 'log'
        ? Math.max(leastPositive, Math.min(1, high / 1e6))
        : Math.min(low, item.type === 'map' ? low : 0);
  const top = high * (style === 'IMAGE' ? contouring.factor : 1);
  const counts = block[0] * block[1] > 1 ? `Counts in ${block[0]} × ${block[1]} channels` : 'Counts';
  const shown =
    top > foot
      ? { low: foot, high: top }
      : { low: Number.isFinite(foot) ? foot : 0, high: Number.isFinite(foot) ? foot + (Math.abs(foot) || 1) : 1 };
  return {
    kind: 'plane',
    ...frame,
    z: { title: literal(item.type === 'map' ? (item.z.label ?? 'z') : counts), scale, shown },
    grid,
    levels: style === 'CONTOURS' ? levels : undefined,
  };
}
