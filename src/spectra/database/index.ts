import { accessSync, constants, rmSync } from 'node:fs';
import { copyFile, writeFile } from 'node:fs/promises';
import { dirname, posix, relative } from 'node:path';
import { at } from '../../common/collections.js';
import { attempt, UserError } from '../../common/errors.js';
import { flushToDisk } from '../../common/write-file.js';
import { type Kind, kindOf, kindOfName, KINDS } from '../item-types.js';
import type { Item } from '../items.js';
import { readNative } from '../native/read.js';
import { checkItem, writeNative } from '../native/write.js';
import { changePartition, partitionOf, withPartition } from '../partitions.js';
import { Catalogue, type Files, orUndefined, unsuitable } from './catalogue.js';
import { isTaken, partialBeside, stampOf } from './disk.js';
import { type LiveDirectory, memoryOf, snapshotOf } from './live.js';
import { checkNewName, fileFor, LIVE, namesLive, spell, stemOf } from './names.js';
import { Memory, type Setting, Step, stepsOf } from './step.js';
import { unfollowed } from './trash.js';

export type { Entry, Files, Listed } from './catalogue.js';
export { LiveDirectory } from './live.js';

export interface Contents {
  format: string;
  items: Item[];
}

export type ForeignReader = (path: string, name: string, beside: (path: string) => string) => Promise<Contents>;

export interface DatabaseOptions extends Pick<Setting, 'beforeLiveChange'> {
  /** The current directory, as `fullName` gives it. */
  directory?: string;
  /** Whose changes `undo` takes back. */
  user?: string;
  memory?: Memory;
  readForeign?: ForeignReader;
}

export interface WriteOptions {
  /** Replaces what has the name, unless that has changed since it was read. */
  overwrite?: boolean;
  /** Replaces it even then. */
  force?: boolean;
}

/** A file was changed by someone else after it was read, and has been left as it is. */
export class ChangedError extends UserError {}

export const NATIVE_FORMAT = 'egam';

const readHere: ForeignReader = async (...args) => (await import('../read.js')).readForeign(...args);

/** Items by name: in files, in foreign files, and live. Every change is atomic, and can be undone. */
export class Database extends Catalogue {
  private readonly setting: Setting;
  private readonly readForeign: ForeignReader;
  private step: Step | undefined;

  constructor(files: Files, live?: LiveDirectory, options: DatabaseOptions = {}) {
    super(files, live, options.directory);
    const { user = 'owner', memory = new Memory(), readForeign = readHere, beforeLiveChange } = options;
    this.setting = { files, live, user, memory, directory: this.directory, beforeLiveChange };
    this.readForeign = readForeign;
  }

  /** All that a name holds: one item, or each spectrum of a foreign file. A live item is not copied, so leave it unchanged. */
  async open(name: string, kinds: readonly Kind[] = KINDS): Promise<Contents & { name: string }> {
    const found = this.find(name, kinds).name;
    const { file, pick, partition } = this.selectionIn(found);
    const { format, items: all } = await this.load(file);
    if (pick !== undefined && !all[pick - 1]) throw new UserError(`${file} has no #${pick}: it holds ${all.length}`);
    const items = pick === undefined ? all : all.slice(pick - 1, pick);
    const other = items.find((item) => !kinds.includes(kindOf(item)));
    if (other) throw unsuitable({ name: found, kind: kindOf(other) }, kinds);
    return {
      name: found,
      format,
      items: items.map((item) => (partition === undefined ? item : partitionOf(item, partition, file))),
    };
  }

  async read(name: string, kinds?: readonly Kind[]): Promise<Item> {
    const { name: found, items } = await this.open(name, kinds);
    if (items.length === 1) return at(items, 0);
    throw new UserError(`${found} holds ${items.length} spectra: pick one, from ${found}#1 to #${items.length}`);
  }

  /** The name that `write` would give this item: with its extension, or that of an existing partition. */
  targetOf(name: string, item: Item): string {
    const { file, pick, partition } = this.selectionIn(name);
    if (pick !== undefined || partition !== undefined) return this.findChangeable(name);
    if (this.kindAt(file) === 'foreign') throw foreign(file);
    const target = fileFor(file, kindOf(item));
    if (!this.kindAt(target)) checkNewName(file);
    return target;
  }

  /** Gives the name with its extension. Missing directories are made. */
  async write(name: string, item: Item, options: WriteOptions = {}): Promise<string> {
    const target = this.targetOf(name, item);
    checkItem(item, target);
    const { file, partition } = this.selectionIn(target);
    this.checkFree(file, options);
    if (partition !== undefined) await this.update(file, (whole) => withPartition(whole, partition, item, file));
    else await this.store(file, item, () => this.checkFree(file, options));
    return target;
  }

