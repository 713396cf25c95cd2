import { constants } from 'node:fs';
import { dirname, posix, relative } from 'node:path';
import { checkRoom } from '../../common/disk-reserve.js';
import { attempt, UserError } from '../../common/errors.js';
import {
  accessSync,
  chmodSync,
  copyFile,
  lstatSync,
  realpathSync,
  statSync,
  writeFile,
} from '../../common/file-system.js';
import { isViewers, markAsViewers, VIEWER_MARK } from '../../common/viewer-mark.js';
import { appendWhole } from '../../common/write-file.js';
import { kindOfName } from '../item-types.js';
import {
  bytesUnder,
  checkNothingInUse,
  checkNotInUse,
  filesUnder,
  flushInBackground,
  nearestExisting,
  onFile,
  removeInBackground,
  unfollowed,
} from './disk.js';
import { memoryOf } from './live.js';
import { checkNewName, LIVE, namesLive } from './names.js';
import { Undoable } from './undoable.js';

export interface WriteOptions {
  /** Replaces what has the name, unless that has changed since it was read. */
  overwrite?: boolean;
  /** Replaces it even then. */
  force?: boolean;
}

/** A file was changed by someone else after it was read, and has been left as it is. */
export class ChangedError extends UserError {}

/** A name that should be free is taken. */
export class TakenError extends UserError {}

/**
 * Makes, moves and deletes whole files and directories, whatever they hold. Every change that a command, a script or a
 * panel makes to a user's file comes through here, where it is held against their rights and the files that are in use.
 */
export abstract class FileChanger extends Undoable {
  async makeDirectory(name: string): Promise<void> {
    if (this.liveName(name) !== undefined) throw new UserError(`${LIVE}/ is flat: it has no directories`);
    if (this.kindAt(name) === 'directory') return;
    if (this.kindAt(name)) throw new UserError(`${name} exists, and is not a directory`);
    await this.change(`make ${name}`, (step) => step.makeDirectory(`make ${name}`, this.checkChange(name)));
  }

  /** Deletes an item, a foreign file, or a directory with all that it holds. */
  async delete(name: string): Promise<void> {
    const file = this.findWhole(name);
    const [live, fits] = [this.liveName(file), this.fitsBeside(file)];
    await this.change(`delete ${file}`, async (step) => {
      const bytes = memoryOf(this.live?.get(live ?? ''));
      if (live !== undefined) this.setting.beforeLiveChange?.(`delete ${LIVE}/${live}`);
      if (live !== undefined && this.live) step.changedLive(this.live.swap(live, undefined), bytes);
      else {
        for (const each of fits ? [file, fits] : [file]) {
          const path = await this.checkRemoval(each);
          step.remove(`delete ${each}`, path, () => checkNotInUse(path, each));
        }
      }
    });
  }

  /** Deletes so that UNDO cannot bring them back, which frees their room and needs none. */
  async deleteForGood(names: readonly string[]): Promise<void> {
    const paths: [name: string, path: string][] = [];
    const all = names.flatMap((name) => [name, this.fitsBeside(name) ?? []].flat());
    for (const name of all) paths.push([name, await this.checkRemoval(this.findWhole(name))]);
    for (const [name, path] of paths) await onFile(`delete ${name}`, () => removeInBackground(path));
  }

  /** Gives the real path of a name that this user may write now, and otherwise throws. */
  checkChange(name: string): string {
    const path = this.resolve(name);
    const [othersHome] = /^~[^/]+\//.exec(name) ?? [];
    if (othersHome !== undefined && !this.kindAt(othersHome))
      throw new UserError(`Only ~/ means a home directory, so give the whole path of ${othersHome}`);
    this.setting.checkRights?.(path, name, false);
    checkNotInUse(path, name);
    return path;
  }

  /** Throws if it is plain already that nothing could be saved under a name, or in it if it is a directory. */
  checkWritable(name: string): void {
    const { file } = this.selectionIn(name);
    if (this.liveName(file) !== undefined) return;
    const path = this.checkChange(file);
    const nearest = nearestExisting(path);
    if (nearest !== path) checkNewName(file);
    attempt(`write ${name}`, () => {
      // The slash makes the system refuse a file where a directory is needed.
      accessSync(nearest === path && !file.endsWith('/') ? path : `${nearest}/`, constants.W_OK);
    });
  }

  /** Adds to the end of a file, wholly or not at all. `textFor` is given the file's first bytes. It is no step of UNDO. */
  append(file: string, textFor: (start: Buffer) => string, name = file): void {
    const path = this.checkChange(file);
    attempt(`write ${name}`, () =>
      appendWhole(path, name, (start) => {
        const text = textFor(start);
        checkRoom(this.setting.reserve?.(), dirname(path), Buffer.byteLength(text), name);
        if (this.setting.marksFiles) markAsViewers(realpathSync(path), name);
        return text;
      }),
    );
  }

