// The journal of results, and a login's copy of it in a file. Every analysis command hands its result to `toJournal`.
import { causeOf, UserError } from '../../common/errors.js';
import { whenKept } from '../../common/tentative.js';
import { MAX_ENTRY_LENGTH } from '../../engine/log/logbook.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import { JOURNAL_HEADER, journalEntryText } from './export.js';
import { type Effective, repeatingLines } from './repeating.js';
import type { JournalFile } from './state.js';
import { addToJournal } from './streams.js';

export function journalEntry({ caller }: LoginContext, title: string, lines: readonly string[]): string {
  const time = new Date().toISOString().replace(/\.\d+/, '');
  return journalEntryText({ time, user: caller.user, title, lines });
}

/** It adds only to a journal, so that a slip in the name cannot spoil a spectrum. */
export function appendToJournal(context: LoginContext, { name, fullName }: JournalFile, entry: string): void {
  databaseOf(context).append(
    fullName,
    (start) => {
      if (start.length === 0) return JOURNAL_HEADER + entry;
      if (
        start
          .toString()
          .trimStart()
          .split(/[\r\n]/)[0] === JOURNAL_HEADER.trim()
      )
        return entry;
      throw new UserError(`${name} is not a journal of version 1: choose another with file=`);
    },
    name,
  );
}

/**
 * Enters a result in the journal, and in the login's file if that is on. `title` says what was done to what. The commands
 * that repeat it follow, and are shorter and surer if the command gives its `effective` settings. `earlier` are commands
 * whose results it has used, and which left them only in a box.
 */
export function toJournal(
  context: LoginContext,
  title: string,
  lines: readonly string[],
  effective?: Effective,
  earlier: readonly Effective[] = [],
): void {
  const journal = context.workspace.log.journal;
  const repeating = repeatingLines(context, effective, earlier);
  // The store cuts off the end of a long entry, and the commands can give back what is lost.
  const fits = [title, ...lines, ...repeating].join('\n').length <= MAX_ENTRY_LENGTH;
  addToJournal(context, 'result', [title, ...(fits ? [...lines, ...repeating] : [...repeating, ...lines])]);
  journal.last = journalEntry(context, title, [...lines, ...repeating]);
  const { on, file, last } = journal;
  if (!on || !file) return;
  whenKept(context, () => {
    try {
      appendToJournal(context, file, last);
    } catch (error) {
      journal.on = false;
      throw new UserError(
        `${causeOf(error)}. The journal file is now off, but you can still write this result with JOURNAL ADD`,
      );
    }
  });
}
