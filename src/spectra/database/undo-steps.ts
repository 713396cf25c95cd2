/** A change that can be taken back. Steps with the same `order` are parts of one command. */
export interface UndoStep {
  order: number;
  /** What was done: `Deleted ge1.spec1`. */
  label: string;
  /** Gives a remark on each thing that could not be put back as it was. */
  undo: () => string[];
}

const MAX_STEPS = 100;
const MAX_BYTES = 2 ** 29;
let latestOrder = 0;

/** Microseconds of wall time, so that steps of different processes fall into one order. */
export function nextOrder(after = 0): number {
  latestOrder = Math.max(Date.now() * 1000, latestOrder + 1, after + 1);
  return latestOrder;
}

/** Steps that last only as long as the process: those of live spectra, boxes and fits. */
export class UndoSteps {
  private steps: (UndoStep & { bytes: number })[] = [];

  /** `bytes` is the memory that `undo` holds on to. The oldest steps are forgotten when there is too much. */
  add(label: string, undo: () => string[], { bytes = 0, order = nextOrder() } = {}): void {
    this.steps.push({ order, label, undo, bytes });
    const total = (): number => this.steps.reduce((sum, step) => sum + step.bytes, 0);
    while (this.steps.length > MAX_STEPS || (this.steps.length > 1 && total() > MAX_BYTES)) this.steps.shift();
  }

  get all(): UndoStep[] {
    return this.steps.map((step) => ({
      ...step,
      undo: () => {
        this.steps = this.steps.filter((other) => other !== step);
        return step.undo();
      },
    }));
  }
}
