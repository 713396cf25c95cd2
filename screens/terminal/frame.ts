import type { Style } from '../text/style.js';
import type { Point } from './sequences.js';

/** A row of cells: one character of `text` and one entry of `styles` for each. */
export interface Row {
  text: string;
  styles: readonly Style[];
}

/** What the terminal should show. Spaces that look like erased cells are PLAIN. */
export interface Frame {
  rows: readonly Row[];
  cursor: Point;
}
