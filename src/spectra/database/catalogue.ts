import type { Stats } from 'node:fs';
import { posix } from 'node:path';
import { attempt, causeOf, errorCode, isExpected, orUndefined, UserError } from '../../common/errors.js';
import { readEntriesSync, statSync } from '../../common/file-system.js';
import { listed } from '../../common/words.js';
import { keyNamed, type OpenedRoot, openRoot } from '../formats/root/keys.js';
import { EXTENSIONS, type Kind, KIND_NAMES, kindOfName, KINDS } from '../item-types.js';
import { type Summary, summaryOf } from '../native/layout.js';
import { readSummary } from '../native/read.js';
import { filtering, finish, mappingEach, type Work } from '../turns.js';
import type { Files } from './disk.js';
import type { Entry, Listed } from './entry.js';
import { recoverFolder } from './folder-lock.js';
import { keysIn, keysMatching, listedKey } from './inside-root.js';
import type { LiveDirectory } from './live.js';
import {
  childOf,
  folderOf,
  isReserved,
  LIVE,
  namesHome,
  namesLive,
  type Selection,
  selectionIn,
  SLURM_FOLDER,
  spell,
  stemOf,
  UNDO_FOLDER,
} from './names.js';
import { inNaturalOrder, isPattern, matcherFor } from './patterns.js';

export type { Entry, Listed };

type Child = Entry & { base: string; path: string; isLink: boolean };

/** A pattern that starts too high up must end in a message, not in a walk over the whole machine. */
const MAX_VISITED = 200_000;

/** Finds things by name. It reads no more than headers, and changes nothing but what a crash left half made. */
export class Catalogue {
  constructor(
    protected readonly files: Files,
    protected readonly live?: LiveDirectory,
    /** The current directory, as `fullName` gives it. */
    readonly directory = '.',
  ) {}

  /** The name as it would be given from the directory that the user started in. */
  fullName(name: string): string {
    if (!namesHome(name)) return this.fromCurrent(name).replace(/^~(?=\/|$)/, './~');
    return childOf('', posix.join(this.files.home ?? '.', name.slice(1)).replace(/(?<=.)\/$/, '')).replace(
      /^live\//,
      './$&',
    );
  }

  private fromCurrent(name: string): string {
    const rooted = posix.isAbsolute(name) || namesLive(name);
    const full = posix.join(rooted ? '' : this.directory, name).replace(/(?<=.)\/$/, '');
    const meansLive = rooted || namesLive(this.directory) || name.startsWith('..');
    return namesLive(full) && (!meansLive || this.directory.startsWith('./')) && !namesLive(name) ? `./${full}` : full;
  }

  /** The name within the live directory, which is empty for that directory itself. Undefined for anything stored. */
  liveName(name: string): string | undefined {
    const full = this.fullName(name);
    return this.live && namesLive(full) ? full.slice(LIVE.length + 1) : undefined;
  }

  /** The real path of a name, seen from the current directory. */
  resolve(name: string): string {
    if (this.liveName(name) !== undefined)
      throw new UserError(`${name} is in the live directory, which holds no files`);
    const path = this.files.resolve(this.fullName(name));
    if (path.split('/').includes(UNDO_FOLDER))
      throw new UserError(`${name} is kept for UNDO, and is not to be touched`);
    if (isReserved(posix.basename(path)) || path.split('/').includes(SLURM_FOLDER))
      throw new UserError(`${name} is a working file of egam, and is not to be touched`);
    return path;
  }

  /** What has exactly this name. */
  kindAt(name: string): Entry['kind'] | undefined {
    const live = this.liveName(name);
    if (live !== undefined) return live === '' ? 'directory' : this.live?.get(live) && kindOfName(live);
    const stats = statOf(this.resolve(name), name);
    if (!stats || stats.isDirectory()) return stats && 'directory';
    if (!stats.isFile()) throw new UserError(`Cannot read ${name}: it is not a regular file`);
    return kindOfName(name) ?? 'foreign';
  }

