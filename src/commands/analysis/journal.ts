import { UserError } from '../../common/errors.js';
import { TEXT_EXTENSIONS } from '../../spectra/extensions.js';
import { live, message } from '../../syntax/outcome.js';
import { keyword, option, optional, text } from '../../syntax/params.js';
import { checkNoOtherFormat } from '../../workspace/database/format-names.js';
import { newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { appendToJournal, journalEntry } from '../../workspace/log/journal.js';
import { homeReport } from '../../workspace/log/reports.js';
import type { JournalFile } from '../../workspace/log/state.js';
import { addToJournal } from '../../workspace/log/streams.js';
import { defineCommand } from '../core/command.js';

const USUAL_NAME = 'journal.txt';

export const journal = defineCommand({
  spelling: 'JOURNAL',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Copy the results of analysis to a text file',
  params: {
    action: optional(keyword('ON', 'OFF', 'ADD', 'LAST')),
    file: option(newName('name')),
    note: option(text('text')),
  },
  run({ action, file: name, note }, context) {
    const bare = (action ?? name ?? note) === undefined;
    if (bare && context.workspace.tab === 'LOG' && !context.scriptDepth)
      return live(() => homeReport(context, 'journal'));
    if (name !== undefined && !databaseOf(context).kindAt(name))
      checkNoOtherFormat(name, 'plain text', [...TEXT_EXTENSIONS, 'md']);
    const state = context.workspace.log.journal;
    if (action === 'LAST') {
      if (state.last === null) throw new UserError('There is no result yet');
      if ((name ?? note) !== undefined) throw new UserError('JOURNAL LAST only shows a result: JOURNAL ADD writes it');
      return { view: 'text', result: { text: state.last.trim() } };
    }
    const named = (typed: string): JournalFile => ({
      name: typed,
      fullName: databaseOf(context).resolve(typed),
    });
    const file = name === undefined ? (state.file ?? named(USUAL_NAME)) : named(name);
    if (action === 'ADD' && state.last === null) throw new UserError('There is no result yet to add to the journal');
    const entry = (action === 'ADD' ? (state.last ?? '') : '') + (note ? journalEntry(context, 'NOTE', [note]) : '');
    if (entry !== '' || action === 'ON' || name !== undefined) {
      appendToJournal(context, file, entry);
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
