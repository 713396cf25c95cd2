import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { sharesThread } from '../../scripting/context.js';
import type { Sorted } from '../../sort/files/results.js';
import type { SortJob } from '../../sort/files/sort-files.js';
import type { FilterTarget } from '../../sort/filter-file.js';
import { keyword, option, rest, wholeNumber } from '../../syntax/params.js';
import { newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import type { Context } from '../core/context.js';
import { fileName, filesMatching } from '../core/file-values.js';
import { defineTableCommand } from '../csv/table-command.js';
import { filterName, programName, programOf } from './program.js';
import { sortAndSave } from './saving.js';
import { checkMayUseSlurm, slurmParams, wishesOf } from './slurm-options.js';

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
    ...slurmParams,
  },
  async run(args, context) {
    const { runs: typed, program: name, out, filter, threads, merge } = args;
    const wishes = wishesOf(args);
    if (wishes) checkMayUseSlurm(context);
    if (wishes && filter)
      throw new UserError('filter= writes its events in order to one file, so it cannot go with on=slurm');
    const program = name === undefined ? undefined : (await programOf(context, name)).program;
    if (filter && !program?.module) throw new UserError('filter= needs a program with a module, to choose the events');
    const files = await filesMatching(typed, context);
    return sortAndSave(context, out, program, async (cubes) => {
      const date = new Date(context.engine?.autofill.nowMs() ?? Date.now()).toISOString().replace(/\.\d+/, '');
      const job = { files, program, threads, merging: merge, date, cubes };
      if (wishes) return (await import('./on-slurm.js')).sortOnSlurm(context, job, { ...wishes, threads }, out);
      // A module or a cube also needs a thread, because a stop then has something to clean up.
      if (sharesThread(context) || program?.module || cubes.size > 0) return sortInThread(context, job, filter);
      return (await import('../../sort/files/sort-files.js')).sortFiles(job, context.progress);
    });
  },
});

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
