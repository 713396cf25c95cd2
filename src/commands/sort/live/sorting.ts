// The commands of the live sort. Those that lose counts have no short form.
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { engineOf } from '../../../engine/call-context.js';
import { spyReport } from '../../../engine/status/spy.js';
import { namesLive } from '../../../spectra/database/names.js';
import { live, message } from '../../../syntax/outcome.js';
import { option, required } from '../../../syntax/params.js';
import { newName } from '../../../workspace/database/names.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { rootOutputFor, saveSet } from '../../../workspace/database/sorted-set.js';
import { announce } from '../../core/announce.js';
import { type Command, defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { filterName, programName, programOf } from '../program.js';
import { acquisitionOf, FOR_EVERYONE, FOR_SPY_OPERATORS, ON_SPY_TAB } from './acquisition.js';

const eventsSorted = (context: Context): number => acquisitionOf(context).sort?.statistics.events ?? 0;

const spy = defineTableCommand({
  ...ON_SPY_TAB,
  spelling: 'SPy',
  summary: 'Show the streams, the live sort and the counts of each detector',
  peekable: true,
  params: {},
  run: (_, context) =>
    live(() => ({ view: 'spy', result: spyReport(acquisitionOf(context), engineOf(context).autofill) })),
});

const go = defineCommand({
  ...FOR_SPY_OPERATORS,
  spelling: 'GO',
  summary: 'Start the live sort, and the spy if it has stopped',
  params: { filter: option(filterName('file')) },
  async run({ filter }, context) {
    const acquisition = acquisitionOf(context);
    await acquisition.go(filter === undefined ? undefined : databaseOf(context).checkChange(filter));
    const program = acquisition.sort?.program.name;
    announce(context, 'started the sort.');
    return message(`Sorting into live/ with ${program ?? ''}`, { program });
  },
});

const stop = defineCommand({
  ...FOR_SPY_OPERATORS,
  spelling: 'STOP',
  summary: 'Stop the live sort, and keep its spectra',
  params: {},
  confirm: (_, context) =>
    acquisitionOf(context).sort?.running
      ? 'Stop the sort for everyone? What comes meanwhile is not sorted.'
      : undefined,
  async run(_, context) {
    await acquisitionOf(context).stopSort();
    const events = eventsSorted(context);
    announce(context, 'stopped the sort.');
    return message(`The sort is stopped, at ${counted(events, 'event')}`, { events });
  },
});

const zero = defineCommand({
  ...FOR_EVERYONE,
  spelling: 'ZERO',
  summary: 'Clear the spectra and scalers of the live sort',
  params: {},
  confirm: () => 'Clear the live spectra for everyone? UNDO cannot bring them back.',
  async run(_, context) {
    const events = eventsSorted(context);
    await acquisitionOf(context).clear();
    announce(context, 'zeroed the live spectra.');
    return message(`Cleared the live spectra of ${counted(events, 'event')}`, { events });
  },
});

const program = defineCommand({
  ...FOR_EVERYONE,
  spelling: 'PROGRAM',
  summary: 'Change the program of the live sort',
  params: { file: required(programName()) },
  async run({ file }, context) {
    const acquisition = acquisitionOf(context);
    // Read first, so that nobody is asked about a program that has a mistake.
    const { program: loaded, path } = await programOf(context, file);
    const run = async (): Promise<ReturnType<typeof message>> => {
      await acquisition.changeProgram(loaded, path);
      announce(context, `changed the sort program to ${loaded.name}.`);
      const state = acquisition.sort?.running ? 'is sorting' : 'is loaded: GO starts it';
      return message(`${loaded.name} ${state}`, { program: loaded.name });
    };
    if (!acquisition.sort?.running && eventsSorted(context) === 0) return run();
    const question = `Change to ${loaded.name} for everyone, and lose the live spectra and gates?`;
    return { ...message(''), followUp: { question, run } };
  },
});

const saveSpectra = defineCommand({
  ...FOR_SPY_OPERATORS,
  spelling: 'SAVESpectra',
  summary: 'Save all the spectra, scalers and gates of the live sort',
  params: { directory: required(newName('directory')) },
  async run({ directory }, context) {
    const { sort } = acquisitionOf(context);
    if (namesLive(databaseOf(context).fullName(directory))) throw new UserError('Give a directory outside live/');
    await sort?.catchUp();
    const all = sort ? await sort.snapshots(context) : [];
    if (all.length === 0) throw new UserError('The sort has no spectra yet');
    return saveSet(context, rootOutputFor(context, directory) ? directory : directory.replace(/\/*$/, '/'), all, {
      events: eventsSorted(context),
    });
  },
});

export const liveSortCommands: readonly Command[] = [spy, go, stop, zero, program, saveSpectra];
