// Adds each part as it arrives, so that only one is in memory at a time and little is left to do after the last.
import { setTimeout as pause } from 'node:timers/promises';
import { clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { rmSync, writeFileSync } from '../../common/file-system.js';
import { type Progress, serveTask } from '../../common/task.js';
import { wholeRuns } from '../files/plan.js';
import { newReading } from '../files/reading.js';
import { resultsOf, type Sorted } from '../files/results.js';
import { allocateCounts } from '../files/sort-pieces.js';
import { Sorter } from '../sorter.js';
import { finishedTasks, taskFile } from './folder.js';
import { firstChanged } from './inputs.js';
import type { StoredJob } from './job.js';
import { addPartFile } from './part.js';
import { FAULT_MARK } from './script.js';

/** A `refusal` is the sort's own outcome, which no further attempt would change. */
export type Collected = (Sorted & { changed: string | undefined }) | { refusal: string };

await serveTask(async (stored: StoredJob, progress: Progress): Promise<Collected> => {
  const { plan, tasks, stamps, date } = stored.job;
  const { items, shared } = allocateCounts(plan);
  const collector = { sorter: new Sorter(plan.program, items, { shared }), reading: newReading(), shared };
  const [added, startMs] = [new Set<number>(), performance.now()];
  while (added.size < tasks.length) {
    for (const task of await finishedTasks(stored)) {
      if (added.has(task)) continue;
      const fault = addPartFile(stored, task, collector);
      if (fault === undefined) added.add(task);
      else reject(stored, task, fault);
      // The other tasks have sorted events that the module would not have seen.
      if (collector.sorter.stopped !== null && tasks.length > 1)
        return {
          refusal: `The module stopped one task (${collector.sorter.stopped}), which cannot stop the others. Sort without on=slurm`,
        };
      progress(`added ${added.size} of ${tasks.length} parts`);
    }
    if (added.size < tasks.length) await pause(clamp((performance.now() - startMs) / 50, 50, 2000));
  }
  try {
    return { ...resultsOf(plan, collector, date), changed: firstChanged(plan, wholeRuns(plan), stamps) };
  } catch (error) {
    if (error instanceof UserError) return { refusal: error.message };
    throw error;
  }
});

/** Leaves the task as if it had failed, so that it is tried again. */
function reject({ folder }: StoredJob, task: number, fault: string): void {
  writeFileSync(taskFile(folder, task, 'log'), `${FAULT_MARK}${fault}\n`);
  rmSync(taskFile(folder, task, 'counts'), { force: true });
}