  /** A file whose own name holds `#` or `[` is still found by it, and so is such a histogram. */
  selectionIn(name: string): Selection {
    const selection = selectionIn(name);
    if (!name.includes('#') && selection.file === name) return selection;
    if (this.kindAt(name)) return { file: name };
    // Only a foreign file has parts with names.
    const hashes = Array.from(name.matchAll(/#/g), ({ index }) => index);
    const hash = hashes.find(
      (index) => index > 0 && orUndefined(() => this.kindAt(name.slice(0, index))) === 'foreign',
    );
    if (hash === undefined || (typeof selection.pick === 'number' && selection.file.length === hash)) {
      return typeof selection.pick === 'string' && this.kindAt(selection.file) === 'directory'
        ? { file: name }
        : selection;
    }
    const [file, whole] = [name.slice(0, hash), name.slice(hash + 1)];
    const { partition } = selection;
    const root = partition === undefined ? undefined : this.rootAt(file);
    if (partition === undefined || (root && keyNamed(root, whole))) return { file, pick: whole };
    return { file, pick: whole.slice(0, -partition.length - 2), partition };
  }

  /** The directories of a ROOT file. Undefined for anything else. */
  rootAt(file: string): OpenedRoot | undefined {
    return this.kindAt(file) === 'foreign' ? openRoot(this.resolve(file), file) : undefined;
  }

  /** What a ROOT file, or a directory in one, holds. Undefined for any other name. */
  *inside(name: string): Work<Listed[] | undefined> {
    const { file, pick = '' } = this.selectionIn(name);
    const root = this.rootAt(file);
    if (!root) return undefined;
    const isMatched = isPattern(String(pick)) && !keyNamed(root, String(pick));
    const keys = isMatched ? keysMatching(root, String(pick)) : keysIn(root, String(pick));
    return yield* inNaturalOrder(yield* mappingEach(keys, (key) => listedKey(file, key)));
  }

  /** Finds the one thing that a name means, with or without its extension. `kinds` settles a choice. */
  find(name: string, kinds?: readonly Kind[]): Entry {
    if (name === '') throw new UserError('The name is empty');
    const selection = this.selectionIn(name);
    orUndefined(() => recoverFolder(posix.dirname(this.resolve(selection.file))));
    const candidates = this.candidatesFor(selection.file);
    const suitable = candidates.filter((entry) => suits(entry, kinds));
    const [found, other] = suitable;
    if (found && !other) return { ...found, name: spell({ ...selection, file: found.name }) };
    const spelt = suitable.map((entry) => (entry.kind === 'directory' ? `${entry.name}/` : entry.name));
    if (found) throw new UserError(`${name} could be ${listed(spelt, 'or')}: say which`);
    if (candidates[0]) throw unsuitable(candidates[0], kinds ?? []);
    const noEngine = !this.live && namesLive(this.fullName(name)) && !this.kindAt(LIVE);
    throw new UserError(
      `Cannot read ${name}: ${noEngine ? 'live spectra need a running engine' : 'no such file or directory'}`,
    );
  }

  private candidatesFor(file: string): Entry[] {
    const existing = (names: string[]): Entry[] =>
      names.flatMap((name) => [this.kindAt(name) ?? []].flat().map((kind) => ({ name, kind })));
    const exact = existing([file]);
    if (/(^|\/)\.{0,2}$/.test(file) || this.liveName(file) === '') return exact;
    if (exact.some(({ kind }) => kind !== 'directory')) return exact;
    const items = [...exact, ...existing(KINDS.map((kind) => file + EXTENSIONS[kind]))];
    if (items.length > 0 || this.kindAt(folderOf(file)) !== 'directory') return items;
    return finish(this.children(folderOf(file), true, posix.basename(file)))
      .filter(({ name }) => stemOf(name) === file)
      .map(entryOf);
  }

  /** What a directory holds, in natural order. Links that lead nowhere or out of bounds are left out. */
  private *children(directory: string, hiddenToo = false, start = ''): Work<Child[]> {
    if (this.liveName(directory) === '') {
      const child = (base: string): Child => {
        return { name: childOf(directory, base), base, kind: kindOfName(base) ?? 'foreign', path: '', isLink: false };
      };
      return yield* inNaturalOrder(this.live?.names().map(child) ?? []);
    }
    const folder = this.resolve(directory);
    recoverFolder(folder);
    const found = attempt(`list ${directory || '.'}`, () => readEntriesSync(folder));
    const children = yield* mappingEach(found, ([base, dirent]): Child[] => {
      if (!base.startsWith(start) || isReserved(base) || (!hiddenToo && base.startsWith('.'))) return [];
      const [name, isLink] = [childOf(directory, base), dirent.isSymbolicLink()];
      // What is not a link, in a directory that is within bounds, is within bounds too.
      if (!isLink && !dirent.isFile() && !dirent.isDirectory()) return [];
      const plainKind = dirent.isDirectory() ? 'directory' : (kindOfName(base) ?? 'foreign');
      const kind = isLink ? orUndefined(() => this.kindAt(name)) : plainKind;
      return kind ? [{ name, base, kind, isLink, path: isLink ? this.resolve(name) : `${folder}/${base}` }] : [];
    });
    return yield* inNaturalOrder(children.flat());
  }

  /** The names in a directory, and what each is. */
  *entries(directory = '', hiddenToo = false): Work<Entry[]> {
    return (yield* this.children(directory, hiddenToo)).map(entryOf);
  }

  /** Everything under a directory, each directory before what it holds. Links to directories are not entered. */
  *walk(directory = '', hiddenToo = false): Work<Entry[]> {
    return (yield* this.descendants(directory, hiddenToo)).map(entryOf);
  }

  private *descendants(top: string, hiddenToo: boolean, directory = top, all: Child[] = []): Work<Child[]> {
    for (const child of yield* this.children(directory, hiddenToo)) {
      if (all.push(child) > MAX_VISITED) throw tooMany(top || '.');
      if (child.kind === 'directory' && !child.isLink) yield* this.descendants(top, hiddenToo, child.name, all);
    }
    return all;
  }

  /** All that a name or pattern means, in natural order. `**` stands for any depth of directories. */
  *match(pattern: string, kinds?: readonly Kind[]): Work<Entry[]> {
    const found = yield* mappingEach(yield* this.matchFiles(pattern, kinds), (entry): Entry[] => {
      const selection = entry.kind === 'foreign' && isPattern(entry.name) ? this.selectionIn(entry.name) : undefined;
      const pick = String(selection?.pick ?? '');
      const root = selection && isPattern(pick) ? this.rootAt(selection.file) : undefined;
      if (!selection || !root || keyNamed(root, pick)) return [entry];
      const keys = finish(inNaturalOrder(keysMatching(root, pick, kinds)));
      return keys.map(({ name }) => ({ name: spell({ ...selection, pick: name }), kind: 'foreign' }));
    });
    return found.flat();
  }

  private *matchFiles(pattern: string, kinds?: readonly Kind[]): Work<Entry[]> {
    const selection = (pattern.includes('#') && orUndefined(() => this.selectionIn(pattern))) || selectionIn(pattern);
    if (!isPattern(selection.file) || orUndefined(() => this.kindAt(selection.file)))
      return [this.find(pattern, kinds)];
    const start = folderOf(selection.file.slice(0, selection.file.search(/[*?{]/)));
    const parts = selection.file
      .slice(start.length)
      .split('/')
      .filter((part) => part !== '');
    if (parts.at(-1) === '**') parts.push('*');
    let reached: Entry[] = [start === '' ? { name: '', kind: 'directory' } : this.find(start)];
    let visited = 0;
    const look = <T>(entries: T[]): T[] => {
      if ((visited += entries.length + 1) > MAX_VISITED) throw tooMany(pattern);
      return entries;
    };
    for (const part of parts) {
      const matches = matcherFor(part);
      const next = new Map<string, Entry>();
      for (const entry of reached.filter(isDirectory)) {
        const found =
          part === '**'
            ? [entry, ...look(yield* this.descendants(entry.name, false)).filter(({ isLink }) => !isLink)]
            : yield* matching(look(yield* this.children(entry.name, part.startsWith('.'))), matches);
        yield* mappingEach(found, (each) => next.set(each.name, each));
      }
      reached = [...next.values()];
    }
    const suitable = reached.filter(
      (entry) => suits(entry, kinds) && (isDirectory(entry) || !selection.file.endsWith('/')),
    );
    return yield* mappingEach(yield* inNaturalOrder(suitable), ({ name, kind }) => ({
      name: spell({ ...selection, file: name }),
      kind,
    }));
  }

  /** With titles and sizes: what a directory holds, or else what a name or pattern matches. */
  *list(name = ''): Work<Listed[]> {
    if (name === '' || (!isPattern(name) && orUndefined(() => this.kindAt(name)) === 'directory')) {
      return yield* mappingEach(yield* this.children(name), (child) => this.listed(child, child.path));
    }
    const isOneFile = !isPattern(this.selectionIn(name).file);
    const inside = isOneFile ? yield* this.inside(this.find(name).name) : undefined;
    return inside ?? (yield* mappingEach(yield* this.match(name), (entry) => this.listed(entry)));
  }

  private listed({ name, kind }: Entry, path?: string): Listed {
    const bare = { name, kind, title: null, dims: null, problem: null };
    if (kind === 'directory' || kind === 'foreign') return bare;
    try {
      const summary = path ? readSummary(path, name) : this.summaryAt(this.selectionIn(name).file);
      return summary ? { ...bare, title: summary.title, dims: summary.dims } : { ...bare, problem: 'not an egam item' };
    } catch (error) {
      if (!isExpected(error)) throw error;
      return { ...bare, problem: causeOf(error).replace(`${name} `, '') };
    }
  }

  private summaryAt(name: string): Summary | undefined {
    const item = this.live?.get(this.liveName(name) ?? '');
    return item ? summaryOf(item) : readSummary(this.resolve(name), name);
  }
}

const entryOf = ({ name, kind }: Entry): Entry => ({ name, kind });
const isDirectory = ({ kind }: Entry): boolean => kind === 'directory';
const tooMany = (name: string): UserError =>
  new UserError(`${name} reaches more than ${MAX_VISITED} files: give a narrower pattern or a smaller directory`);

/** As with a plain name, an item hides a foreign file of the same stem. */
function* matching(children: readonly Child[], matches: (name: string) => boolean): Work<Child[]> {
  const itemStems = new Set(
    yield* mappingEach(
      children.filter(({ kind }) => kind !== 'foreign'),
      ({ base }) => stemOf(base),
    ),
  );
  return yield* filtering(children, ({ base, kind }) => {
    const byStem = kind === 'foreign' ? !itemStems.has(stemOf(base)) : kind !== 'directory';
    return matches(base) || (byStem && matches(stemOf(base)));
  });
}

/** What a foreign file holds is not known until it is read. */
export function suits({ kind }: Entry, kinds: readonly Kind[] | undefined): boolean {
  return !kinds || kind === 'foreign' || kinds.some((each) => each === kind);
}

export function unsuitable({ name, kind }: Entry, kinds: readonly Kind[]): UserError {
  if (kind === 'directory' || kind === 'foreign') return new UserError(`Cannot read ${name}: it is a directory`);
  const wanted = kinds.map((each) => KIND_NAMES[each]);
  return new UserError(`${name} is a ${KIND_NAMES[kind]}, and this needs a ${listed(wanted, 'or')}`);
}

function statOf(path: string, name: string): Stats | undefined {
  return attempt(`read ${name}`, () => {
    try {
      return statSync(path, { throwIfNoEntry: false });
    } catch (error) {
      if (['ENOTDIR', 'ENAMETOOLONG'].includes(errorCode(error) ?? '')) return undefined;
      throw error;
    }
  });
}
