// What UNDO has taken back and REDO can make again. A step's own undoing puts it here, so the two keep one order.

export interface RedoStep<Context> {
  /** What it changes, such as a file. A new change to the same thing makes it out of date. */
  subject: string;
  /** That of the step for UNDO. */
  label: string;
  /** What to ask first, if anything. */
  question?: (context: Context) => string | undefined;
  /** Makes the change again, as a new step for UNDO. */
  redo: (context: Context) => unknown;
}

/** As many as UNDO keeps. */
const MAX_STEPS = 100;

export class RedoSteps<Context> {
  private steps: readonly RedoStep<Context>[] = [];

  get latest(): RedoStep<Context> | undefined {
    return this.steps.at(-1);
  }

  add(step: RedoStep<Context>): void {
    this.steps = [...this.steps, step].slice(-MAX_STEPS);
  }

  remove(step: RedoStep<Context>): void {
    this.steps = this.steps.filter((each) => each !== step);
  }

  forget(subject: string): void {
    this.steps = this.steps.filter((step) => step.subject !== subject);
  }
}
