// The folder that a sort shares with its tasks. It names code to run, so only its Unix owner may be able to change it.
import { randomBytes } from 'node:crypto';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { attempt, orUndefined, UserError } from '../../common/errors.js';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdir,
  readdirSync,
  readFileSync,
  renameSync,
  rm,
  rmSync,
} from '../../common/file-system.js';
import { checkNotViewers } from '../../common/viewer-mark.js';
import { OWNER_ONLY, writeWhole } from '../../common/write-file.js';
import { SLURM_FOLDER } from '../../spectra/database/names.js';
import { digestOf } from './inputs.js';
import type { Job, StoredJob } from './job.js';

export const SORT_ID = /^[\da-f]{6}$/;
const PRIVATE_FOLDER = 0o700;
const OTHERS_MAY_WRITE = 0o022;
const DISCARDED = '.discarded';

export const jobFile = (folder: string): string => join(folder, 'job');
export const taskFile = (folder: string, task: number, kind: 'counts' | 'log' | 'progress'): string =>
  join(folder, `${task}.${kind}`);

export const cubeFile = (folder: string, task: number, name: string): string => join(folder, `${task}.${name}.cube`);

export function sortsFolder(): string {
  const { EGAM_SLURM_DIR: chosen, XDG_STATE_HOME: state } = process.env;
  const parent = chosen || join(state || join(homedir(), '.local', 'state'), 'egam');
  if (!isAbsolute(parent))
    throw new UserError(`Set EGAM_SLURM_DIR to an absolute path, since the nodes cannot find ${parent}`);
  return join(parent, SLURM_FOLDER);
}

function checkPrivate(path: string): void {
  const { uid, mode } = attempt(`read ${path}`, () => lstatSync(path));
  if (uid !== process.getuid?.() || (mode & OTHERS_MAY_WRITE) !== 0)
    throw new UserError(`${path} could be changed by other users, so egam will not keep a sort there`);
}

export function storeJob(unnamed: Omit<Job, 'id'>): StoredJob {
  const job = { ...unnamed, id: randomBytes(3).toString('hex') };
  const [parent, bytes] = [sortsFolder(), serialize(job)];
  const folder = join(parent, job.id);
  attempt(`make ${parent}`, () => mkdirSync(parent, { recursive: true, mode: PRIVATE_FOLDER }));
  checkPrivate(parent);
  attempt(`make ${folder}`, () => mkdirSync(folder, { mode: PRIVATE_FOLDER }));
  try {
    writeWhole(jobFile(folder), bytes, OWNER_ONLY);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  return { job, folder, digest: digestOf(bytes) };
}

/** A task is given the digest by Slurm, and so cannot be made to run another job than the one that was submitted. */
export function readJob(folder: string, wanted?: string): StoredJob {
  const path = jobFile(folder);
  const bytes = attempt(`read ${path}`, () => readFileSync(path));
  const digest = digestOf(bytes);
  if (digest !== (wanted ?? digest)) throw new UserError(`${path} has changed since the sort was submitted`);
  try {
    return { job: deserialize(bytes) as Job, folder, digest };
  } catch {
    throw new UserError(`${path} is damaged, or was written with a later version of Node`);
  }
}

export const storedIds = (): string[] =>
  (orUndefined(() => readdirSync(sortsFolder())) ?? []).filter(
    (id) => SORT_ID.test(id) && existsSync(jobFile(join(sortsFolder(), id))),
  );

export function openJob(id: string): StoredJob {
  const folder = join(sortsFolder(), id);
  for (const path of [sortsFolder(), folder, jobFile(folder)]) checkPrivate(path);
  checkNotViewers(jobFile(folder), jobFile(folder));
  return readJob(folder);
}

/** The tasks whose parts have arrived. */
export async function finishedTasks({ job, folder }: StoredJob): Promise<Set<number>> {
  const names = await readdir(folder).catch((error: unknown) => {
    if (existsSync(folder)) throw error;
    throw new UserError(`Sort ${job.id} has been collected or cancelled by another command`);
  });
  const tasks = names.flatMap((name) => /^(\d+)\.counts$/.exec(name)?.[1] ?? []).map(Number);
  return new Set(tasks.filter((task) => task < job.tasks.length));
}

/** The folder is renamed first, so that a task that is still ending cannot add to it. */
export async function discardJob({ folder }: StoredJob): Promise<void> {
  orUndefined(() => renameSync(folder, folder + DISCARDED));
  const names = orUndefined(() => readdirSync(sortsFolder())) ?? [];
  // NFS keeps a log that a task has open, so such a folder may have to wait for the next time.
  for (const name of names.filter((each) => each.endsWith(DISCARDED)))
    await rm(join(sortsFolder(), name), { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
}
