import { basename, dirname } from 'node:path';
import { attempt, orUndefined, UserError } from '../../common/errors.js';
import { finish, inTurns, type Work } from '../turns.js';
import { checkNothingInUse, checkNotInUse, nearestExisting, onFile, stampOf } from './disk.js';
import { FolderLocks } from './folder-lock.js';
import { type DatabaseOptions, Reader } from './reader.js';
import { Step } from './step.js';
import { type Change, Trash } from './trash.js';
import type { UndoStep } from './undo-steps.js';
import { undoAtOnce, type Undoing, undoInTurns } from './undoing.js';

/** One command's part of what can be taken back: a change in memory, or a step in a trash. */
type Part = UndoStep | { order: number; label: string; trash: Trash };

type ReadPart = Part & { changes: Change[] };

export interface Undone {
  label: string;
  remarks: string[];
}

/** Reads each journal once, as one of thousands of changes takes a while. */
function* withChanges(parts: readonly Part[]): Work<ReadPart[]> {
  const read: ReadPart[] = [];
  for (const part of parts)
    read.push({ ...part, changes: 'trash' in part ? yield* part.trash.changes(part.order) : [] });
  return read;
}

/** Groups changes into steps, which are made whole or not at all, and takes them back. */
export abstract class Undoable extends Reader {
  protected step: Step | undefined;

  /** One more on the same files, to carry a step of its own while this one serves others. */
  protected abstract another(options: DatabaseOptions): this;

  /**
   * Makes all the changes that `work` makes through its argument, or none. One `undo` takes them all back.
   * Files keep their old contents until `work` has ended.
   */
  async together<T>(label: string, work: (database: this) => Promise<T>): Promise<T> {
    if (this.step) return work(this);
    const inner = this.another({ ...this.options, ...this.setting });
    const step = (inner.step = new Step(this.setting, label));
    const seenBefore = new Map(this.setting.memory.seen);
    const ended = this.setting.whileChanging?.();
    try {
      const result = await work(inner);
      if (this.options.control?.signal.aborted) throw new UserError('Stopped, and nothing was changed');
      await step.commit();
      if (step.order !== undefined) this.setting.afterStep?.(step.order);
      return result;
    } catch (error) {
      await step.takeBack();
      this.setting.memory.seen.clear();
      for (const [path, stamp] of seenBefore) this.setting.memory.seen.set(path, stamp);
      throw error;
    } finally {
      inner.step = undefined;
      await step.clearUp();
      ended?.();
    }
  }

  /** Within `together`, adds a check for the moment when no other command can change the same folders. */
  beforeCommit(check: () => Work): void {
    this.step?.checkFirst(check);
  }

  /** Makes the undoing of the latest change also put back something in memory, such as what a box shows of it. */
  alsoOnUndo(undo: () => string[]): void {
    const [latest] = this.parts();
    if (latest) this.setting.memory.steps.add(latest.label, undo, { order: latest.order });
  }

  /** What `undo` would take back, newest first. */
  undoable(): string[] {
    return [...new Map(this.parts().map(({ order, label }) => [order, label])).values()];
  }

  /** The label of the latest change, if taking it back would reach beyond this login's memory, to files or live spectra. */
  latestStored(): string | undefined {
    const { label, parts } = this.latest();
    const inMemory = this.setting.memory.steps.all.filter(({ order }) => order === parts[0]?.order);
    return parts.length > inMemory.length ? label : undefined;
  }

  /** Takes back the latest change, or step `order`. What newer work has displaced comes back under another name, with a remark. */
  undo(order?: number): Undone {
    const { label, parts } = this.latest(order);
    const undo = (): string[] => {
      const read = finish(withChanges(parts));
      for (const path of this.filesTakenBy(read.flatMap(({ changes }) => changes))) checkNotInUse(path, basename(path));
      return undoAtOnce(this.undoing(read));
    };
    return { label, remarks: attempt('undo', undo) };
  }

