import { orUndefined, UserError } from '../../common/errors.js';
import type { ItemChange } from '../edits.js';
import { withoutFormat } from '../extensions.js';
import { type Kind, kindOf, KINDS } from '../item-types.js';
import type { Item } from '../items.js';
import { readFitsField } from '../native/read.js';
import { checkingItem, writeNative } from '../native/write.js';
import { changePartition, withPartition } from '../partitions.js';
import { asWork, inTurns } from '../turns.js';
import { ChangedError, FileChanger, type WriteOptions } from './file-changer.js';
import { memoryOf, snapshotting } from './live.js';
import { checkNewName, fileFor, LIVE, spell } from './names.js';
import type { DatabaseOptions } from './reader.js';
import { fitsFileBeside, type StoredFits, withVersion } from './stored-fits.js';

export type { Entry, Listed } from './catalogue.js';
export type { Files } from './disk.js';
export { ChangedError, TakenError, type WriteOptions } from './file-changer.js';
export { LiveDirectory } from './live.js';
export { type Contents, type FileReader, NATIVE_FORMAT } from './reader.js';

/** Stores items, in files or live. With what it extends, it is the whole database: every change is atomic, and can be undone. */
export class Database extends FileChanger {
  /** The name that `write` would give this item: with its extension, or that of an existing partition. */
  targetOf(name: string, item: Item): string {
    const { file, pick, partition } = this.selectionIn(name);
    if (pick !== undefined || partition !== undefined) return this.findChangeable(name);
    if (this.kindAt(file) === 'foreign') throw neverChanged(file);
    const target = fileFor(file, kindOf(item));
    if (!this.kindAt(target)) checkNewName(file);
    return target;
  }

  /** Gives the name with its extension. Missing directories are made. Without `fits`, a file keeps those that it had. */
  async write(name: string, item: Item, options: WriteOptions = {}, fits?: StoredFits): Promise<string> {
    const target = this.targetOf(name, item);
    await inTurns(checkingItem(item, target));
    const { file, partition } = this.selectionIn(target);
    this.checkFree(file, options);
    if (partition !== undefined) await this.update(file, (whole) => withPartition(whole, partition, item, file));
    else await this.store(file, item, () => this.checkFree(file, options), undefined, fits);
    return target;
  }

  /** Reads an item, and stores what `change` makes of it. */
  async update(name: string, change: ItemChange, kinds?: readonly Kind[], fits?: StoredFits): Promise<string> {
    const found = this.findChangeable(name, kinds);
    const { file, partition } = this.selectionIn(found);
    const { control } = this.options;
    const changed = async (item: Item): Promise<Item> => {
      const work = partition === undefined ? asWork(change(item)) : changePartition(item, partition, change, file);
      const result = await inTurns(work, control, `Changing ${file}`);
      await inTurns(checkingItem(result, file));
      fileFor(file, kindOf(result));
      return result;
    };
    const checkSame = (isSame: boolean): void => {
      if (!isSame) throw new ChangedError(`${file} was changed by someone else meanwhile: try again`);
    };
    const liveNow = (): Item | undefined => this.live?.get(this.liveName(file) ?? '');
    const live = liveNow();
    if (live) {
      const basis = await inTurns(snapshotting(live), control);
      await this.store(file, await changed(basis), () => checkSame(liveNow() === live), basis);
      return found;
    }
    const { seen } = this.setting.memory;
    const [path, stamp] = [this.resolve(file), this.stamp(file)];
    const earlier = seen.get(path);
    const item = await this.readStored(this.step?.staged.get(path) ?? path, file);
    if (!item) throw neverChanged(file);
    await this.store(file, await changed(item), () => checkSame(this.stamp(file) === stamp), item, fits);
    // What was read before another's change is still out of date.
    if (earlier !== undefined && earlier !== stamp)
      await this.change(`write ${file}`, (step) => step.afterwards(() => seen.set(path, earlier)));
    return found;
  }

  /** Replaces all the fits of a stored file. A foreign file is itself left as it is. */
  async writeFits(file: string, fits: StoredFits): Promise<void> {
    if (this.kindAt(file) !== 'foreign') {
      await this.update(file, (item) => item, ['spectrum1d'], fits);
      return;
    }
    const [beside, content] = [fitsFileBeside(file), withVersion(fits)];
    if (content) await this.writeFile(beside, `${JSON.stringify(content)}\n`, { force: true });
    else if (this.kindAt(beside)) await this.delete(beside);
  }

  /** Like `find`, and refuses a foreign file. */
  findChangeable(name: string, kinds: readonly Kind[] = KINDS): string {
    const entry = this.find(name, kinds);
    const selection = this.selectionIn(entry.name);
    if (entry.kind === 'foreign') throw neverChanged(spell({ ...selection, partition: undefined }));
    if ((selection.pick ?? 1) !== 1)
      throw new UserError(`${selection.file} has no #${selection.pick ?? 1}: it holds 1`);
    return entry.name;
  }

  protected another(options: DatabaseOptions): this {
    return new Database(this.files, this.live, options) as this;
  }

  /** `basis` is what an edit started from. */
  private async store(file: string, item: Item, lastCheck: () => void, basis?: Item, fits?: StoredFits): Promise<void> {
    const [{ live }, name] = [this, this.liveName(file)];
    if (!live || name === undefined) {
      const fill = (partial: string): Promise<void> => {
        const path = this.resolve(file);
        const earlier = (): unknown => readFitsField(this.step?.staged.get(path) ?? path, file);
        return writeNative(partial, item, file, fits ? withVersion(fits) : orUndefined(earlier));
      };
      return this.putFile(file, memoryOf(item), fill, lastCheck, basis !== undefined);
    }
    const own = await inTurns(snapshotting(item), this.options.control);
    lastCheck();
    this.setting.beforeLiveChange?.(`write ${LIVE}/${name}`);
    await this.change(`write ${file}`, (step) => step.changedLive(live.put(name, own, basis), 2 * memoryOf(item)));
  }
}

export function neverChanged(name: string): UserError {
  const stem = withoutFormat(name.replace(/#\d+$|(?<=\.\w+)#.*$/, ''));
  return new UserError(
    `${name} is a foreign file, which is never changed: make an item of it with COPY ${name} ${stem === name ? `${name}-copy` : stem}`,
  );
}
