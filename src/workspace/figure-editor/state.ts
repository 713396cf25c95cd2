// One login's open figure. This is all of the editor that loads with the command table.
import { posix } from 'node:path';
import type { Point } from '../../common/geometry.js';
import type { Mark, Rect } from '../../figures/drawing.js';
import type { Figure, Kind } from '../../figures/figure/figure.js';

export interface Document {
  figure: Figure;
  /** Names. The first is the one that the others are aligned with. */
  selection: readonly string[];
  /** The index of the point that is picked, of the one polygon or curve that is selected. */
  point?: number;
  /** The figure as it is on disk, or as it began. */
  saved: Figure;
  file?: { path: string; stamp: string | null };
}

/** Lengths are in millimetres, but those of the marks are in points. */
export interface Preview {
  name: string;
  unsaved: boolean;
  page: Rect;
  /** The part that is in view. */
  window: Rect;
  stepMm: number;
  objects: {
    name: string;
    kind: Kind;
    marks: readonly Mark[];
    bounds: Rect;
    /** The name that a click on it selects: its own, or that of its outermost group. */
    unit: string;
    /** Of a line, an arrow or an axis. */
    ends?: readonly [Point, Point];
    selected: boolean;
  }[];
  /** Those of the selection, with the object or the group that each resizes. */
  handles: (Point & { handle: string; of: string })[];
  /** Those of the one polygon or curve that is selected. */
  points: (Point & { picked: boolean })[];
  /** What is selected, and where. */
  status: string;
  warning: string | null;
}

export class Editor {
  document: Document | undefined;
  zoom: Rect | undefined;
  stepMm = 1;
  /** The latest undo step, if it was a nudge that the next may join. */
  nudge: { label: string; order: number | undefined } | undefined;
  /** Whether the end of the login is being watched for. */
  guarded = false;
}

export const nameOf = ({ file }: Document): string => (file ? posix.basename(file.path) : 'The new figure');

export interface FigureResults {
  figure: Preview;
}

declare module '../../syntax/outcome.js' {
  interface Results extends FigureResults {}
}
