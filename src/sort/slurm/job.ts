// A sort on a cluster, as it is stored for its tasks and for whoever collects it.
import { packageVersion } from '../../common/package.js';
import { UserError } from '../../common/errors.js';
import type { Piece, SortPlan } from '../files/plan.js';
import type { Stamps } from './inputs.js';

/** What each task asks Slurm for. */
export interface Resources {
  partition: string | undefined;
  account: string | undefined;
  cpus: number;
  minutes: number;
  /** Undefined leaves it to the site. */
  memoryMib: number | undefined;
  /** Those that egam chose, and may raise for a task that runs out. */
  estimated: ('minutes' | 'memoryMib')[];
}

export interface PlannedJob {
  plan: SortPlan;
  tasks: Piece[][];
  stamps: Stamps;
  resources: Resources;
}

export interface Job extends PlannedJob {
  id: string;
  version: string;
  user: string;
  date: string;
  /** Where its spectra are to be saved: as that was typed, and as it can be named from any directory. */
  out: { typed: string; full: string } | undefined;
}

export interface StoredJob {
  job: Job;
  folder: string;
  /** Of the job's file. */
  digest: string;
}

export function checkVersion({ id, version }: Job): void {
  if (version !== packageVersion())
    throw new UserError(`Sort ${id} was planned by egam ${version}, and this is egam ${packageVersion()}`);
}
