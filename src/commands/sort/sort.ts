import { posix } from 'node:path';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { addressOfSpectrum } from '../../sort/address.js';
import type { Sorted } from '../../sort/files/results.js';
import type { SortJob } from '../../sort/files/sort-files.js';
import type { FilterTarget } from '../../sort/filter-file.js';
import type { Program } from '../../sort/program/program.js';
import { stemOf } from '../../spectra/database/names.js';
import { inTurns, type Work } from '../../spectra/turns.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, option, rest, wholeNumber } from '../../syntax/params.js';
import { newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { some } from '../../workspace/database/saving.js';
import { earlierSet, rootOutputFor, saveSet } from '../../workspace/database/sorted-set.js';
import type { Context } from '../core/context.js';
import { fileName, filesMatching } from '../core/file-values.js';
import { defineTableCommand } from '../csv/table-command.js';
import { filterName, programName, programOf } from './program.js';

export const sort = defineTableCommand({
  spelling: 'SOrt',
  menus: ['SPY'],
  summary: 'Sort run files into spectra',
  opensFiles: true,
  alsoShows: true,
  params: {
    runs: rest(fileName('runfile')),
    program: option(programName()),
    out: option(newName('DIR')),
    filter: option(filterName('FILE')),
    threads: option(wholeNumber('N', 1, 256)),
    merge: option(keyword('ON', 'OFF')),
  },
  async run({ runs: typed, program: name, out, filter, threads, merge }, context) {
    const program = name === undefined ? undefined : (await programOf(context, name)).program;
    if (filter && !program?.module) throw new UserError('filter= needs a program with a module, to choose the events');
    const files = await filesMatching(typed, context);
    // Whatever would stop the saving is better known before a long sort than after it.
    const taken = out === undefined ? [] : await inTurns(takenIn(context, out, program), context);
    const run = async (): Promise<Outcome> => {
      const { summary, items } = await sortInThread(
        context,
        {
          files,
          program,
          threads,
          merging: merge,
          date: new Date(context.engine?.autofill.nowMs() ?? Date.now()).toISOString().replace(/\.\d+/, ''),
        },
        filter,
      );
      if (out === undefined) return { view: 'sort', result: summary };
      const saving = await saveSet(context, out, [...items]);
      const done: Outcome = { view: 'sort', result: { ...summary, out, saved: items.size } };
      const { followUp } = saving;
      if (!followUp) return done;
      const overwrite = async (): Promise<Outcome> => {
        const outcome = await followUp.run();
        return outcome.followUp ? outcome : done;
      };
      return taken.length > 0 ? overwrite() : { ...saving, followUp: { ...followUp, run: overwrite } };
    };
    const asks = taken.length > 0 && context.workspace.database.confirm;
    return asks ? { ...message(''), followUp: { question: `Overwrite ${some(taken)}?`, run } } : run();
  },
});

/** The items that the sort would replace. Throws if it could not save there. */
function* takenIn(context: Context, out: string, program: Program | undefined): Work<string[]> {
  const database = databaseOf(context);
  const kind = database.kindAt(out);
  if (rootOutputFor(context, out)) return kind ? [out] : [];
  if (kind && kind !== 'directory') throw new UserError(`${out} exists, and is not a directory`);
  const planned = [...(program?.spectra.flatMap(({ items }) => items) ?? []), ...(program?.scalers ?? [])];
  const present = kind ? (yield* database.entries(out)).map(({ name }) => stemOf(posix.basename(name))) : [];
  const byAddress = program?.addresses === false ? [] : present.filter((name) => addressOfSpectrum(name) !== undefined);
  return yield* earlierSet(context, out, [...planned.map(({ name }) => name), ...byAddress]);
}

/** The filter file gets its name only once it is whole. */
async function sortInThread(context: Context, job: SortJob, filter: string | undefined): Promise<Sorted> {
  const { runTask } = await import('../../common/task.js');
  const work = (file?: FilterTarget): Promise<Sorted> =>
    runTask<Sorted>(workerFile('bundle/sort-worker'), { ...job, filter: file }, context);
  if (filter === undefined) return work();
  return databaseOf(context).together(`Wrote ${filter}`, async (database) => {
    const results: Sorted[] = [];
    const reserve = context.engine?.diskReserve;
    await database.writeWith(filter, 0, async (path) => void results.push(await work({ path, reserve })));
    return at(results, 0);
  });
}
