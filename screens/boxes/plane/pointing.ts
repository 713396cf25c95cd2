import { clamp } from '../../../src/common/collections.js';
import type { Interval, Point } from '../../../src/common/geometry.js';
import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import type { Mouse } from '../../terminal/mouse.js';
import type { Viewport } from '../../text/line.js';
import { cellAt } from './overlay.js';
import { layOut } from './plot.js';

/** The middle of a cell, or unless a polygon is being drawn, its highest channel. */
export function placeAt(box: PlaneBox, cell: Point, viewport: Viewport): Point {
  const { margin, columns, rows } = layOut(box, viewport);
  const covered = (axis: 'x' | 'y', index: number, cells: number): Interval => {
    const [{ valueAt }, inside] = [box.mapping(axis), clamp(index, 0, cells - 1)];
    return { low: valueAt(inside / cells), high: valueAt((inside + 1) / cells) };
  };
  const [x, y] = [covered('x', cell.x - margin, columns), covered('y', rows - 1 - cell.y, rows)];
  const peak = box.isDrawing ? undefined : box.planeData.peakIn(x, y);
  return peak ?? box.snap({ x: (x.low + x.high) / 2, y: (y.low + y.high) / 2 });
}

/** The right button draws a polygon, and the left one drags a corner. */
export function commandFor(box: PlaneBox, event: Mouse, viewport: Viewport): string | undefined {
  const { kind, button = 'left' } = event;
  if (kind === 'wheel') return undefined;
  const { x, y } = placeAt(box, event, viewport);
  const here = `${x},${y}`;
  const { draft, held } = box.own;
  if (held) return kind === 'drag' ? `MARKER ${here}` : 'WINDOW GRAB';

  const area = layOut(box, viewport);
  const isUnder = ([cornerX, cornerY]: readonly [number, number]): boolean => {
    const cell = cellAt(box, { x: cornerX, y: cornerY }, area);
    return (
      cell !== undefined && Math.abs(cell.column + area.margin - event.x) <= 1 && area.rows - 1 - cell.row === event.y
    );
  };
  if (draft[0]) {
    if (event.double && button === 'left' && draft.length >= 3) return `WINDOW END ${here}`;
    if (kind !== 'release') return `MARKER ${here}`;
    return draft.length >= 3 && isUnder(draft[0]) ? `WINDOW END ${draft[0].join(',')}` : `WINDOW START ${here}`;
  }
  if (button === 'right') return kind === 'release' ? `WINDOW START ${here}` : `MARKER ${here}`;
  const corner = kind === 'press' ? box.window.item.polygons.flat().find(isUnder) : undefined;
  return corner && `WINDOW GRAB ${corner.join(',')}`;
}
