import { type Progress, serveTask } from '../../common/task.js';
import { planSort, wholeRuns } from '../files/plan.js';
import type { SortJob } from '../files/sort-files.js';
import { stampsOf } from './inputs.js';
import type { PlannedJob } from './job.js';
import { resourcesFor, type Wishes } from './resources.js';
import { splitIntoTasks, usualTaskCount } from './split.js';

export interface PlanRequest extends Pick<SortJob, 'files' | 'program' | 'merging'> {
  wishes: Wishes;
  maxTasks: number;
}

await serveTask(async (request: PlanRequest, progress: Progress): Promise<PlannedJob> => {
  const { files, program, merging = 'AUTO', wishes, maxTasks } = request;
  const plan = await planSort(files, program, merging, progress);
  const tasks = splitIntoTasks(plan, Math.min(wishes.tasks ?? usualTaskCount(plan), maxTasks));
  const resources = resourcesFor(plan, tasks, wishes);
  return { plan, tasks, resources, stamps: stampsOf(plan, wholeRuns(plan)) };
});
