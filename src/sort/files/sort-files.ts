import type { Progress } from '../../common/task.js';
import type { Program } from '../program/program.js';
import type { Merging } from './group-runs.js';
import { planSort, wholeRuns } from './plan.js';
import type { NamedPath } from './probe.js';
import { resultsOf, type Sorted } from './results.js';
import { type PieceOptions, sortPieces } from './sort-pieces.js';

export interface SortJob extends PieceOptions {
  files: readonly NamedPath[];
  program?: Program | undefined;
  merging?: Merging | undefined;
  /** When the sort was made, as its spectra are to record it. */
  date: string;
}

export async function sortFiles(job: SortJob, progress: Progress): Promise<Sorted> {
  const plan = await planSort(job.files, job.program, job.merging ?? 'AUTO', progress);
  return resultsOf(plan, await sortPieces(plan, wholeRuns(plan), job, progress), job.date);
}