  /** `undo`, for a thread that has screens to serve and other commands to keep apart from. */
  async undoInBackground(): Promise<Undone> {
    const { label, parts } = this.latest();
    const stored = parts.find((part) => 'trash' in part);
    if (!stored) return this.undo();
    const { trash, order } = stored;
    const locks = new FolderLocks({ root: trash.root, user: this.setting.user, order });
    const ended = this.setting.whileChanging?.();
    const undo = async (): Promise<string[]> => {
      const read = await inTurns(withChanges(parts));
      const changes = read.flatMap((part) => part.changes);
      const moved = new Set(this.filesTakenBy(changes));
      for (const path of moved) await checkNothingInUse(path, basename(path));
      // A lock would go with a directory that moves, and one in the folder above it serves as well.
      const folders = [...new Set(changes.map(({ path }) => dirname(path)))].filter((folder) => !moved.has(folder));
      await locks.take(folders.map((folder) => this.files.resolve(nearestExisting(folder))));
      if (this.latest().parts[0]?.order !== order)
        throw new UserError('Another command changed something meanwhile: try UNDO again');
      return undoInTurns(this.undoing(read));
    };
    try {
      return { label, remarks: await onFile('undo', undo) };
    } finally {
      locks.release();
      ended?.();
    }
  }

  /** Forgets the stored steps of every user, here and in `others`, and gives the bytes that this has freed. */
  async purge(others: readonly string[]): Promise<number> {
    let bytes = 0;
    for (const root of this.roots(others))
      for (const trash of Trash.allIn(this.files, root)) bytes += await trash.purge();
    return bytes;
  }

  protected change(action: string, work: (step: Step) => void | Promise<void>): Promise<void> {
    return this.together(action, ({ step }) => onFile(action, async () => step && work(step)));
  }

  private roots(others: readonly string[] = []): Set<string> {
    const { files, memory, directory } = this.setting;
    const names = ['.', directory, ...memory.spareRoots, ...others];
    return new Set(names.flatMap((name) => orUndefined(() => files.resolve(name)) ?? []));
  }

  /** All that this user could undo, newest first, and so too among the parts of one command. */
  private parts(): Part[] {
    const { files, live, user, memory } = this.setting;
    const stored = [...this.roots()].flatMap((root) => {
      const trash = new Trash(files, root, user);
      return trash.steps().map((step) => ({ ...step, trash }));
    });
    return [...memory.steps.all.reverse(), ...(live?.stepsOf(user).all ?? []), ...stored].sort(
      (a, b) => b.order - a.order,
    );
  }

  private latest(wanted?: number): { label: string; parts: Part[] } {
    const all = this.parts().filter(({ order }) => order === (wanted ?? order));
    const [latest] = all;
    if (!latest) throw new UserError('There is nothing to undo');
    return { label: latest.label, parts: all.filter(({ order }) => order === latest.order) };
  }

  /** What undoing would move away, whatever it has become since. Throws if this user may no longer change those. */
  private filesTakenBy(changes: readonly Change[]): string[] {
    const moved = changes.filter(({ act }) => act === 'move').map(({ path }) => path);
    for (const path of moved) this.setting.checkRights?.(path, basename(path), true);
    return moved;
  }

  private *undoing(parts: readonly ReadPart[]): Undoing {
    const { seen } = this.setting.memory;
    const stampNow = (path: string): string | null => orUndefined(() => stampOf(this.files.resolve(path))) ?? null;
    const current: string[] = [];
    for (const [path, stamp] of parts.some((part) => 'trash' in part) ? seen : []) {
      if (stampNow(path) === stamp) current.push(path);
      yield;
    }
    const remarks: string[] = [];
    for (const part of parts) {
      const own = 'trash' in part ? yield* part.trash.undoing(part.order, part.changes) : part.undo();
      for (const remark of own) remarks.push(remark);
    }
    // One's own undoing is not someone else's change.
    for (const path of current) {
      seen.set(path, stampNow(path));
      yield;
    }
    return remarks;
  }
}
