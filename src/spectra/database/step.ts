import { chmodSync, linkSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, orUndefined, UserError } from '../../common/errors.js';
import { flushToDisk } from '../../common/write-file.js';
import type { Files } from './catalogue.js';
import { copyAsItIs, isTaken, move, stampOf } from './disk.js';
import type { LiveDirectory, Reversal } from './live.js';
import { type Change, Trash } from './trash.js';
import { nextOrder, type UndoStep, UndoSteps } from './undo-steps.js';

/** What one user's work carries from one operation to the next. */
export class Memory {
  /** The stamp that each file had when it was last read or written. */
  readonly seen = new Map<string, string | null>();
  /** For changes that are in memory alone, such as those of boxes. */
  readonly steps = new UndoSteps();
  /** Where undo steps went because the starting directory cannot be written. */
  readonly spareRoots = new Set<string>();
}

export interface Setting {
  /** Is told of each change to a live item before it is made, and throws to forbid it. */
  beforeLiveChange?: (action: string) => void;
  files: Files;
  live: LiveDirectory | undefined;
  user: string;
  memory: Memory;
  /** The current directory. */
  directory: string;
}

/** Every step that this user could undo, newest first. */
export function stepsOf({ files, live, user, memory, directory }: Setting): UndoStep[] {
  const roots = ['.', directory, ...memory.spareRoots].flatMap((name) => orUndefined(() => files.resolve(name)) ?? []);
  const stored = [...new Set(roots)].flatMap((root) => new Trash(files, root, user).steps());
  return [...memory.steps.all, ...(live?.stepsOf(user).all ?? []), ...stored].sort((a, b) => b.order - a.order);
}

/** The changes of one command, made so that they can be taken back together. Paths are real and within bounds. */
export class Step {
  private order: number | undefined;
  private trash: Trash | undefined;
  private keptFiles = 0;
  private readonly folders = new Set<string>();
  private readonly reversals: Reversal[] = [];
  private heldBytes = 0;

  constructor(
    private readonly setting: Setting,
    private readonly label: string,
  ) {}

  /** Gives a finished file its name. There is no moment at which the name is missing or shows half a file. */
  put(partial: string, path: string): void {
    const old = statSync(path, { throwIfNoEntry: false });
    const kept = old ? this.keptFiles++ : null;
    if (old) chmodSync(partial, old.mode);
    const keptAt = this.note({ act: 'put', path, kept, stamp: stampOf(partial) });
    if (kept !== null) keep(path, keptAt(kept));
    try {
      renameSync(partial, path);
    } catch (error) {
      if (kept !== null) rmSync(keptAt(kept));
      throw error;
    }
  }

  remove(path: string): void {
    const kept = this.keptFiles++;
    move(path, this.note({ act: 'remove', path, kept })(kept));
  }

  move(from: string, path: string): void {
    this.note({ act: 'move', path, from });
    move(from, path);
  }

  /** Makes any that are missing above it too. */
  makeDirectory(path: string): void {
    if (isTaken(path)) return;
    this.makeDirectory(dirname(path));
    this.note({ act: 'mkdir', path });
    mkdirSync(path);
  }

  changedLive(reversal: Reversal, heldBytes: number): void {
    this.reversals.unshift(reversal);
    this.heldBytes += heldBytes;
  }

  finish(): void {
    const { live, user } = this.setting;
    // Some network file systems cannot flush a directory, and the change is made by now.
    for (const folder of this.folders) orUndefined(() => flushToDisk(folder));
    this.trash?.finish(this.place());
    if (this.reversals.length === 0) return;
    live?.stepsOf(user).add(this.label, () => this.reverseLive(), { order: this.place(), bytes: this.heldBytes });
  }

  takeBack(): void {
    this.reverseLive();
    this.trash?.undo(this.place());
  }

  private reverseLive(): string[] {
    return this.reversals.flatMap((reversal) => reversal());
  }

  /** After every step so far, even if the clock has been put back. */
  private place(): number {
    const { files, user } = this.setting;
    return (this.order ??= nextOrder(new Trash(files, files.resolve('.'), user).orders()[0]));
  }

  private note(change: Change): (kept: number) => string {
    const trash = (this.trash ??= this.openTrash(dirname(change.path)));
    trash.note(this.place(), change);
    this.folders.add(dirname(change.path));
    return (kept) => trash.pathOf(this.place(), kept);
  }

  private openTrash(beside: string): Trash {
    const { files, user, memory } = this.setting;
    let cause = '';
    for (const root of [files.resolve('.'), beside]) {
      try {
        const trash = new Trash(files, root, user);
        trash.begin(this.place(), this.label);
        memory.spareRoots.add(root);
        return trash;
      } catch (error) {
        cause = causeOf(error);
      }
    }
    throw new UserError(`Cannot write in ${beside}: ${cause}`);
  }
}

/** A second link costs nothing, where the file system allows one. */
function keep(path: string, kept: string): void {
  try {
    linkSync(path, kept);
  } catch {
    copyAsItIs(path, kept);
  }
}
