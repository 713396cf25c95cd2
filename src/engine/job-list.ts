// What runs behind the prompt: scripts and timers.
import type { Engine } from './engine.js';
import type { Context } from '../commands/core/context.js';
import type { Workspace } from '../workspace/workspace.js';

interface Work {
  kind: 'script' | 'timer';
  /** A script's name, or a timer's command. */
  text: string;
  state: () => string;
  /** For Ctrl-C: stops what it is doing just now. */
  interrupt?: () => void;
  /** Ends it, after which it removes itself. */
  stop: () => void;
}

export interface Job extends Work {
  number: number;
  user: string;
}

/** Numbers are never used twice in one room, so a KILL cannot hit a newer job. */
const lastNumbers = new WeakMap<object, number>();
const siteJobs = new WeakMap<Engine, JobList>();

export class JobList {
  readonly all: Job[] = [];

  add({ caller, engine, workspace }: Context, work: Work): Job {
    const number = (lastNumbers.get(engine ?? workspace) ?? 0) + 1;
    lastNumbers.set(engine ?? workspace, number);
    const job = { ...work, number, user: caller.user };
    this.all.push(job);
    return job;
  }

  remove(job: Job): void {
    if (this.all.includes(job)) this.all.splice(this.all.indexOf(job), 1);
  }

  stopAll(): void {
    for (const job of [...this.all]) job.stop();
  }
}

/** The jobs that end with a login. */
export class Jobs extends JobList {
  constructor(workspace: Workspace) {
    super();
    workspace.on('closed', () => this.stopAll());
    workspace.on('interrupt', () => this.all.forEach((job) => job.interrupt?.()));
  }
}

/** The timers that outlast their logins, and that everyone sees. */
export function jobsOfSite(engine: Engine): JobList {
  const known = siteJobs.get(engine);
  if (known) return known;
  const jobs = new JobList();
  siteJobs.set(engine, jobs);
  void engine.stopped.then(() => jobs.stopAll());
  return jobs;
}
