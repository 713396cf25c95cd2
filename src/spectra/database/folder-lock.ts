// While a command puts its files in place, each folder that it changes holds a lock file. That keeps another command from
// mixing its own files in, and after a crash it tells whoever comes next which half-made step to take back.
import { closeSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { errorCode, isDiskFull, orUndefined, UserError } from '../../common/errors.js';
import { lstatSync, openSync, readFileSync, rmSync, writeFileSync } from '../../common/file-system.js';
import { hasEnded, OWN_MARK } from '../../common/process-mark.js';
import { jsonOrUndefined } from '../../common/text-file.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { record, text, whole } from '../native/shape.js';
import { finish } from '../turns.js';
import { LOCK_FILE } from './names.js';
import { Trash } from './trash.js';
import { undoAtOnce } from './undoing.js';

export interface StepPlace {
  root: string;
  user: string;
  order: number;
}

const HOLDER = record({ mark: text, root: text, user: text, order: whole });
const WAIT = { pollMs: 10, mostMs: MINUTE_MS };
/** When a lock counts as abandoned though its holder cannot be asked: one that is still empty, and another machine's. */
const MAX_AGE_MS = { empty: 2 * SECOND_MS, foreign: 10 * MINUTE_MS };

/** The locks that one step holds. */
export class FolderLocks {
  private readonly held = new Set<string>();

  constructor(private readonly step: StepPlace) {}

  /** Everyone takes them in the same order, so that no two can wait for each other. */
  async take(folders: Iterable<string>): Promise<void> {
    for (const folder of [...new Set(folders)].sort()) {
      for (let waitedMs = 0; !this.tryToTake(folder); waitedMs += WAIT.pollMs) {
        if (waitedMs > WAIT.mostMs) throw new UserError(`Another command is still changing ${folder}: try again`);
        if (!recoverFolder(folder)) await pause(WAIT.pollMs);
      }
    }
  }

  tryToTake(folder: string): boolean {
    const path = join(folder, LOCK_FILE);
    const [own, found] = [this.held.has(folder), lstatSync(path, { throwIfNoEntry: false })];
    // Two names can lead to one folder.
    if (own || found) return own || orUndefined(() => readFileSync(path, 'utf8')) === this.content;
    try {
      const descriptor = openSync(path, 'wx');
      this.held.add(folder);
      try {
        writeFileSync(descriptor, this.content);
      } finally {
        closeSync(descriptor);
      }
      return true;
    } catch (error) {
      if (errorCode(error) === 'EEXIST') return false;
      // An UNDO can free a full disk, and an empty lock lasts long enough for that.
      if (isDiskFull(error) && this.held.has(folder)) return true;
      throw error;
    }
  }

  release(): void {
    for (const folder of this.held) orUndefined(() => rmSync(join(folder, LOCK_FILE), { force: true }));
    this.held.clear();
  }

  private get content(): string {
    return JSON.stringify({ mark: OWN_MARK, ...this.step });
  }
}

/** Takes back what a killed process left half made in a folder. Returns whether there was such a lock, and it has gone. */
export function recoverFolder(folder: string): boolean {
  const path = join(folder, LOCK_FILE);
  const recover = (): boolean => {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) return false;
    const content = stats.isFile() ? readFileSync(path, 'utf8') : '';
    const found = jsonOrUndefined(content);
    const holder = HOLDER(found) === undefined ? (found as StepPlace & { mark: string }) : undefined;
    const isOld = Date.now() - stats.mtimeMs > (holder ? MAX_AGE_MS.foreign : MAX_AGE_MS.empty);
    if (!((holder && hasEnded(holder.mark)) ?? isOld)) return false;
    // A journal says which files to move, so another account's is never obeyed.
    if (holder && stats.uid === process.getuid?.()) takeBack(holder);
    if (lstatSync(path).mtimeMs === stats.mtimeMs) rmSync(path);
    return true;
  };
  return orUndefined(recover) ?? false;
}

function takeBack({ root, user, order }: StepPlace): void {
  const trash = new Trash({ resolve: (name) => resolve(root, name) }, root, user);
  orUndefined(() => trash.isWhole(order) || undoAtOnce(trash.undoing(order, finish(trash.changes(order)))));
}
