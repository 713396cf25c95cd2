import { accessSync, constants, rmSync } from 'node:fs';
import { copyFile, writeFile } from 'node:fs/promises';
import { dirname, posix, relative } from 'node:path';
import { orUndefined, UserError } from '../../common/errors.js';
import { partialBeside } from '../../common/partial-file.js';
import { flushInBackground, isTaken, stampOf } from './disk.js';
import { memoryOf } from './live.js';
import { LIVE, namesLive } from './names.js';
import { unfollowed } from './trash.js';
import { Undoable } from './undoable.js';

export interface WriteOptions {
  /** Replaces what has the name, unless that has changed since it was read. */
  overwrite?: boolean;
  /** Replaces it even then. */
  force?: boolean;
}

/** A file was changed by someone else after it was read, and has been left as it is. */
export class ChangedError extends UserError {}

/** Makes, moves and deletes whole files and directories, whatever they hold. */
export abstract class FileChanger extends Undoable {
  async makeDirectory(name: string): Promise<void> {
    if (this.liveName(name) !== undefined) throw new UserError(`${LIVE}/ is flat: it has no directories`);
    if (this.kindAt(name) === 'directory') return;
    if (this.kindAt(name)) throw new UserError(`${name} exists, and is not a directory`);
    await this.change(`make ${name}`, (step) => step.makeDirectory(this.resolve(name)));
  }

  /** Deletes an item, a foreign file, or a directory with all that it holds. */
  async delete(name: string): Promise<void> {
    const file = this.findWhole(name);
    const live = this.liveName(file);
    await this.change(`delete ${file}`, (step) => {
      const bytes = memoryOf(this.live?.get(live ?? ''));
      if (live !== undefined) this.setting.beforeLiveChange?.(`delete ${LIVE}/${live}`);
      if (live === undefined || !this.live) step.remove(this.placeOf(file));
      else step.changedLive(this.live.swap(live, undefined), bytes);
    });
  }

  /** Gives a stored file or directory exactly this name. */
  async moveFile(from: string, to: string, options: WriteOptions = {}): Promise<void> {
    const source = this.placeOf(this.findWhole(from));
    this.checkFree(to, options);
    await this.change(`rename ${from}`, (step) => {
      const path = this.placeOf(to);
      step.makeDirectory(dirname(path));
      if (isTaken(path)) step.remove(path);
      step.move(source, path);
      this.setting.memory.seen.delete(path);
    });
  }

  /** Copies a stored file byte for byte. */
  async copyFile(from: string, to: string, options: WriteOptions = {}): Promise<void> {
    const fill = async (partial: string): Promise<void> => {
      await copyFile(this.resolve(from), partial, constants.COPYFILE_EXCL);
      await flushInBackground(partial);
    };
    await this.putFile(to, fill, () => this.checkFree(to, options));
  }

  /** Stores any file as safely as an item: atomically, and so that UNDO brings back what it replaces. */
  async writeFile(file: string, content: string | Uint8Array, options: WriteOptions = {}): Promise<void> {
    const fill = async (partial: string): Promise<void> => {
      await writeFile(partial, content, { flag: 'wx' });
      await flushInBackground(partial);
    };
    this.checkFree(file, options);
    await this.putFile(file, fill, () => this.checkFree(file, options));
  }

  /** Like `find`, for what is about to be deleted or renamed. */
  findWhole(name: string): string {
    const found = this.find(name).name;
    if (this.selectionIn(found).file !== found) throw new UserError(`${found} is only part of a file: name the whole`);
    const live = this.liveName(found);
    const needed = ['.', ...(this.liveName('.') === undefined ? [this.directory] : [])];
    const holds = (directory: string): boolean =>
      relative(this.placeOf(found), this.files.resolve(directory)).split('/')[0] !== '..';
    if (live === '' || (live === undefined && needed.some(holds))) {
      throw new UserError(
        `${found} is ${live === '' ? 'the live directory' : 'where you are working'}, so it must stay`,
      );
    }
    return found;
  }

  /** A link is deleted or renamed itself, and what it leads to is left alone. */
  private placeOf(name: string): string {
    const [path, full] = [this.resolve(name), this.fullName(name)];
    return path === this.files.resolve('.') || posix.basename(full) === '..' ? path : unfollowed(this.files, full);
  }

  protected checkFree(file: string, { overwrite = false, force = false }: WriteOptions): void {
    const kind = this.kindAt(file);
    if (kind === 'directory') throw new UserError(`${file} is a directory, and exists already`);
    if (!kind || force) return;
    if (!overwrite) throw new UserError(`${file} exists already`);
    if (this.hasChanged(file)) throw new ChangedError(`${file} has changed since it was read`);
  }

  /** `fill` makes the file under a name of its own, and flushes it. */
  protected async putFile(
    file: string,
    fill: (partial: string) => Promise<void>,
    lastCheck?: () => void,
  ): Promise<void> {
    if (namesLive(this.fullName(file)) && !this.kindAt(LIVE)) {
      throw new UserError(`Cannot write ${file}: live spectra need a running engine`);
    }
    await this.change(`write ${file}`, async (step) => {
      const path = this.resolve(file);
      // Renaming over a file would get round its protection.
      if (this.kindAt(file)) accessSync(path, constants.W_OK);
      step.makeDirectory(dirname(path));
      const partial = partialBeside(path);
      try {
        await fill(partial);
        lastCheck?.();
        step.put(partial, path);
      } finally {
        orUndefined(() => rmSync(partial, { force: true }));
      }
      this.setting.memory.seen.set(path, stampOf(path));
    });
  }
}
