// The sorts that were sent to Slurm and have not been collected.
import { isPrivileged, standingOf } from '../../access/caller.js';
import { causeOf, orUndefined, UserError } from '../../common/errors.js';
import { alignedLines, listed, printable, shortened } from '../../common/words.js';
import { checkInstalled, hasEnded, queueOf } from '../../sort/slurm/client.js';
import { finishedTasks, openJob, storedIds } from '../../sort/slurm/folder.js';
import { cancelSort } from '../../sort/slurm/follow.js';
import type { StoredJob } from '../../sort/slurm/job.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { newName } from '../../workspace/database/names.js';
import type { Context } from '../core/context.js';
import { checkSortsFolder, fullNameOf, resultOf } from './on-slurm.js';
import { sortAndSave } from './saving.js';

const NONE = 'No sort is on Slurm or waits to be collected';

interface Listed {
  id: string;
  user: string;
  date: string;
  files: string[];
  out: string | null;
  tasks: number;
  done: number;
  /** Null if Slurm did not say. */
  queued: number | null;
  state: 'ready' | 'running' | 'waiting' | 'incomplete' | 'unknown';
}

/** A confined login knows only of sorts whose runs it could have read itself. */
function isInBounds({ files }: Context, { job }: StoredJob): boolean {
  const runFiles = job.plan.runs.flatMap(({ lanes }) => lanes.flat());
  return runFiles.every(({ path }) => orUndefined(() => files.resolve(path)) !== undefined);
}

function visibleSorts(context: Context): StoredJob[] {
  checkSortsFolder(context);
  const all = storedIds().flatMap((id) => {
    try {
      return openJob(id);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (isPrivileged(context.caller)) context.notices?.add(`${error.message}.`);
      return [];
    }
  });
  return all.filter((stored) => isInBounds(context, stored)).sort((a, b) => a.job.date.localeCompare(b.job.date));
}

function chosenSort(context: Context, id: string | undefined): StoredJob {
  const { caller } = context;
  const all = visibleSorts(context);
  const [stored, another] = all.filter(({ job }) => id === undefined || job.id === id.toLowerCase());
  if (!stored) throw new UserError(id === undefined ? NONE : `There is no sort ${id}. SORTS lists them`);
  if (another)
    throw new UserError(
      `Say which sort: ${listed(
        all.map(({ job }) => job.id),
        'or',
      )}`,
    );
  if (stored.job.user !== caller.user && !isPrivileged(caller))
    throw new UserError(`${standingOf(caller)}, and sort ${stored.job.id} belongs to ${stored.job.user}`);
  return stored;
}

export async function cancelStored(context: Context, id: string): Promise<Outcome> {
  const stored = chosenSort(context, id);
  checkInstalled();
  await cancelSort(stored);
  return message(`Cancelled sort ${stored.job.id}`, { id: stored.job.id });
}

export async function collectStored(
  context: Context,
  id: string | undefined,
  given: string | undefined,
): Promise<Outcome> {
  const stored = chosenSort(context, id);
  const { job } = stored;
  if ((await finishedTasks(stored)).size < job.tasks.length) checkInstalled();
  const first = given === undefined ? outOf(context, stored) : undefined;
  // The name is held against this caller's rights, as if they had typed it.
  const out = first === undefined ? given : newName('DIR').parse(first, context);
  return sortAndSave(context, out, job.plan.hasProgram ? job.plan.program : undefined, (cubes) =>
    resultOf(context, stored, false, cubes),
  );
}

/** As it was typed, if that means the same place here. */
function outOf(context: Context, { job: { out } }: StoredJob): string | undefined {
  return out && (orUndefined(() => fullNameOf(context, out.typed)) === out.full ? out.typed : out.full);
}

export async function listStored(context: Context): Promise<Outcome> {
  const sorts: Listed[] = [];
  for (const stored of visibleSorts(context))
    sorts.push(await describe(context, stored, !sorts.some(({ queued }) => queued === null)));
  if (sorts.length === 0) return message(NONE, { sorts });
  const rows = sorts.map(({ id, user, date, state, done, tasks, files, out }) => [
    ...[id, user, date, state, `${done}/${tasks}`],
    ...[shortened(files.join(' '), 24), out ?? ''],
  ]);
  const lines = alignedLines([['sort', 'user', 'submitted', 'state', 'done', 'runs', 'out'], ...rows]);
  const result = { text: lines.map(printable).join('\n'), sorts };
  return { view: 'text', result };
}

async function describe(context: Context, stored: StoredJob, slurmAnswers: boolean): Promise<Listed> {
  const { id, user, date, plan, tasks } = stored.job;
  const isReady = async (): Promise<boolean> => (await finishedTasks(stored)).size === tasks.length;
  const noted = (error: unknown): undefined => void context.notices?.add(`${causeOf(error)}.`);
  const queue = (await isReady()) ? [] : slurmAnswers ? await queueOf(stored, context.signal).catch(noted) : undefined;
  const active = queue?.filter((entry) => !hasEnded(entry));
  const done = (await finishedTasks(stored)).size;
  const inQueue = active?.some(({ state }) => state !== 'PENDING')
    ? 'running'
    : active?.length
      ? 'waiting'
      : 'incomplete';
  return {
    ...{ id, user, date, files: plan.files, out: outOf(context, stored) ?? null },
    ...{ tasks: tasks.length, done, queued: active?.length ?? null },
    state: done === tasks.length ? 'ready' : active ? inQueue : 'unknown',
  };
}