  /** Makes a file that a viewer has changed one that anyone may run. Returns false if it was that already. */
  trust(file: string): boolean {
    const path = this.checkChange(file);
    if (!isViewers(path)) return false;
    attempt(`trust ${file}`, () => chmodSync(path, statSync(path).mode & ~VIEWER_MARK));
    return true;
  }

  /** Gives a stored file or directory exactly this name. */
  async moveFile(from: string, to: string, options: WriteOptions = {}): Promise<void> {
    const found = this.findWhole(from);
    this.checkFree(to, options);
    await this.change(`rename ${from}`, async (step) => {
      const [source, path] = [await this.checkRemoval(found), await this.checkRemoval(to)];
      const folder = nearestExisting(dirname(path));
      if (statSync(folder).dev !== lstatSync(source).dev)
        checkRoom(this.setting.reserve?.(), folder, await bytesUnder(source), to);
      // Under another name, even a script that the crew wrote could stand in for one that they run.
      if (this.setting.marksFiles)
        for await (const each of filesUnder(source)) this.mark(each.path, to + each.path.slice(source.length));
      await step.move(`rename ${from}`, source, path, () => {
        this.checkFree(to, options);
        checkNotInUse(source, from);
        checkNotInUse(path, to);
      });
    });
  }

  /** Copies a stored file byte for byte. */
  async copyFile(from: string, to: string, options: WriteOptions = {}): Promise<void> {
    const fill = async (partial: string): Promise<void> => {
      await copyFile(this.resolve(from), partial, constants.COPYFILE_EXCL);
      await flushInBackground(partial);
    };
    const { size } = attempt(`read ${from}`, () => statSync(this.resolve(from)));
    await this.putFile(to, size, fill, () => this.checkFree(to, options));
  }

  /** Stores any file as safely as an item: atomically, and so that UNDO brings back what it replaces. */
  async writeFile(
    file: string,
    content: string | Uint8Array,
    options: WriteOptions & { mode?: number } = {},
  ): Promise<void> {
    const fill = async (partial: string): Promise<void> => {
      await writeFile(partial, content, { flag: 'wx', mode: options.mode });
      await flushInBackground(partial);
    };
    await this.writeWith(file, Buffer.byteLength(content), fill, options);
  }

  /** For a file that is made bit by bit, of about so many bytes. `fill` makes it under a name of its own, and flushes it. */
  async writeWith(
    file: string,
    bytes: number,
    fill: (partial: string) => Promise<void>,
    options: WriteOptions = {},
  ): Promise<void> {
    this.checkFree(file, options);
    await this.putFile(file, bytes, fill, () => this.checkFree(file, options));
  }

  /** Like `find`, for what is about to be deleted or renamed. */
  findWhole(name: string): string {
    const found = this.find(name).name;
    if (this.selectionIn(found).file !== found)
      throw new UserError(`${found} is only part of a file: name the whole file`);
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

  private async checkRemoval(name: string): Promise<string> {
    const path = this.placeOf(name);
    this.setting.checkRights?.(path, name, true);
    await checkNothingInUse(path, name);
    return path;
  }

  /** An item is never run, and so needs no mark. */
  private mark(path: string, name: string): void {
    if (this.setting.marksFiles && !kindOfName(name)) markAsViewers(path, name);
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
    if (!overwrite) throw new TakenError(`${file} exists already`);
    if (this.hasChanged(file)) throw new ChangedError(`${file} has changed since it was read`);
  }

  /** `lastCheck` runs just before the file takes its name. With `isEdit`, it may follow another write in this step. */
  protected async putFile(
    file: string,
    bytes: number,
    fill: (partial: string) => Promise<void>,
    lastCheck: () => void,
    isEdit = false,
  ): Promise<void> {
    if (namesLive(this.fullName(file)) && !this.kindAt(LIVE)) {
      throw new UserError(`Cannot write ${file}: live spectra need a running engine`);
    }
    await this.change(`write ${file}`, async (step) => {
      const path = this.checkChange(file);
      if (step.staged.has(path) && !isEdit) throw new UserError(`More than one item would be named ${file}`);
      // Renaming over a file would get round its protection.
      if (this.kindAt(file)) accessSync(path, constants.W_OK);
      const partial = step.partialFor(path);
      checkRoom(this.setting.reserve?.(), dirname(partial), bytes, file);
      await fill(partial);
      this.mark(partial, file);
      step.put(`write ${file}`, partial, path, () => {
        lastCheck();
        checkNotInUse(path, file);
      });
    });
  }
}
