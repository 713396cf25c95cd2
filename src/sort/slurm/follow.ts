// Follows a stored sort to its result, and decides what becomes of its tasks and its folder if it ends otherwise.
import { causeOf, UserError } from '../../common/errors.js';
import { existsSync } from '../../common/file-system.js';
import { workerFile } from '../../common/package.js';
import { CTRL_C, runTask, type TaskControl } from '../../common/task.js';
import type { Sorted } from '../files/results.js';
import { cancelTasks } from './client.js';
import type { Collected } from './collect-worker.js';
import { discardJob, finishedTasks } from './folder.js';
import { checkVersion, type StoredJob } from './job.js';
import { LostContactError, SpoiltError, Watch } from './watch.js';

export interface Followed extends Sorted {
  retries: number;
  /** A file that was changed after it had been sorted. */
  changed: string | undefined;
}

const howToGoOn = ({ job: { id } }: StoredJob): string =>
  `SORTS COLLECT ${id} goes on with the sort, and SORTS CANCEL ${id} drops it`;

/** The folder stays if Slurm cannot be told, since the tasks could not be found again without it. */
export async function cancelSort(stored: StoredJob): Promise<void> {
  await cancelTasks(stored).catch((error: unknown) => {
    throw new UserError(
      `The tasks could not be cancelled (${causeOf(error)}). Give SORTS CANCEL ${stored.job.id} later`,
    );
  });
  await discardJob(stored);
}

/** The folder is left for the caller to discard once the result is safe. */
export async function followSort(stored: StoredJob, isNew: boolean, control: TaskControl): Promise<Followed> {
  checkVersion(stored.job);
  const watch = new Watch(stored);
  if (isNew) await submitAll(stored, watch);
  try {
    const collected = await collect(stored, watch, control);
    if ('refusal' in collected) throw new SpoiltError(collected.refusal);
    return { ...collected, retries: watch.retries };
  } catch (error) {
    throw await tidyUpAfter(error, stored, isNew, control.signal);
  }
}

async function submitAll(stored: StoredJob, watch: Watch): Promise<void> {
  try {
    await watch.submit([...stored.job.tasks.keys()]);
  } catch (error) {
    // Slurm may have taken the array without saying so. If it cannot be cancelled, its tasks end when they find no folder.
    await cancelTasks(stored).catch(() => undefined);
    await discardJob(stored);
    throw new UserError(`The sort was not submitted: ${causeOf(error)}`, { cause: error });
  }
}

async function collect(stored: StoredJob, watch: Watch, { signal, progress }: TaskControl): Promise<Collected> {
  const over = new AbortController();
  const stop = (): void => over.abort();
  signal.addEventListener('abort', stop);
  if (signal.aborted) stop();
  const control = { signal: over.signal, progress: (text: string) => progress(`Sort ${stored.job.id}: ${text}`) };
  const collecting = runTask<Collected>(workerFile('sort/slurm/collect-worker'), stored, control);
  const watching = watch.keep(control);
  try {
    return await Promise.race([collecting, watching.then(() => collecting)]);
  } finally {
    signal.removeEventListener('abort', stop);
    stop();
    // A submission that is under way must end before its tasks can be cancelled.
    await Promise.allSettled([collecting, watching]);
  }
}

/** Gives the error to report. */
async function tidyUpAfter(error: unknown, stored: StoredJob, isNew: boolean, signal: AbortSignal): Promise<unknown> {
  const { id } = stored.job;
  if (!existsSync(stored.folder)) return new UserError(`Sort ${id} has been collected or cancelled by another command`);
  if (signal.aborted && signal.reason !== CTRL_C) return new UserError(`The tasks go on. ${howToGoOn(stored)}`);
  if (error instanceof LostContactError)
    return new UserError(`${error.message}. The tasks were left alone. ${howToGoOn(stored)}`);
  const cause = signal.aborted ? 'Stopped before it was done' : causeOf(error);
  const isWorthKeeping = signal.aborted
    ? !isNew
    : !(error instanceof SpoiltError) && (!isNew || (await finishedTasks(stored)).size > 0);
  try {
    await (isWorthKeeping ? cancelTasks(stored) : cancelSort(stored));
  } catch (failure) {
    return new UserError(`${cause}. ${causeOf(failure)}`);
  }
  if (isWorthKeeping) return new UserError(`${cause}. The finished tasks are kept: ${howToGoOn(stored)}`);
  return signal.aborted ? new UserError(`${cause}, and its tasks were cancelled`) : error;
}
