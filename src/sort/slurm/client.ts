// Slurm's commands. None runs through a shell, and each value is joined to its option, so it cannot be read as another.
import { execFile, type ExecFileException } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { causeOf, UserError } from '../../common/errors.js';
import { existsSync } from '../../common/file-system.js';
import { workerFile } from '../../common/package.js';
import { MINUTE_MS } from '../../common/units.js';
import { printable, shortened } from '../../common/words.js';
import { OWNER_ONLY, writeWhole } from '../../common/write-file.js';
import type { Resources, StoredJob } from './job.js';
import { BATCH_SCRIPT } from './script.js';

/** A task as the controller knows it, which it goes on doing for a few minutes after the end. */
export interface QueueEntry {
  array: string;
  task: number;
  state: string;
  exit: { status: number; signal: number };
  node: string;
  reason: string;
}

/** Slurm may yet answer if it is asked again. */
export class NoAnswerError extends UserError {}

const USUAL_MAX_ARRAY_SIZE = 1001;
const ANSWER_WITHIN_MS = 2 * MINUTE_MS;
const NO_ANSWER = /unable to contact|timed out|temporarily|zero bytes|connection|standby mode/i;
/** These would hide our jobs from squeue and scancel, or change what sbatch does with them. */
const MISLEADING_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT$|ERROR$|INPUT$|GET_USER_ENV$))/;
/** Slurm stores a job's environment, so a task gets only what Node needs to run. */
const TASK_VARIABLES = ['PATH', 'LD_LIBRARY_PATH', 'HOME', 'LANG', 'TZ'];
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;

/** A state that is not known here is taken for a task that is still there. */
export const hasEnded = ({ state }: QueueEntry): boolean => ENDED.test(state);

function run(command: string, args: readonly string[], signal?: AbortSignal): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING_VARIABLES.test(name)));
  const options = { env, signal, timeout: ANSWER_WITHIN_MS, maxBuffer: 2 ** 28 };
  return new Promise((resolve, reject) => {
    execFile(command, args, options, (error, output, errors) => {
      if (error) reject(failureOf(command, error, errors));
      else resolve(output);
    }).stdin?.end();
  });
}

function failureOf(command: string, error: ExecFileException, errors: string): UserError {
  const said = errors.replaceAll(new RegExp(`^${command}: (error: |fatal: )?`, 'gm'), '').trim();
  const unsaid = typeof error.code === 'string' ? causeOf(error) : 'it gave no reason';
  const cause = error.killed ? 'it timed out' : said.replaceAll('\n', '; ') || unsaid;
  const Kind = NO_ANSWER.test(cause) ? NoAnswerError : UserError;
  return new Kind(`${command} failed: ${shortened(printable(cause), 400).replace(/\.$/, '')}`);
}

export function checkInstalled(): void {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const missing = ['sbatch', 'squeue', 'scancel'].find((name) => !folders.some((each) => existsSync(join(each, name))));
  if (missing)
    throw new UserError(
      `Slurm's ${missing} is not on the PATH: use a machine that can submit jobs, or sort without on=slurm`,
    );
}

/** If Slurm does not say, the submission will show what is wrong. */
export async function maxArraySize(signal: AbortSignal): Promise<number> {
  const config = await run('scontrol', ['show', 'config'], signal).catch(() => '');
  return Math.max(1, Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? USUAL_MAX_ARRAY_SIZE));
}

const jobName = ({ job }: StoredJob): string => `egam-sort-${job.id}`;
/** By name, which also finds an array whose number was never heard, and is no error once Slurm has forgotten it. */
const itsJobs = (stored: StoredJob): string[] => [`--name=${jobName(stored)}`, `--user=${process.getuid?.() ?? ''}`];

/** Gives the number of the new array. */
export async function submit(stored: StoredJob, tasks: readonly number[], resources: Resources): Promise<string> {
  const { folder, digest } = stored;
  const [script, environment] = [join(folder, 'task.sh'), join(folder, 'environment')];
  const variables = Object.entries(process.env).filter(([name]) => TASK_VARIABLES.includes(name));
  writeWhole(script, BATCH_SCRIPT, OWNER_ONLY);
  writeWhole(environment, variables.map(([name, value]) => `${name}=${value ?? ''}\0`).join(''), OWNER_ONLY);
  const options = {
    'job-name': jobName(stored),
    array: rangesOf(tasks),
    nodes: 1,
    ntasks: 1,
    'cpus-per-task': resources.cpus,
    time: resources.minutes,
    mem: resources.memoryMib && `${resources.memoryMib}M`,
    partition: resources.partition,
    account: resources.account,
    chdir: '/',
    output: '/dev/null',
    export: 'ALL',
    'export-file': environment,
  };
  const output = await run('sbatch', [
    ...['--parsable', '--requeue'],
    ...Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`)),
    ...[script, process.execPath, workerFile('sort/slurm/task'), folder, digest],
  ]);
  const array = /^(?:Submitted batch job )?(\d+)(;.*)?$/m.exec(output)?.[1];
  if (array === undefined) throw new UserError(`sbatch gave no job number: ${shortened(printable(output), 200)}`);
  return array;
}

/** As in `0-3,7`. The tasks are in rising order. */
function rangesOf(tasks: readonly number[]): string {
  const firsts = tasks.filter((task, index) => tasks[index - 1] !== task - 1);
  const lasts = tasks.filter((task, index) => tasks[index + 1] !== task + 1);
  return firsts.map((first, index) => (first === lasts[index] ? first : `${first}-${lasts[index] ?? first}`)).join();
}

export async function queueOf(stored: StoredJob, signal: AbortSignal): Promise<QueueEntry[]> {
  const fields = ['ArrayJobID', 'ArrayTaskID', 'State', 'exit_code', 'NodeList', 'Reason'].map((name) => `${name}:|`);
  const options = ['--noheader', '--all', '--array', '--states=all', `--Format=${fields.join()}`, ...itsJobs(stored)];
  const rows = (await run('squeue', options, signal))
    .split('\n')
    .map((line) => line.split('|').map((each) => printable(each).trim()));
  return rows
    .filter(([array = '', task = '']) => /^\d+$/.test(array) && /^\d+$/.test(task))
    .map(([array = '', task, state = '', exit = '', node = '', reason = '']) => {
      // Older versions print the status that wait() gave, and newer ones status:signal.
      const [first = 0, second] = exit.split(':').map(Number);
      const [status, signal] = second === undefined ? [first >> 8, first & 0x7f] : [first, second];
      return { array, task: Number(task), state, exit: { status, signal }, node, reason };
    });
}

export async function cancelTasks(stored: StoredJob): Promise<void> {
  await run('scancel', itsJobs(stored));
}

export async function cancelEntry({ array, task }: QueueEntry): Promise<void> {
  await run('scancel', [`${array}_${task}`]);
}
