// The journal: a plain-text record of results. Every analysis command hands its result to `toJournal`.
import { appendFileSync, closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { attempt, causeOf, UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';
import { defineCommand } from '../command.js';
import type { Context } from '../context.js';
import { databaseOf, newName } from '../database/context.js';
import { message } from '../outcome.js';
import { keyword, option, optional, text } from '../params.js';
import type { Workspace } from '../workspace.js';

const HEADER = '# egam journal, version 1\n';
const USUAL_NAME = 'journal.txt';

interface Journal {
  on: boolean;
  /** `fullName` stays right when the current directory changes. */
  file: { name: string; fullName: string } | null;
  /** The latest result, as its entry. */
  last: string | null;
}

const journals = new WeakMap<Workspace, Journal>();

function journalOf({ workspace }: Context): Journal {
  const journal = journals.get(workspace) ?? { on: false, file: null, last: null };
  journals.set(workspace, journal);
  return journal;
}

function entryOf({ caller }: Context, title: string, lines: readonly string[]): string {
  const time = new Date().toISOString().replace(/\.\d+/, '');
  const all = [`${time}  ${caller.user}  ${title}`, ...lines.map((line) => `  ${line}`)];
  return `\n${all.map((line) => printable(line).trimEnd()).join('\n')}\n`;
}

/** It adds only to a journal, so that a slip in the name cannot spoil a spectrum. */
function append({ files }: Context, { name, fullName }: NonNullable<Journal['file']>, entry: string): void {
  attempt(`write ${name}`, () => {
    const { O_RDWR, O_APPEND, O_CREAT, O_NONBLOCK } = constants;
    const descriptor = openSync(files.resolve(fullName), O_RDWR | O_APPEND | O_CREAT | O_NONBLOCK);
    try {
      if (!fstatSync(descriptor).isFile()) throw new UserError(`${name} is not a regular file`);
      const head = Buffer.alloc(HEADER.length + 4);
      const start = head.toString('utf8', 0, readSync(descriptor, head, 0, head.length, 0));
      if (start !== '' && start.trimStart().split(/[\r\n]/)[0] !== HEADER.trim()) {
        throw new UserError(`${name} is not a journal of version 1: choose another with file=`);
      }
      appendFileSync(descriptor, (start === '' ? HEADER : '') + entry);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Keeps a result for JOURNAL ADD, and writes it at once if the journal is on. `title` says what was done to what. */
export function toJournal(context: Context, title: string, lines: readonly string[]): void {
  const journal = journalOf(context);
  journal.last = entryOf(context, title, lines);
  if (!journal.on || !journal.file) return;
  try {
    append(context, journal.file, journal.last);
  } catch (error) {
    journal.on = false;
    throw new UserError(`${causeOf(error)}. The journal is now off, and JOURNAL ADD still has this result`);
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
  summary: 'Keep the results of analysis in a text file',
  params: { action: optional(keyword('ON', 'OFF', 'ADD')), file: option(newName('name')), note: option(text('text')) },
  run({ action, file: name, note }, context) {
    const state = journalOf(context);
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
    if (action === 'ON' || action === 'OFF') state.on = action === 'ON';
    const status = state.on ? `Results go to ${file.name}` : 'The journal is off';
    return message(entry === '' ? status : `Added to ${file.name}`, { on: state.on, file: file.name });
  },
});
