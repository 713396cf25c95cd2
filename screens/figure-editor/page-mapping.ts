// Where the page lies among the cells of the display.
import type { Point } from '../../src/common/geometry.js';
import type { Preview } from '../../src/workspace/figure-editor/state.js';
import type { Viewport } from '../text/line.js';

/** The heading is above the page, and the line about the selection below it. */
export const HEADING_ROWS = 1;
const OTHER_ROWS = HEADING_ROWS + 1;
const CELL_ASPECT = 2;
/** With fewer rows than this the page is drawn wider than it is, as its lettering would have no room. */
const TRUE_SHAPE_ROWS = 28;
const MAX_STRETCH = 2;

export interface PageMapping {
  columns: number;
  rows: number;
  /** From millimetres to columns from the left and rows from the top, with their fractions. */
  cellOf: (point: Point) => Point;
  mmPerCell: Point;
}

export function pageMappingOf({ window }: Preview, { width, height }: Viewport): PageMapping {
  const [columns, rows] = [Math.max(1, width), Math.max(1, height - OTHER_ROWS)];
  // The page's edges fall in the middle of the outermost cells.
  const [leastX, leastY] = [window.width / Math.max(1, columns - 3), window.height / Math.max(1, rows - 1)];
  const y = Math.max(leastY, leastX * CELL_ASPECT);
  const x = Math.max(leastX, y / CELL_ASPECT / (rows < TRUE_SHAPE_ROWS ? MAX_STRETCH : 1));
  const middle = { x: window.left + window.width / 2, y: window.bottom + window.height / 2 };
  return {
    columns,
    rows,
    mmPerCell: { x, y },
    cellOf: (point) => ({ x: columns / 2 + (point.x - middle.x) / x, y: rows / 2 - (point.y - middle.y) / y }),
  };
}

/** The whole cell that holds a point. */
export function cellAt({ cellOf }: PageMapping, point: Point): Point {
  const { x, y } = cellOf(point);
  return { x: Math.floor(x), y: Math.floor(y) };
}
