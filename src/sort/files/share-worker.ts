import { type Progress, serveTask } from '../../common/task.js';
import { Sorter, type SorterPart } from '../sorter.js';
import type { Reading } from './reading.js';
import { Share, type ShareJob } from './share.js';

export interface SharedPart {
  part: SorterPart;
  reading: Reading;
}

await serveTask(async (job: ShareJob, progress: Progress): Promise<SharedPart> => {
  const sorter = new Sorter(job.plan.program, new Map(), { shared: job.counts, cubes: job.cubes });
  const share = new Share(job, sorter, progress);
  await share.sort();
  return { part: sorter.part(false), reading: share.reading };
});
