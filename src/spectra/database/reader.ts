import { at } from '../../common/collections.js';
import { attempt, UserError } from '../../common/errors.js';
import { statSync } from '../../common/file-system.js';
import type { TaskControl } from '../../common/task.js';
import { readTextFile, sizeOfFile } from '../../common/text-file.js';
import { isSchemeName } from '../extensions.js';
import type { Read } from '../formats/format.js';
import { histogramBytes } from '../formats/root/keys.js';
import { type Kind, kindOf, kindOfName, KINDS, withoutExtension } from '../item-types.js';
import type { Item } from '../items.js';
import { readFitsField, readNative, readSummary } from '../native/read.js';
import { importErrorNotice } from '../old-imports.js';
import { cuttingPartition } from '../partitions.js';
import { inTurns } from '../turns.js';
import { Catalogue, unsuitable } from './catalogue.js';
import { type Files, onFile, stampOf } from './disk.js';
import type { LiveDirectory } from './live.js';
import { LIVE, type Selection, spell } from './names.js';
import { Memory, type Setting } from './setting.js';
import { fitsFileBeside, type StoredFits, storedFitsIn } from './stored-fits.js';

const MAX_QUICK_BYTES = 2 ** 20;

export interface Contents extends Read {
  format: string;
}

export interface Opened extends Omit<Contents, 'names'> {
  name: string;
  /** For each item, what to put after the `#` of its name to get it alone. */
  picks: Selection['pick'][];
}

export type FileReader = (
  path: string,
  name: string,
  beside: (path: string) => string,
  pick?: string,
) => Promise<Contents>;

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
  /** Hears what the user has to be told of the items that are read. */
  notify?: (notice: string) => void;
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
  async open(name: string, kinds: readonly Kind[] = KINDS): Promise<Opened> {
    const found = this.find(name, kinds).name;
    const { file, pick, partition } = this.selectionIn(found);
    const { names, items: all, ...contents } = await this.load(file, pick);
    let chosen = all.map((item, index) => ({ item, pick: names?.[index] ?? (all.length > 1 ? index + 1 : pick) }));
    if (names) {
      // A ROOT file has spectra and matrices together.
      if (all.some((item) => kinds.includes(kindOf(item))))
        chosen = chosen.filter(({ item }) => kinds.includes(kindOf(item)));
    } else if (pick !== undefined) {
      chosen = typeof pick === 'number' && pick > 0 ? chosen.slice(pick - 1, pick) : [];
      if (chosen.length === 0) throw new UserError(`${file} has no #${pick}: it holds ${all.length}`);
    }
    const other = chosen.find(({ item }) => !kinds.includes(kindOf(item)));
    if (other) throw unsuitable({ name: found, kind: kindOf(other.item) }, kinds);
    const items: Item[] = [];
    for (const { item } of chosen) {
      items.push(
        partition === undefined ? item : await inTurns(cuttingPartition(item, partition, file), this.options.control),
      );
    }
    const notices = [
      ...(contents.notices ?? []),
      ...items.flatMap((item) => importErrorNotice(item, withoutExtension(file)) ?? []),
    ];
    for (const notice of notices) this.options.notify?.(notice);
    return { ...contents, name: found, items, picks: chosen.map((each) => each.pick) };
  }

  async read(name: string, kinds?: readonly Kind[]): Promise<Item> {
    const opened = await this.open(name, kinds);
    if (opened.items.length === 1) return at(opened.items, 0);
    throw severalIn(opened.name, this.namesOf(opened));
  }

  /** The name that gives each of these items alone. */
  namesOf({ name, picks }: Opened): string[] {
    const selection = this.selectionIn(name);
    return picks.map((pick) => spell({ ...selection, pick }));
  }

  /** About as much memory as reading it takes. Most of a ROOT file may be other things. */
  bytesToRead(name: string): number {
    const { file, pick } = this.selectionIn(name);
    const root = this.rootAt(file);
    return root
      ? histogramBytes(root, pick?.toString())
      : attempt(`read ${file}`, () => sizeOfFile(this.resolve(file), file));
  }

  /** The fits that are kept with an item's file, or beside a foreign one. */
  fitsOf(file: string): StoredFits {
    const kind = this.liveName(file) === undefined ? this.kindAt(file) : undefined;
    if (kind === 'foreign') {
      const beside = this.fitsBeside(file);
      return beside ? storedFitsIn(readTextFile(this.resolve(beside), undefined, beside), beside) : {};
    }
    const field = kind === 'spectrum1d' && attempt(`read ${file}`, () => readFitsField(this.resolve(file), file));
    return field ? storedFitsIn(JSON.stringify(field), file) : {};
  }

  /** The name of the file that has the fits of a foreign file, if there is one. */
  fitsBeside(file: string): string | undefined {
    if (this.liveName(file) !== undefined || this.kindAt(file) !== 'foreign') return undefined;
    return this.kindAt(fitsFileBeside(file)) && fitsFileBeside(file);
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

  private async load(file: string, pick: Selection['pick']): Promise<Contents> {
    const live = this.live?.get(this.liveName(file) ?? '');
    if (live) return { format: LIVE, items: [live] };
    const path = this.resolve(file);
    this.setting.memory.seen.set(path, this.stamp(file));
    const isRoot = this.rootAt(file) !== undefined;
    if (isRoot) await this.options.control?.claimMemory?.(this.bytesToRead(spell({ file, pick })));
    const item = isRoot ? undefined : await this.readStored(path, file);
    if (item) return { format: NATIVE_FORMAT, items: [item] };
    if (isSchemeName(file)) throw new UserError(`${file} is a level scheme, which this command cannot work on`);
    if (kindOfName(file) && kindOfName(file) !== 'map') {
      throw new UserError(`${file} is damaged or misnamed: it does not begin as an egam item does`);
    }
    return (this.options.readAside ?? readHere)(
      path,
      file,
      (companion) => this.files.resolve(companion),
      pick?.toString(),
    );
  }
}

/** The complaint about a name that gives several items where one is needed. */
export function severalIn(name: string, names: readonly string[]): UserError {
  const [first, last] = [at(names, 0), at(names, names.length - 1)];
  const choices = /#1(\[.*)?$/.test(first) ? `from ${name}#1 to #${names.length}` : `such as ${first} or ${last}`;
  return new UserError(`${name} holds ${names.length} spectra: pick one, ${choices}`);
}
