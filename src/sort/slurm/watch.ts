// Sees to it that every task has either left its counts or is in Slurm's queue. Those two are the only record, so any
// process can take up the watch.
import { setTimeout as pause } from 'node:timers/promises';
import { at, clamp, groupBy } from '../../common/collections.js';
import { causeOf, UserError } from '../../common/errors.js';
import { rmSync } from '../../common/file-system.js';
import type { TaskControl } from '../../common/task.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { printable } from '../../common/words.js';
import { cancelEntry, hasEnded, NoAnswerError, type QueueEntry, queueOf, submit } from './client.js';
import { endOfFile, ownMessageOf, raisedAfter, whyFailed } from './failure.js';
import { finishedTasks, taskFile } from './folder.js';
import { firstChanged, hasChanged } from './inputs.js';
import type { Resources, StoredJob } from './job.js';

export const MAX_ATTEMPTS = 3;
/** `silenceMs` outlasts a restart of the controller, and `arrivalMs` the time for which NFS may hide a new file. */
export const PATIENCE = {
  silenceMs: 10 * MINUTE_MS,
  arrivalMs: 70 * SECOND_MS,
  leastPollMs: 500,
  mostPollMs: 15 * SECOND_MS,
};

/** Slurm accepts such a request, and then leaves it waiting for ever. */
const NEVER_STARTS =
  /^(Partition(Config|TimeLimit)|MaxMemPerLimit|BadConstraints|Invalid(Account|QOS)|\w+PerJob(Limit)?)$/;
const HELD_AFTER_FAULT = /requeued.held|JobHoldMaxRequeue/i;

/** The tasks may be sound, and should be left to run. */
export class LostContactError extends UserError {}
/** The parts that are finished are of no more use. */
export class SpoiltError extends UserError {}

interface Attempt {
  number: number;
  array: string;
  resources: Resources;
  missedSinceMs?: number;
}

export class Watch {
  readonly #attempts = new Map<number, Attempt>();
  #resources: Resources;
  /** How many times a task has been submitted again. */
  retries = 0;

  constructor(private readonly stored: StoredJob) {
    this.#resources = stored.job.resources;
  }

  async submit(tasks: readonly number[]): Promise<void> {
    const array = await submit(this.stored, tasks, this.#resources).catch((error: unknown) => {
      // Nodes whose memory is not configured claim to have 1 MB, and some sites allow no request for it.
      if (!this.#resources.estimated.includes('memoryMib') || !/\bmem(ory)?\b/i.test(causeOf(error))) throw error;
      this.#resources = { ...this.#resources, memoryMib: undefined };
      return submit(this.stored, tasks, this.#resources);
    });
    const resources = this.#resources;
    for (const task of tasks) {
      const number = (this.#attempts.get(task)?.number ?? 0) + 1;
      this.retries += Number(number > 1);
      this.#attempts.set(task, { number, array, resources });
    }
  }

  /** Ends only when it is stopped, or by throwing, since a part may still be rejected after the last has arrived. */
  async keep({ signal, progress }: TaskControl): Promise<void> {
    const startMs = performance.now();
    let heardMs = startMs;
    while (!signal.aborted) {
      try {
        await this.#look({ signal, progress });
        heardMs = performance.now();
      } catch (error) {
        if (!(error instanceof NoAnswerError)) throw error;
        if (performance.now() - heardMs > PATIENCE.silenceMs)
          throw new LostContactError(`Slurm does not answer: ${error.message}`);
        progress('Slurm does not answer, so egam keeps asking');
      }
      const pollMs = clamp((performance.now() - startMs) / 20, PATIENCE.leastPollMs, PATIENCE.mostPollMs);
      await pause(pollMs, undefined, { signal }).catch(() => undefined);
    }
  }

  async #look({ signal, progress }: TaskControl): Promise<void> {
    const { stored } = this;
    const all = [...stored.job.tasks.keys()];
    if ((await finishedTasks(stored)).size === all.length) return;
    // A failure of squeue says nothing about the tasks.
    const queue = await queueOf(stored, signal).catch((error: unknown) => {
      throw new NoAnswerError(causeOf(error));
    });
    // The folder is read after the queue, so that a task which ends in between is not missed by both.
    const [finished, entries] = [await finishedTasks(stored), groupBy(queue, ({ task }) => task)];
    const active: QueueEntry[] = [];
    const failed = new Map<number, QueueEntry | undefined>();
    for (const task of all.filter((each) => !finished.has(each))) {
      const own = entries.get(task) ?? [];
      const present = own.find((entry) => !hasEnded(entry));
      const last = own.find(({ array }) => array === this.#attempts.get(task)?.array);
      if (present?.state === 'PENDING' && NEVER_STARTS.test(present.reason))
        throw new UserError(
          `Slurm will never start its tasks (${present.reason}). Give another partition=, account=, time=, memory= or threads=`,
        );
      if (present?.state === 'PENDING' && HELD_AFTER_FAULT.test(present.reason)) {
        await cancelEntry(present);
        failed.set(task, present);
      } else if (present) active.push(present);
      else if (!this.#mayYetArrive(task, last)) failed.set(task, last);
    }
    if (signal.aborted) return;
    if (failed.size > 0) await this.#tryAgain(failed);
    else progress(this.#describe(finished.size, active));
  }

  #mayYetArrive(task: number, entry: QueueEntry | undefined): boolean {
    const attempt = this.#attempts.get(task);
    if (!attempt || (entry && entry.state !== 'COMPLETED') || ownMessageOf(this.stored, task) !== undefined)
      return false;
    return performance.now() - (attempt.missedSinceMs ??= performance.now()) < PATIENCE.arrivalMs;
  }

  async #tryAgain(failed: ReadonlyMap<number, QueueEntry | undefined>): Promise<void> {
    const { job, folder } = this.stored;
    const tasks = [...failed.keys()];
    const changed = firstChanged(
      job.plan,
      tasks.flatMap((task) => at(job.tasks, task)),
      job.stamps,
    );
    if (changed !== undefined) throw new SpoiltError(hasChanged(changed));
    for (const [task, entry] of failed) {
      const { number = 0, resources = this.#resources } = this.#attempts.get(task) ?? {};
      if (number >= MAX_ATTEMPTS)
        throw new UserError(`Task ${task} failed ${number} times. ${whyFailed(this.stored, task, entry, resources)}`);
      const raised = raisedAfter(entry, resources);
      this.#resources = {
        ...raised,
        minutes: Math.max(raised.minutes, this.#resources.minutes),
        memoryMib: raised.memoryMib && Math.max(raised.memoryMib, this.#resources.memoryMib ?? 0),
      };
      for (const kind of ['log', 'progress'] as const) rmSync(taskFile(folder, task, kind), { force: true });
    }
    await this.submit(tasks);
  }

  #describe(done: number, active: readonly QueueEntry[]): string {
    const { job, folder } = this.stored;
    const waiting = active.filter(({ state }) => state === 'PENDING');
    const running = active.filter(({ state }) => state !== 'PENDING');
    const alone =
      active.length === 1 && running[0] && printable(endOfFile(taskFile(folder, running[0].task, 'progress')));
    const reason = running.length === 0 ? waiting.find((entry) => entry.reason !== 'None')?.reason : undefined;
    return [
      `${done} of ${job.tasks.length} tasks done`,
      running.length > 0 && (alone ? `1 running (${alone})` : `${running.length} running`),
      waiting.length > 0 && `${waiting.length} waiting${reason ? ` (${reason})` : ''}`,
      this.retries > 0 && `${this.retries} tried again`,
    ]
      .filter(Boolean)
      .join(', ');
  }
}
