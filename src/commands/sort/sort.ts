import { accessSync, constants, existsSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt, UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { partialBeside } from '../../common/partial-file.js';
import { addressOfSpectrum } from '../../sort/address.js';
import type { Program } from '../../sort/program/program.js';
import type { Sorted, SortJob } from '../../sort/sort-runs.js';
import { isTaken } from '../../spectra/database/disk.js';
import { childOf, stemOf } from '../../spectra/database/names.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { option, rest, wholeNumber } from '../../syntax/params.js';
import { newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { saveItems, some } from '../../workspace/database/saving.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { fileName, type NamedFile } from '../core/file-values.js';
import { programName, programOf } from './program.js';

export const sort = defineCommand({
  spelling: 'SOrt',
  menus: ['SPY'],
  summary: 'Sort run files into spectra',
  opensFiles: true,
  params: {
    runs: rest(fileName('runfile')),
    program: option(programName()),
    out: option(newName('DIR')),
    filter: option(fileName('FILE')),
    threads: option(wholeNumber('N', 1, 16)),
  },
  async run({ runs, program: name, out, filter, threads }, context) {
    const program = name === undefined ? undefined : await programOf(context, name);
    if (filter && !program?.module) throw new UserError('filter= needs a program with a module, to choose the events');
    // Whatever would stop the saving is better known before a long sort than after it.
    const taken = out === undefined ? [] : takenIn(context, out, program);
    const run = async (): Promise<Outcome> => {
      const { summary, items } = await sortInThread(context, { runs, program, threads }, filter);
      if (out === undefined) return { view: 'sort', result: summary };
      const all = [...items].map(([item, contents]) => ({ name: childOf(out, item), item: contents }));
      const saving = await saveItems(context, all);
      const done: Outcome = { view: 'sort', result: { ...summary, out, saved: all.length } };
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
function takenIn(context: Context, out: string, program: Program | undefined): string[] {
  const database = databaseOf(context);
  const kind = database.kindAt(out);
  if (kind && kind !== 'directory') throw new UserError(`${out} exists, and is not a directory`);
  if (database.liveName(out) === undefined) {
    let nearest = database.resolve(out);
    while (!existsSync(nearest)) nearest = dirname(nearest);
    attempt(`write in ${out}`, () => accessSync(nearest, constants.W_OK));
  }
  const planned = [...(program?.spectra.flatMap(({ items }) => items) ?? []), ...(program?.scalers ?? [])];
  const names = new Set(planned.map(({ name }) => name));
  const isMade = (name: string): boolean =>
    names.has(name) || (program?.addresses !== false && addressOfSpectrum(name) !== undefined);
  const present = kind ? database.entries(out).filter((entry) => !['directory', 'foreign'].includes(entry.kind)) : [];
  return present.map(({ name }) => name).filter((name) => isMade(stemOf(name.slice(name.lastIndexOf('/') + 1))));
}

/** The filter file gets its name only once it is whole. */
async function sortInThread(context: Context, job: SortJob, filter: NamedFile | undefined): Promise<Sorted> {
  const { runTask } = await import('../../common/task.js');
  const work = (filterPath?: string): Promise<Sorted> =>
    runTask<Sorted>(workerFile('sort/sort-worker'), { ...job, filterPath }, context);
  if (!filter) return work();
  const checkFree = (): void => {
    if (isTaken(filter.path)) throw new UserError(`${filter.name} exists already`);
  };
  checkFree();
  const partial = partialBeside(filter.path);
  try {
    const sorted = await work(partial);
    checkFree();
    attempt(`write ${filter.name}`, () => renameSync(partial, filter.path));
    return sorted;
  } finally {
    rmSync(partial, { force: true });
  }
}
