// Why a task left no counts.
import { closeSync, fstatSync, readSync } from 'node:fs';
import { orUndefined } from '../../common/errors.js';
import { openSync } from '../../common/file-system.js';
import { packageFile } from '../../common/package.js';
import { printable, shortened } from '../../common/words.js';
import type { QueueEntry } from './client.js';
import { sortsFolder, taskFile } from './folder.js';
import type { Resources, StoredJob } from './job.js';
import { EXIT, FAULT_MARK } from './script.js';

const TAIL_BYTES = 2 ** 14;

/** A module may have printed any amount before it. */
export function endOfFile(path: string): string {
  const descriptor = orUndefined(() => openSync(path, 'r'));
  if (descriptor === undefined) return '';
  try {
    const bytes = Buffer.alloc(TAIL_BYTES);
    const from = Math.max(0, fstatSync(descriptor).size - TAIL_BYTES);
    return bytes.toString('utf8', 0, readSync(descriptor, bytes, 0, TAIL_BYTES, from));
  } finally {
    closeSync(descriptor);
  }
}

const logOf = ({ folder }: StoredJob, task: number): string[] =>
  endOfFile(taskFile(folder, task, 'log'))
    .split('\n')
    .map((line) => shortened(printable(line).trim(), 600))
    .filter(Boolean);

export const ownMessageOf = (stored: StoredJob, task: number): string | undefined =>
  logOf(stored, task)
    .findLast((line) => line.startsWith(FAULT_MARK))
    ?.slice(FAULT_MARK.length);

/** A sentence without its full stop. `entry` is missing if Slurm has forgotten the task. */
export function whyFailed(
  stored: StoredJob,
  task: number,
  entry: QueueEntry | undefined,
  resources: Resources,
): string {
  const log = logOf(stored, task);
  const said = log.findLast((line) => /error/i.test(line)) ?? log.at(-1);
  const ending = entry ? endingOf(entry, resources) : 'It left the queue without a result';
  return (ownMessageOf(stored, task) ?? (said === undefined ? ending : `${ending}. It said: ${said}`)).replace(
    /\.$/,
    '',
  );
}

function endingOf({ state, exit, node, reason }: QueueEntry, { minutes }: Resources): string {
  const cannotSee = `The node ${node} cannot see`;
  const byStatus: Partial<Record<number, string>> = {
    0: `It ended, but its counts did not arrive in ${sortsFolder()}`,
    [EXIT.noFolder]: `${cannotSee} or write to ${sortsFolder()}. Set EGAM_SLURM_DIR to a folder that the nodes share`,
    [EXIT.noNode]: `${cannotSee} Node at ${process.execPath}. Run egam with a Node on a disk that the nodes share`,
    [EXIT.noEgam]: `${cannotSee} egam at ${packageFile()}. Install it on a disk that the nodes share`,
  };
  const byState: Partial<Record<string, string>> = {
    TIMEOUT: `It reached its limit of ${minutes} min. Give a longer time=`,
    OUT_OF_MEMORY: 'It ran out of memory. Give more with memory=',
    CANCELLED: 'It was cancelled in Slurm',
    PREEMPTED: 'It was pre-empted',
    NODE_FAIL: `Its node ${node} failed`,
    BOOT_FAIL: `Its node ${node} did not start`,
    PENDING: `Slurm could not start it (${reason})`,
  };
  if (byState[state]) return byState[state];
  if (exit.signal > 0) return `It was ended by signal ${exit.signal} on ${node}`;
  return byStatus[exit.status] ?? `It ended with status ${exit.status} on ${node}`;
}

/** Doubles a limit that egam chose, if a task ran into it. */
export function raisedAfter(entry: QueueEntry | undefined, resources: Resources): Resources {
  const factor = (limit: Resources['estimated'][number], state: string): number =>
    resources.estimated.includes(limit) && entry?.state === state ? 2 : 1;
  return {
    ...resources,
    minutes: resources.minutes * factor('minutes', 'TIMEOUT'),
    memoryMib: resources.memoryMib && resources.memoryMib * factor('memoryMib', 'OUT_OF_MEMORY'),
  };
}
