// NOTE and KEEP: what users put in the streams themselves.
import { UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';
import type { Stream } from '../../engine/store/batch.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import type { Deed } from '../../syntax/command-run.js';
import { message, type Outcome, type Report } from '../../syntax/outcome.js';
import { keyword, option, optional, required, rest, text } from '../../syntax/params.js';
import { addEntry, writeEntry } from '../../workspace/log/streams.js';

/** Where no screens are loaded, the data stands for its picture. */
let draw = ({ result }: Report): string[] => ['message' in result ? result.message : JSON.stringify(result)];

export function drawOutputWith(asLines: (report: Report) => string[]): void {
  draw = asLines;
}

class Copying {
  readonly streams = new Set<Stream>();
  last: { line: string; outcome: Outcome } | undefined;
}

/** Hears of each command that has run, to copy its output now or when asked. */
export function noteOutput({ command, line, outcome }: Deed, context: Context): void {
  const silent = !outcome || (outcome.view === 'message' && outcome.result.message === '');
  if (silent || command === keep || command === note) return;
  const copying = context.workspace.part(Copying);
  copying.last = { line, outcome };
  // A stream that was copied into itself would double with each look at it.
  if (outcome.view === 'log' || outcome.view === 'journal') return;
  for (const stream of copying.streams) addEntry(context, stream, 'output', [line, ...draw(outcome)]);
}

export const note = defineCommand({
  spelling: 'Note',
  menus: ['LOG'],
  summary: 'Write a note in the logbook',
  prose: true,
  needs: 'engine',
  params: { words: rest(text('text')) },
  run({ words }, context) {
    const written = printable(words.join(' ')).trim();
    if (written === '') throw new UserError('The note is empty');
    writeEntry(context, 'logbook', 'note', [written]);
    return message('Noted in the logbook.');
  },
});

export const keep = defineCommand({
  spelling: 'Keep',
  menus: ['LOG'],
  summary: 'Copy the output of commands to the logbook or the journal',
  needs: 'engine',
  params: {
    to: required(keyword('LOG', 'JOURNAL')),
    state: optional(keyword('ON', 'OFF')),
    text: option(text('text')),
  },
  run({ to, state, text: own }, context) {
    const stream = to === 'LOG' ? 'logbook' : 'journal';
    const { streams, last } = context.workspace.part(Copying);
    if (state && own !== undefined) throw new UserError(`Give ${state} or text=, not both`);
    if (state) {
      streams[state === 'ON' ? 'add' : 'delete'](stream);
      return message(`Output is ${state === 'ON' ? 'now' : 'no longer'} copied to the ${stream}.`);
    }
    if (own?.trim() === '') throw new UserError('The text is empty');
    const lines =
      own?.trim().split(/\r?\n/) ?? (last && [last.line, ...draw(last.outcome.refresh?.() ?? last.outcome)]);
    if (!lines) throw new UserError('No command has given any output yet');
    writeEntry(context, stream, 'output', lines);
    return message(`Copied ${own === undefined ? `the output of ${last?.line ?? ''}` : 'the text'} to the ${stream}.`);
  },
});
