import { orUndefined, UserError } from '../../common/errors.js';
import { onFile, stampOf } from './disk.js';
import { type DatabaseOptions, Reader } from './reader.js';
import { Step, stepsOf } from './step.js';

/** Groups changes into steps, which are made whole or not at all, and takes them back. */
export abstract class Undoable extends Reader {
  private step: Step | undefined;

  /** One more on the same files, to carry a step of its own while this one serves others. */
  protected abstract another(options: DatabaseOptions): this;

  /** Makes all the changes that `work` makes through its argument, or none. One `undo` takes them all back. */
  async together<T>(label: string, work: (database: this) => Promise<T>): Promise<T> {
    if (this.step) return work(this);
    const inner = this.another({ ...this.options, ...this.setting });
    const step = (inner.step = new Step(this.setting, label));
    const seenBefore = new Map(this.setting.memory.seen);
    try {
      const result = await work(inner);
      step.finish();
      return result;
    } catch (error) {
      step.takeBack();
      this.setting.memory.seen.clear();
      for (const [path, stamp] of seenBefore) this.setting.memory.seen.set(path, stamp);
      throw error;
    } finally {
      inner.step = undefined;
    }
  }

  /** Makes the undoing of the latest change also put back something in memory, such as what a box shows of it. */
  alsoOnUndo(undo: () => string[]): void {
    const [latest] = stepsOf(this.setting);
    if (latest) this.setting.memory.steps.add(latest.label, undo, { order: latest.order });
  }

  /** What `undo` would take back, newest first. */
  undoable(): string[] {
    return [...new Map(stepsOf(this.setting).map(({ order, label }) => [order, label])).values()];
  }

  /** Takes back the latest change. What newer work has displaced comes back under another name, with a remark. */
  undo(): { label: string; remarks: string[] } {
    const steps = stepsOf(this.setting);
    const [latest] = steps;
    if (!latest) throw new UserError('There is nothing to undo');
    const { seen } = this.setting.memory;
    const current = [...seen].filter(([path, stamp]) => orUndefined(() => stampOf(this.files.resolve(path))) === stamp);
    const remarks = steps.filter(({ order }) => order === latest.order).flatMap((step) => step.undo());
    // One's own undoing is not someone else's change.
    for (const [path] of current) seen.set(path, orUndefined(() => stampOf(this.files.resolve(path))) ?? null);
    return { label: latest.label, remarks };
  }

  protected change(action: string, work: (step: Step) => void | Promise<void>): Promise<void> {
    return this.together(action, ({ step }) => onFile(action, async () => step && work(step)));
  }
}
