import { basename, dirname, join } from 'node:path';
import { at } from '../../common/collections.js';
import { attempt, errorCode, isDiskFull, orUndefined, UserError } from '../../common/errors.js';
import { chmodSync, copyAsItIsSync, linkSync, mkdirSync, renameSync, statSync } from '../../common/file-system.js';
import { partialBeside } from '../../common/partial-file.js';
import { VIEWER_MARK } from '../../common/viewer-mark.js';
import { flushToDisk } from '../../common/write-file.js';
import { filtering, inTurns, mapInTurns, type Work } from '../turns.js';
import {
  areOnOneDisk,
  copyInBackground,
  filesUnder,
  flushInBackground,
  isTaken,
  nearestExisting,
  onFile,
  removeInBackground,
  stampOf,
} from './disk.js';
import { FolderLocks } from './folder-lock.js';
import type { Reversal } from './live.js';
import type { Setting } from './setting.js';
import { type Change, Trash } from './trash.js';
import { nextOrder } from './undo-steps.js';
import { undoInTurns } from './undoing.js';

/** One change to the disk that has been got ready. */
interface Prepared {
  /** The folders that it changes, which need not exist yet. */
  folders: string[];
  /** Throws if the change should no longer be made. */
  check?: () => void;
  make: () => void;
}

/**
 * The changes of one command. They are got ready first, which may take long and shows nowhere. `commit` then makes all of
 * them in a moment, so that they can be taken back together. Paths are real and within bounds.
 */
export class Step {
  /** For each path that is to be written, the finished file that will take its name. */
  readonly staged = new Map<string, string>();
  private readonly prepared: (Prepared & { action: string })[] = [];
  private readonly firstChecks: (() => Work)[] = [];
  /** Hidden files to remove at the end, whatever happens. */
  private readonly leftovers: string[] = [];
  private readonly sameDisk = new Map<string, boolean>();
  private readonly reversals: Reversal[] = [];
  private readonly epilogue: (() => void)[] = [];
  private heldBytes = 0;
  private keptFiles = 0;
  /** Its place among the steps, once it has changed something. */
  order: number | undefined;
  private begun: { trash: Trash; locks: FolderLocks } | undefined;

  constructor(
    private readonly setting: Setting,
    private readonly label: string,
  ) {}

  /** A hidden name on the same disk as a path, under which its file can be built. */
  partialFor(path: string): string {
    const partial = partialBeside(join(nearestExisting(dirname(path)), basename(path)));
    this.leftovers.push(partial);
    return partial;
  }

  /** Gives a finished file its name. There is no moment at which the name is missing or shows half a file. */
  put(action: string, partial: string, path: string, check: () => void): void {
    const isAgain = this.staged.has(path);
    this.staged.set(path, partial);
    const make = (): void => {
      const finished = this.staged.get(path) ?? partial;
      this.makeFolders(dirname(path));
      const old = statSync(path, { throwIfNoEntry: false });
      const kept = old ? this.keptFiles++ : null;
      if (old) chmodSync(finished, (old.mode & ~VIEWER_MARK) | (statSync(finished).mode & VIEWER_MARK));
      const stamp = stampOf(finished);
      const trash = this.note({ act: 'put', path, kept, stamp });
      if (kept !== null) trash.keep(this.place(), kept, path, linkOrCopy);
      renameSync(finished, path);
      this.setting.memory.seen.set(path, stamp);
    };
    if (!isAgain) this.prepared.push({ action, folders: [dirname(path)], check, make });
  }

  remove(action: string, path: string, check: () => void): void {
    this.prepared.push({ action, folders: [dirname(path)], check, make: () => this.setAside(path) });
  }

  /** Replaces whatever has the new name. What goes to another disk is copied now, and the original goes at the end. */
  async move(action: string, from: string, path: string, check: () => void): Promise<void> {
    const copy = this.isOneDisk(dirname(from), nearestExisting(dirname(path))) ? undefined : this.partialFor(path);
    const before = copy && (await versionOf(from));
    if (copy) await copyInBackground(from, copy);
    if (copy && before !== (await versionOf(from)))
      throw new UserError(`Cannot ${action}: it changed while it was copied`);
    const make = (): void => {
      this.makeFolders(dirname(path));
      if (isTaken(path)) this.setAside(path);
      this.note({ act: 'move', path, from });
      renameSync(copy ?? from, path);
      this.setting.memory.seen.delete(path);
      if (!copy) return;
      orUndefined(() => flushToDisk(dirname(path)));
      renameSync(from, this.partialFor(from));
    };
    this.prepared.push({ action, folders: [dirname(from), dirname(path)], check, make });
  }

  /** Makes any that are missing above it too. */
  makeDirectory(action: string, path: string): void {
    this.prepared.push({ action, folders: [dirname(path)], make: () => this.makeFolders(path) });
  }

  checkFirst(check: () => Work): void {
    this.firstChecks.push(check);
  }

