// Copying and renaming. What goes where is worked out first, so that a command can ask before it overwrites.
import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import { UNWATCHED } from '../../common/task.js';
import { formatExtensionOf, hasExtension, withoutFormat } from '../extensions.js';
import { EXTENSIONS, kindOfName, KINDS } from '../item-types.js';
import type { Item } from '../items.js';
import { eachInTurn, inTurns, mapInTurns } from '../turns.js';
import type { Database, Entry, WriteOptions } from './index.js';
import { checkNewName, childOf, fileFor, incremented, pickInName, type Selection, stemOf } from './names.js';
import { noteFromFile } from './note-text.js';
import { exactName } from './sets.js';
import { fitsFileBeside, partIn, type StoredFits } from './stored-fits.js';

export interface Transfer {
  from: string;
  /** Exactly, with its extension. */
  to: string;
  isDirectory: boolean;
  run: (database: Database, options: WriteOptions) => Promise<unknown>;
}

/** The name that an item keeps when it goes elsewhere: `file#2[left]` gives `file-2-left`. */
export function ownStem(database: Database, name: string): string {
  const { file, pick, partition } = database.selectionIn(name);
  const stem = database.kindAt(file) === 'directory' ? file.replace(/\/+$/, '') : withoutFormat(file);
  return [stem, pickInName(pick), partition?.replaceAll('/', '-')].filter((part) => part !== undefined).join('-');
}

/** The first free name that counts on from that of `source`. It is added to `reserved`. */
export function nameAfter(database: Database, source: string, leastDigits = 1, reserved = new Set<string>()): string {
  // An item `run2` would hide `run2.txt`, which is likely to lie beside `run1.txt`.
  const endings = new Set(['', formatExtensionOf(source), ...KINDS.map((kind) => EXTENSIONS[kind])]);
  let stem = incremented(ownStem(database, source), leastDigits);
  while (reserved.has(stem) || [...endings].some((ending) => database.kindAt(stem + ending))) stem = incremented(stem);
  reserved.add(stem);
  return stem;
}

/** Several things can only go into a directory, where they keep their names. */
export async function planTransfers(
  database: Database,
  act: 'copy' | 'rename',
  sources: readonly Entry[],
  target: string,
): Promise<Transfer[]> {
  const into = target.endsWith('/') || database.kindAt(target) === 'directory';
  if (sources.length > 1 && !into) throw new UserError(`${target} is not a directory: write ${target}/ to make it one`);
  if (!into && !database.selectionIn(target).partition) checkNewName(target);
  const transfers: Transfer[] = [];
  for await (const source of eachInTurn(sources, UNWATCHED)) {
    const plan = act === 'copy' ? planCopy : planRename;
    for (const transfer of await plan(database, source, target, into)) transfers.push(transfer);
  }
  const placeOf = (name: string): string => (isLive(database, name) ? database.fullName(name) : database.resolve(name));
  const places = new Set<string>();
  await mapInTurns(transfers, ({ from, to }) => {
    if (placeOf(from) === placeOf(to))
      throw new UserError(`${from} and ${to} are the same: give another name or place`);
    if (placeOf(to).startsWith(`${placeOf(from)}/`)) throw new UserError(`${from} cannot go inside itself`);
    if (places.has(placeOf(to))) throw new UserError(`More than one item would be named ${to}`);
    places.add(placeOf(to));
  });
  return transfers;
}

const isLive = (database: Database, ...names: string[]): boolean =>
  names.some((name) => database.liveName(name) !== undefined);

function keepingName(database: Database, name: string, directory: string): string {
  return childOf(directory, posix.basename(database.fullName(name)));
}

async function planCopy(database: Database, source: Entry, target: string, into: boolean): Promise<Transfer[]> {
  const { name: from, kind } = source;
  if (kind === 'directory') return planTree(database, from, into ? keepingName(database, from, target) : target);
  const whole = database.selectionIn(from).file === from;
  const stored = !isLive(database, from, target);
  if (kind === 'foreign' && whole && stored && into)
    return [withFitsBeside('copyFile', asBytes(from, keepingName(database, from, target)))];
  if (kind === 'foreign' && whole && !into && kindOfName(target) === 'note')
    return [asItem(from, target, (inner) => Promise.resolve(noteFromFile(inner, from)))];
  if (!into && formatExtensionOf(target) && !kindOfName(target)) {
    const same = posix.extname(from).toLowerCase() === posix.extname(target).toLowerCase();
    if (same && stored && (whole || kind !== 'foreign')) return [withFitsBeside('copyFile', asBytes(from, target))];
    throw new UserError(`COPY makes items: use CONVERT ${from} ${target} for another format`);
  }
  const name = into ? childOf(target, posix.basename(ownStem(database, from))) : target;
  if (kind !== 'foreign' && !database.selectionIn(name).partition) {
    // It is read only when its turn comes, as a set of matrices might not fit in memory together.
    const to = fileFor(name, kind);
    return [asItem(from, to, (inner) => inner.read(from))];
  }
  const { items, picks } = await database.open(from);
  return items.map((item, index) => {
    const numbered = items.length > 1 ? `${name}-${pickInName(picks[index]) ?? index + 1}` : name;
    return asItem(from, database.targetOf(numbered, item), () => Promise.resolve(item), picks[index]);
  });
}

