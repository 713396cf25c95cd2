// The journal of results, and a login's copy of it in a file. Every analysis command hands its result to `toJournal`.
import { appendFileSync, closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { attempt, causeOf, UserError } from '../../common/errors.js';
import type { LoginContext } from '../workspace.js';
import { JOURNAL_HEADER, journalEntryText } from './export.js';
import type { JournalFile } from './state.js';
import { addToJournal } from './streams.js';

export function journalEntry({ caller }: LoginContext, title: string, lines: readonly string[]): string {
  const time = new Date().toISOString().replace(/\.\d+/, '');
  return journalEntryText({ time, user: caller.user, title, lines });
}

/** It adds only to a journal, so that a slip in the name cannot spoil a spectrum. */
export function appendToJournal({ files }: LoginContext, { name, fullName }: JournalFile, entry: string): void {
  attempt(`write ${name}`, () => {
    const { O_RDWR, O_APPEND, O_CREAT, O_NONBLOCK } = constants;
    const descriptor = openSync(files.resolve(fullName), O_RDWR | O_APPEND | O_CREAT | O_NONBLOCK);
    try {
      if (!fstatSync(descriptor).isFile()) throw new UserError(`${name} is not a regular file`);
      const head = Buffer.alloc(JOURNAL_HEADER.length + 4);
      const start = head.toString('utf8', 0, readSync(descriptor, head, 0, head.length, 0));
      if (start !== '' && start.trimStart().split(/[\r\n]/)[0] !== JOURNAL_HEADER.trim()) {
        throw new UserError(`${name} is not a journal of version 1: choose another with file=`);
      }
      appendFileSync(descriptor, (start === '' ? JOURNAL_HEADER : '') + entry);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Enters a result in the journal, and in the login's file if that is on. `title` says what was done to what. */
export function toJournal(context: LoginContext, title: string, lines: readonly string[]): void {
  const journal = context.workspace.log.journal;
  addToJournal(context, 'result', [title, ...lines]);
  journal.last = journalEntry(context, title, lines);
  if (!journal.on || !journal.file) return;
  try {
    appendToJournal(context, journal.file, journal.last);
  } catch (error) {
    journal.on = false;
    throw new UserError(`${causeOf(error)}. The journal file is now off, and JOURNAL ADD still has this result`);
  }
}