  /** For what can only be done once the changes before it have been made. */
  afterwards(make: () => void): void {
    this.epilogue.push(make);
  }

  changedLive(reversal: Reversal, heldBytes: number): void {
    this.reversals.unshift(reversal);
    this.heldBytes += heldBytes;
  }

  /** Ctrl-C is no longer heard, as finishing is as quick as taking back. */
  async commit(): Promise<void> {
    const [first] = this.prepared;
    if (first) {
      const folders = new Set(this.prepared.flatMap((each) => each.folders));
      const existing = await mapInTurns([...folders], nearestExisting);
      await onFile(first.action, async () => {
        const { trash, locks } = (this.begun = this.begin(at(existing, 0)));
        await locks.take(existing);
        await inTurns(this.making());
        // Some network file systems cannot flush a directory, and the change is made by now.
        for (const folder of new Set([...existing, ...folders])) await flushInBackground(folder).catch(() => undefined);
        trash.markWhole(this.place());
      });
    }
    for (const make of this.epilogue) make();
    if (this.reversals.length === 0) return;
    const { live, user } = this.setting;
    live?.stepsOf(user).add(this.label, () => this.reverseLive(), { order: this.place(), bytes: this.heldBytes });
  }

  async takeBack(): Promise<void> {
    const { begun } = this;
    this.reverseLive();
    if (!begun) return;
    const [{ trash }, order] = [begun, this.place()];
    const undo = async (): Promise<unknown> => undoInTurns(trash.undoing(order, await inTurns(trash.changes(order))));
    await onFile('take the change back', undo);
  }

  /** Follows `commit` or `takeBack`, and never rejects. */
  async clearUp(): Promise<void> {
    const { begun } = this;
    begun?.locks.release();
    const left = await inTurns(filtering(this.leftovers, (path) => orUndefined(() => isTaken(path)) === true));
    for (const path of left) await removeInBackground(path).catch(() => undefined);
    // A command that failed must not push an earlier one out of UNDO.
    if (begun?.trash.isWhole(this.place())) await begun.trash.finish(this.place()).catch(() => undefined);
  }

  private *making(): Work {
    for (const check of this.firstChecks) yield* check();
    for (const stage of ['check', 'make'] as const) {
      for (const each of this.prepared) {
        attempt(each.action, () => each[stage]?.());
        yield;
      }
    }
  }

  private setAside(path: string): void {
    const kept = this.keptFiles++;
    this.note({ act: 'remove', path, kept }).keep(this.place(), kept, path, renameSync);
  }

  private makeFolders(path: string): void {
    if (!isTaken(path)) {
      this.makeFolders(dirname(path));
      this.note({ act: 'mkdir', path });
      mkdirSync(path);
    }
    // This is no more than a look at what is held already, unless the folder is new.
    if (this.begun?.locks.tryToTake(path) === false)
      throw new UserError(`Another command is changing ${path}: try again`);
  }

  private isOneDisk(folder: string, other: string): boolean {
    const key = `${folder}\0${other}`;
    const same = folder === other || (this.sameDisk.get(key) ?? areOnOneDisk(folder, other));
    this.sameDisk.set(key, same);
    return same;
  }

  private reverseLive(): string[] {
    return this.reversals.flatMap((reversal) => reversal());
  }

  /** After every step so far, even if the clock has been put back. */
  private place(): number {
    const { files, user } = this.setting;
    return (this.order ??= nextOrder(new Trash(files, files.resolve('.'), user).orders()[0]));
  }

  private note(change: Change): Trash {
    if (!this.begun) throw new Error('A change was made before its step began');
    this.begun.trash.note(this.place(), change);
    return this.begun.trash;
  }

  private begin(beside: string): { trash: Trash; locks: FolderLocks } {
    const { files, user, memory } = this.setting;
    const beginIn = (root: string): Trash => {
      const trash = new Trash(files, root, user);
      trash.begin(this.place(), this.label);
      memory.spareRoots.add(root);
      return trash;
    };
    const trash = orUndefined(() => beginIn(files.resolve('.'))) ?? beginIn(beside);
    return { trash, locks: new FolderLocks({ root: trash.root, user, order: this.place() }) };
  }
}

/** A second link costs nothing, where the file system allows one. */
function linkOrCopy(path: string, kept: string): void {
  try {
    linkSync(path, kept);
  } catch (error) {
    if (errorCode(error) === 'EXDEV' || isDiskFull(error)) throw error;
    const partial = partialBeside(kept);
    copyAsItIsSync(path, partial);
    renameSync(partial, kept);
  }
}

/** Differs if any file under a path has been added, removed or written to. */
async function versionOf(top: string): Promise<string> {
  const files: string[] = [];
  for await (const { path, stats } of filesUnder(top)) files.push(`${path} ${stats.size} ${stats.mtimeMs}`);
  return files.sort().join('\n');
}