  /** Reads an item, and stores what `change` makes of it. */
  async update(name: string, change: (item: Item) => Item, kinds?: readonly Kind[]): Promise<string> {
    const found = this.findChangeable(name, kinds);
    const { file, partition } = this.selectionIn(found);
    const changed = (item: Item): Item => {
      const result = partition === undefined ? change(item) : changePartition(item, partition, change, file);
      checkItem(result, file);
      fileFor(file, kindOf(result));
      return result;
    };
    const live = this.live?.get(this.liveName(file) ?? '');
    if (live) {
      const basis = snapshotOf(live);
      await this.store(file, changed(snapshotOf(basis)), undefined, basis);
      return found;
    }
    const { seen } = this.setting.memory;
    const [path, stamp] = [this.resolve(file), this.stamp(file)];
    const earlier = seen.get(path);
    const item = await onFile(`read ${file}`, () => readNative(path, file));
    if (!item) throw foreign(file);
    await this.store(file, changed(item), () => {
      if (this.stamp(file) !== stamp)
        throw new ChangedError(`${file} was changed by someone else meanwhile: try again`);
    });
    // What was read before another's change is still out of date.
    if (earlier !== undefined && earlier !== stamp) seen.set(path, earlier);
    return found;
  }

  /** Like `find`, and refuses a foreign file. */
  findChangeable(name: string, kinds: readonly Kind[] = KINDS): string {
    const entry = this.find(name, kinds);
    const selection = this.selectionIn(entry.name);
    if (entry.kind === 'foreign') throw foreign(spell({ ...selection, partition: undefined }));
    if ((selection.pick ?? 1) !== 1)
      throw new UserError(`${selection.file} has no #${selection.pick ?? 1}: it holds 1`);
    return entry.name;
  }

  /** Differs for each version of a file. Null when nothing has the name. */
  stamp(file: string): string | null {
    if (this.liveName(file) !== undefined) return this.kindAt(file) ? LIVE : null;
    return attempt(`read ${file}`, () => (this.kindAt(file) ? stampOf(this.resolve(file)) : null));
  }

  /** Whether a file is no longer as this user last read or wrote it. */
  hasChanged(file: string): boolean {
    const seen = this.liveName(file) === undefined ? this.setting.memory.seen.get(this.resolve(file)) : undefined;
    return seen !== undefined && this.kindAt(file) !== undefined && seen !== this.stamp(file);
  }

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
      flushToDisk(partial);
    };
    await this.putFile(to, fill, () => this.checkFree(to, options));
  }

  /** Makes all the changes that `work` makes through its argument, or none. One `undo` takes them all back. */
  async together<T>(label: string, work: (database: Database) => Promise<T>): Promise<T> {
    if (this.step) return work(this);
    const inner = new Database(this.files, this.live, { ...this.setting, readForeign: this.readForeign });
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

  private async load(file: string): Promise<Contents> {
    const live = this.live?.get(this.liveName(file) ?? '');
    if (live) return { format: LIVE, items: [live] };
    const path = this.resolve(file);
    this.setting.memory.seen.set(path, this.stamp(file));
    const item = await onFile(`read ${file}`, () => readNative(path, file));
    if (item) return { format: NATIVE_FORMAT, items: [item] };
    if (kindOfName(file) && kindOfName(file) !== 'map') {
      throw new UserError(`${file} is damaged or misnamed: it does not begin as an egam item does`);
    }
    return this.readForeign(path, file, (companion) => this.files.resolve(companion));
  }

  private checkFree(file: string, { overwrite = false, force = false }: WriteOptions): void {
    const kind = this.kindAt(file);
    if (kind === 'directory') throw new UserError(`${file} is a directory, and exists already`);
    if (!kind || force) return;
    if (!overwrite) throw new UserError(`${file} exists already`);
    if (this.hasChanged(file)) throw new ChangedError(`${file} has changed since it was read`);
  }

  private async store(file: string, item: Item, lastCheck?: () => void, basis?: Item): Promise<void> {
    const [{ live }, name] = [this, this.liveName(file)];
    if (!live || name === undefined)
      return this.putFile(file, (partial) => writeNative(partial, item, file), lastCheck);
    this.setting.beforeLiveChange?.(`write ${LIVE}/${name}`);
    await this.change(`write ${file}`, (step) =>
      step.changedLive(live.put(name, snapshotOf(item), basis), 2 * memoryOf(item)),
    );
  }

  /** Stores any file as safely as an item: atomically, and so that UNDO brings back what it replaces. */
  async writeFile(file: string, content: string | Uint8Array, options: WriteOptions = {}): Promise<void> {
    const fill = async (partial: string): Promise<void> => {
      await writeFile(partial, content, { flag: 'wx' });
      flushToDisk(partial);
    };
    this.checkFree(file, options);
    await this.putFile(file, fill, () => this.checkFree(file, options));
  }

  /** `fill` makes the file under a name of its own, and flushes it. */
  private async putFile(file: string, fill: (partial: string) => Promise<void>, lastCheck?: () => void): Promise<void> {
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

  private change(action: string, work: (step: Step) => void | Promise<void>): Promise<void> {
    return this.together(action, ({ step }) => onFile(action, async () => step && work(step)));
  }
}

function foreign(name: string): UserError {
  const stem = stemOf(name.replace(/#\d+$/, ''));
  return new UserError(
    `${name} is a foreign file, which is never changed: make an item of it with COPY ${name} ${stem}`,
  );
}

/** `attempt`, for work that takes its time. */
async function onFile<T>(action: string, work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) =>
    attempt(action, () => {
      throw error;
    }),
  );
}
