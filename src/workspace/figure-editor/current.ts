// The figure that a login has open.
import { UserError } from '../../common/errors.js';
import type { LoginContext, Workspace } from '../workspace.js';
import { type Document, nameOf, type Preview } from './state.js';

export function documentOf(context: LoginContext): Document {
  const { document } = context.workspace.figureEditor;
  if (document) return document;
  throw new UserError('No figure is open: begin with FIGURE NEW, FIGURE OPEN or FIGURE PASTE');
}

export function previewIn({ shown, tab }: Workspace): Preview | undefined {
  const report = shown.get(tab);
  return report?.view === 'figure' ? report.result : undefined;
}

/** What to ask before the open figure is put away. */
export function questionAboutUnsaved(context: LoginContext): string | undefined {
  const { document } = context.workspace.figureEditor;
  if (!document || document.figure === document.saved) return undefined;
  return `${nameOf(document)} has changes that are not saved. Leave it anyway?`;
}
