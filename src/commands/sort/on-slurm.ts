// SORT on=slurm, and the collecting of such a sort.
import { describeError, UserError } from '../../common/errors.js';
import { packageVersion, workerFile } from '../../common/package.js';
import { runTask } from '../../common/task.js';
import { counted } from '../../common/words.js';
import { joinCubes } from '../../sort/cube/staging.js';
import type { CubeTargets } from '../../sort/cube/writer.js';
import type { SortJob } from '../../sort/files/sort-files.js';
import { checkInstalled, maxArraySize } from '../../sort/slurm/client.js';
import { cubeFile, discardJob, sortsFolder, storeJob } from '../../sort/slurm/folder.js';
import { followSort } from '../../sort/slurm/follow.js';
import type { Job, PlannedJob, StoredJob } from '../../sort/slurm/job.js';
import type { PlanRequest } from '../../sort/slurm/plan-worker.js';
import type { Wishes } from '../../sort/slurm/resources.js';
import { childOf, LIVE } from '../../spectra/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import type { Context } from '../core/context.js';
import { othersCanWrite } from './program.js';
import type { ToSave } from './saving.js';

/** The job names code to run, so it is held to the rule for a module. */
export function checkSortsFolder(context: Context): void {
  if (othersCanWrite(context, sortsFolder()))
    throw new UserError(
      'Sorts for Slurm are never kept in the data directory: set EGAM_SLURM_DIR to a folder outside it',
    );
}

export async function sortOnSlurm(
  context: Context,
  job: SortJob,
  wishes: Wishes,
  out: string | undefined,
): Promise<ToSave> {
  checkInstalled();
  checkSortsFolder(context);
  const { files, program, merging, date } = job;
  const request: PlanRequest = { files, program, merging, wishes, maxTasks: await maxArraySize(context.signal) };
  const planned = await runTask<PlannedJob>(workerFile('sort/slurm/plan-worker'), request, context);
  const about = { version: packageVersion(), user: context.caller.user, date, out: placeOf(context, out) };
  return resultOf(context, storeJob({ ...planned, ...about }), true, job.cubes);
}

function placeOf(context: Context, typed: string | undefined): Job['out'] {
  return typed === undefined ? undefined : { typed, full: fullNameOf(context, typed) };
}

export function fullNameOf(context: Context, typed: string): string {
  const database = databaseOf(context);
  const live = database.liveName(typed);
  return live === undefined ? database.resolve(typed) + (typed.endsWith('/') ? '/' : '') : childOf(LIVE, live);
}

export async function resultOf(
  context: Context,
  stored: StoredJob,
  isNew: boolean,
  cubes: CubeTargets = new Map(),
): Promise<ToSave> {
  const { id, tasks, plan } = stored.job;
  const release = context.holdSignals?.();
  try {
    const control = { signal: context.signal, progress: context.showWaiting ?? context.progress };
    const { summary, items, retries, changed } = await followSort(stored, isNew, control);
    for (const [name, cube] of cubes) {
      control.progress(`Sort ${id}: joining the events of ${name}`);
      await joinCubes(
        cube,
        tasks.map((_, task) => cubeFile(stored.folder, task, name)),
        context.signal,
      );
    }
    if (plan.program.module !== null && tasks.length > 1)
      context.notices?.add(
        `The module ran afresh in each of ${counted(tasks.length, 'task')}, and each task called its init and finish functions.`,
      );
    if (changed !== undefined) context.notices?.add(`${changed} has changed since it was sorted.`);
    return {
      summary: { ...summary, slurm: { id, tasks: tasks.length, retries } },
      items,
      whenSaved: () => discardJob(stored),
    };
  } catch (error) {
    // The signal that was held ends the process before the error could be printed.
    context.showWaiting?.('');
    if (release && context.signal.aborted) context.workspace.emit('news', describeError(error), 'error');
    throw error;
  } finally {
    context.showWaiting?.('');
    release?.();
  }
}
