/** A script or a timer, which runs behind the prompt. */
export interface Job {
  number: number;
  user: string;
  kind: 'script' | 'timer';
  /** A script's name, or a timer's command. */
  text: string;
  state: () => string;
  /** For Ctrl-C: stops what it is doing just now. */
  interrupt?: () => void;
  /** Ends it, after which it removes itself. */
  stop: () => void;
}

export class JobList {
  readonly all: Job[] = [];

  remove(job: Job): void {
    if (this.all.includes(job)) this.all.splice(this.all.indexOf(job), 1);
  }

  interruptAll(): void {
    for (const job of this.all) job.interrupt?.();
  }

  stopAll(): void {
    for (const job of [...this.all]) job.stop();
  }
}
