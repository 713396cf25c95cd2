// The journal of results, and a login's copy of it in a file. Every analysis command hands its result to `toJournal`.
import { appendFileSync, closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { attempt, causeOf, UserError } from '../../common/errors.js';
import { defineCommand } from '../../commands/core/command.js';
import type { Context } from '../../commands/core/context.js';
import { databaseOf, newName } from '../../commands/database/context.js';
import { JOURNAL_HEADER, journalEntryText } from './export.js';
import { homeReport } from './reports.js';
import { addToJournal } from './streams.js';
import { live, message } from '../../syntax/outcome.js';
import { keyword, option, optional, text } from '../../syntax/params.js';

const USUAL_NAME = 'journal.txt';

/** The file to which a login copies its results. */
class Journal {
  on = false;
  /** `fullName` stays right when the current directory changes. */
  file: { name: string; fullName: string } | null = null;
  /** The latest result, as its entry. */
  last: string | null = null;
}

function entryOf({ caller }: Context, title: string, lines: readonly string[]): string {
  const time = new Date().toISOString().replace(/\.\d+/, '');
  return journalEntryText({ time, user: caller.user, title, lines });
}

/** It adds only to a journal, so that a slip in the name cannot spoil a spectrum. */
function append({ files }: Context, { name, fullName }: NonNullable<Journal['file']>, entry: string): void {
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
export function toJournal(context: Context, title: string, lines: readonly string[]): void {
  const journal = context.workspace.part(Journal);
  addToJournal(context, 'result', [title, ...lines]);
  journal.last = entryOf(context, title, lines);
  if (!journal.on || !journal.file) return;
  try {
    append(context, journal.file, journal.last);
  } catch (error) {
    journal.on = false;
    throw new UserError(`${causeOf(error)}. The journal file is now off, and JOURNAL ADD still has this result`);
  }
}

/** Rows of cells as aligned lines. Columns that are empty below their heading are left out. */
export function alignedLines(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => {
    const lengths = rows.map((row) => row[column]?.length ?? 0);
    return lengths.slice(1).some(Boolean) ? lengths.reduce((a, b) => Math.max(a, b)) + 2 : 0;
  });
  const laidOut = (row: readonly string[]): string[] =>
    widths.map((width, column) => (width ? (row[column] ?? '').padEnd(width) : ''));
  return rows.map((row) => laidOut(row).join('').trimEnd());
}

export const journal = defineCommand({
  spelling: 'JOURNAL',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Copy the results of analysis to a text file',
  params: { action: optional(keyword('ON', 'OFF', 'ADD')), file: option(newName('name')), note: option(text('text')) },
  run({ action, file: name, note }, context) {
    const bare = (action ?? name ?? note) === undefined;
    if (bare && context.workspace.tab === 'LOG' && !context.scriptDepth)
      return live(() => homeReport(context, 'journal'));
    const state = context.workspace.part(Journal);
    const named = (typed: string): NonNullable<Journal['file']> => ({
      name: typed,
      fullName: databaseOf(context).resolve(typed),
    });
    const file = name === undefined ? (state.file ?? named(USUAL_NAME)) : named(name);
    if (action === 'ADD' && state.last === null) throw new UserError('There is no result yet to add to the journal');
    const entry = (action === 'ADD' ? (state.last ?? '') : '') + (note ? entryOf(context, 'NOTE', [note]) : '');
    if (entry !== '' || action === 'ON' || name !== undefined) {
      append(context, file, entry);
      state.file = file;
    }
    if (note) addToJournal(context, 'note', ['NOTE', note]);
    if (action === 'ON' || action === 'OFF') state.on = action === 'ON';
    const status = state.on
      ? `Results go to ${file.name}`
      : 'The journal file is off. The LOG tab still has the results';
    return message(entry === '' ? status : `Added to ${file.name}`, { on: state.on, file: file.name });
  },
});