async function planTree(database: Database, from: string, to: string): Promise<Transfer[]> {
  const root = childOf(from, '');
  const entries: Entry[] = [{ name: root, kind: 'directory' }, ...(await inTurns(database.walk(root, true)))];
  return mapInTurns(entries, ({ name, kind }) => {
    const place = childOf(to, name.slice(root.length));
    if (kind === 'directory')
      return { from: name, to: place, isDirectory: true, run: (inner) => inner.makeDirectory(place) };
    return isLive(database, name, place) ? asItem(name, place, (inner) => inner.read(name)) : asBytes(name, place);
  });
}

function planRename(database: Database, source: Entry, target: string, into: boolean): Transfer[] {
  const { kind } = source;
  const from = database.findWhole(exactName(source));
  if (isLive(database, from, target)) {
    if (kind === 'directory' || kind === 'foreign') throw new UserError(`${from} is not an item: COPY it instead`);
    if (Object.keys(database.fitsOf(from)).length > 0)
      throw new UserError(`${from} has kept fits, which a live spectrum cannot hold: COPY it instead`);
    const to = into ? keepingName(database, from, target) : fileFor(target, kind);
    const run: Transfer['run'] = async (inner, options) => {
      await inner.write(to, await inner.read(from), options);
      await inner.delete(from);
    };
    return [{ from, to, isDirectory: false, run }];
  }
  const to = into ? keepingName(database, from, target) : renamed(source, target);
  if (kind === 'directory' && database.kindAt(to)) throw new UserError(`${to} exists already`);
  const run: Transfer['run'] = (inner, options) => inner.moveFile(from, to, options);
  return [withFitsBeside('moveFile', { from, to, isDirectory: kind === 'directory', run })];
}

/** A file keeps its extension unless it is given another. */
function renamed({ name, kind }: Entry, target: string): string {
  if (kind === 'directory') return target;
  if (kind !== 'foreign') return fileFor(target, kind);
  if (kindOfName(target)) throw new UserError(`${name} is a foreign file: COPY makes an item of it`);
  const isGiven = hasExtension(target) || (!hasExtension(name) && stemOf(target) !== target);
  return isGiven ? target : target + name.slice(stemOf(name).length);
}

function asBytes(from: string, to: string): Transfer {
  return { from, to, isDirectory: false, run: (inner, options) => inner.copyFile(from, to, options) };
}

/** The fits of a foreign file go where it goes, and those of a file that it replaces go with that one. */
function withFitsBeside(act: 'copyFile' | 'moveFile', transfer: Transfer): Transfer {
  const { from, to } = transfer;
  const run: Transfer['run'] = async (inner, options) => {
    const [own, replaced] = [inner.fitsBeside(from), inner.fitsBeside(to)];
    await transfer.run(inner, options);
    if (own) await inner[act](own, fitsFileBeside(to), { force: true });
    else if (replaced) await inner.delete(replaced);
  };
  return { ...transfer, run };
}

/** The whole of an item takes the fits of its partitions along. */
function fitsToCopy(database: Database, from: string, pick: Selection['pick']): StoredFits {
  const selection = database.selectionIn(from);
  const [fits, part] = [database.fitsOf(selection.file), partIn({ ...selection, pick: pick ?? selection.pick })];
  return part === '' ? fits : { '': fits[part] ?? [] };
}

function asItem(
  from: string,
  to: string,
  read: (database: Database) => Promise<Item>,
  pick?: Selection['pick'],
): Transfer {
  const run: Transfer['run'] = async (inner, options) =>
    inner.write(to, await read(inner), options, fitsToCopy(inner, from, pick));
  return { from, to, isDirectory: false, run };
}
