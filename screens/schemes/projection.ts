import { lengthOf } from '../../src/workspace/boxes/region.js';
import type { SchemeBox } from '../../src/workspace/schemes/scheme-box.js';

/** A small scheme in a large box is spread no further than this. */
const MOST_SCALE = { x: 2, y: 4 };

/** Between one of a box's coordinates and the cells of its plot. */
export interface Projection {
  scale: number;
  /** With its fraction, for dots within a cell. */
  exact: (coordinate: number) => number;
  cell: (coordinate: number) => number;
  coordinateAt: (cell: number) => number;
}

export function projectionOf(box: SchemeBox, axis: 'x' | 'y', cells: number, start = 0): Projection {
  const shown = box.shown(axis);
  const scale = Math.min(cells / lengthOf(shown), MOST_SCALE[axis]);
  const margin = start + Math.floor((cells - scale * lengthOf(shown)) / 2 + 1e-9);
  const exact = (coordinate: number): number => margin + (coordinate - shown.low) * scale;
  return {
    scale,
    exact,
    cell: (coordinate) => Math.floor(exact(coordinate)),
    coordinateAt: (cell) => shown.low + (cell + 0.5 - margin) / scale,
  };
}
