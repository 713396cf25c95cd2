import { statSync } from 'node:fs';
import { at } from '../../common/collections.js';
import { attempt, UserError } from '../../common/errors.js';
import type { TaskControl } from '../../common/task.js';
import { type Kind, kindOf, kindOfName, KINDS } from '../item-types.js';
import type { Item } from '../items.js';
import { readNative, readSummary } from '../native/read.js';
import { cuttingPartition } from '../partitions.js';
import { inTurns } from '../turns.js';
import { Catalogue, unsuitable } from './catalogue.js';
import { type Files, onFile, stampOf } from './disk.js';
import type { LiveDirectory } from './live.js';
import { LIVE } from './names.js';
import { Memory, type Setting } from './setting.js';

const MAX_QUICK_BYTES = 2 ** 20;

export interface Contents {
  format: string;
  items: Item[];
}

export type FileReader = (path: string, name: string, beside: (path: string) => string) => Promise<Contents>;

export interface DatabaseOptions extends Omit<Setting, 'files' | 'live' | 'user' | 'memory' | 'directory'> {
  /** The current directory, as `fullName` gives it. */
  directory?: string;
  /** Whose changes `undo` takes back. */
  user?: string;
  memory?: Memory;
  /** Reads what would hold up the screens: foreign files, and long graphs and maps. */
  readAside?: FileReader;
  /** Watches and stops long work on a matrix. */
  control?: TaskControl;
}

export const NATIVE_FORMAT = 'egam';

const readHere: FileReader = async (...args) => (await import('../read.js')).readForeign(...args);

/** Reads items by name: in files, in foreign files, and live. It remembers which version of each file it saw. */
export class Reader extends Catalogue {
  protected readonly setting: Setting;

  constructor(
    files: Files,
    live?: LiveDirectory,
    protected readonly options: DatabaseOptions = {},
  ) {
    super(files, live, options.directory);
    const { user = 'owner', memory = new Memory() } = options;
    this.setting = { ...options, files, live, user, memory, directory: this.directory };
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
    if (partition === undefined) return { name: found, format, items };
    const parts: Item[] = [];
    for (const item of items) parts.push(await inTurns(cuttingPartition(item, partition, file), this.options.control));
    return { name: found, format, items: parts };
  }

  async read(name: string, kinds?: readonly Kind[]): Promise<Item> {
    const { name: found, items } = await this.open(name, kinds);
    if (items.length === 1) return at(items, 0);
    throw new UserError(`${found} holds ${items.length} spectra: pick one, from ${found}#1 to #${items.length}`);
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

  protected readStored(path: string, file: string): Promise<Item | undefined> {
    return onFile(`read ${file}`, async () => {
      const { size } = statSync(path);
      const { control, readAside } = this.options;
      await control?.claimMemory?.(size);
      // The points of a graph or a map are text, which takes as long to read as a foreign file.
      const isLongText =
        readAside && size > MAX_QUICK_BYTES && /^(graph|map)$/.test(readSummary(path, file)?.type ?? '');
      return isLongText ? (await readAside(path, file, (other) => other)).items[0] : readNative(path, file);
    });
  }

  private async load(file: string): Promise<Contents> {
    const live = this.live?.get(this.liveName(file) ?? '');
    if (live) return { format: LIVE, items: [live] };
    const path = this.resolve(file);
    this.setting.memory.seen.set(path, this.stamp(file));
    const item = await this.readStored(path, file);
    if (item) return { format: NATIVE_FORMAT, items: [item] };
    if (kindOfName(file) && kindOfName(file) !== 'map') {
      throw new UserError(`${file} is damaged or misnamed: it does not begin as an egam item does`);
    }
    return (this.options.readAside ?? readHere)(path, file, (companion) => this.files.resolve(companion));
  }
}
