import { shortened } from '../../common/words.js';
import type { LoginContext } from '../workspace.js';
import { addEntry } from './streams.js';

const MAX_NAMES_LENGTH = 2000;

/** Enters what was done to files. Names that `done` leaves out follow it, so that a search finds each one. */
export function logChange(
  context: LoginContext,
  kind: 'save' | 'delete' | 'file',
  done: string,
  names: readonly string[] = [],
): void {
  const { directory } = context.workspace.database;
  const where = directory === '.' ? '' : ` (from the directory ${directory})`;
  const all = names.length > 2 ? `: ${shortened(names.join(' '), MAX_NAMES_LENGTH)}` : '';
  addEntry(context, 'logbook', kind, [done + where + all]);
}
