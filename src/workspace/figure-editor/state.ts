// One login's open figure. This is all of the editor that loads with the command table.
import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import type { Mark, Rect } from '../../figures/drawing.js';
import type { Figure, Kind, Point } from '../../figures/figure/figure.js';
import type { Context } from '../../commands/core/context.js';
import type { Workspace } from '../workspace.js';

export interface Document {
  figure: Figure;
  /** Names. The first is the one that the others are aligned with. */
  selection: readonly string[];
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
    handles: Partial<Record<string, Point>>;
    selected: boolean;
  }[];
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

export const editorOf = ({ workspace }: Context): Editor => workspace.part(Editor);

export function documentOf(context: Context): Document {
  const { document } = editorOf(context);
  if (document) return document;
  throw new UserError('No figure is open: begin with FIGURE NEW, FIGURE OPEN or FIGURE PASTE');
}

export const nameOf = ({ file }: Document): string => (file ? posix.basename(file.path) : 'The new figure');

export function previewIn({ shown, tab }: Workspace): Preview | undefined {
  const report = shown.get(tab);
  return report?.view === 'figure' ? report.result : undefined;
}

/** What to ask before the open figure is put away. */
export function questionAboutUnsaved(context: Context): string | undefined {
  const { document } = editorOf(context);
  if (!document || document.figure === document.saved) return undefined;
  return `${nameOf(document)} has changes that are not saved. Leave it all the same?`;
}
