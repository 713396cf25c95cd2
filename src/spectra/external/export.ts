// Turns a name, a directory or a pattern into the bytes of an external file.
import { posix } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { UserError } from '../../common/errors.js';
import { lstatSync } from '../../common/file-system.js';
import type { TaskControl } from '../../common/task.js';
import type { Database, Entry } from '../database/index.js';
import { checkNewName, childOf, folderOf, pickInName, type Selection } from '../database/names.js';
import { isPattern } from '../database/patterns.js';
import { withoutFormat } from '../extensions.js';
import { extensionOf, kindOf, kindOfName } from '../item-types.js';
import type { Item } from '../items.js';
import { eachInTurn, inTurns, type Work } from '../turns.js';
import { encodeItem } from './convert.js';
import { checkTarSize, type Member, packTar } from './tar.js';

export interface Exported {
  bytes: Buffer;
  /** The items that it holds. */
  names: string[];
  /** What lay in an exported directory and is not an item. */
  leftOut: string[];
}

/** The name of `file` says whether it is to be a tar file, and whether gzipped. */
export async function exportItems(
  database: Database,
  source: string,
  file: string,
  control: TaskControl,
): Promise<Exported> {
  if (kindOfName(file)) throw new UserError(`${file} would be taken for a stored item: end its name with .ext`);
  const matches = await inTurns(database.match(source), control);
  if (matches.length === 0) throw new UserError(`Nothing matches ${source}`);
  const isTar = /\.(tar|tar\.gz|tgz)$/i.test(file);
  const exported = await (isTar
    ? asTar(database, source, matches, file, control)
    : asText(database, source, matches, control));
  return /\.t?gz$/i.test(file) ? { ...exported, bytes: await promisify(gzip)(exported.bytes) } : exported;
}

async function asText(
  database: Database,
  source: string,
  [entry, other]: Entry[],
  control: TaskControl,
): Promise<Exported> {
  if (!entry || other || entry.kind === 'directory')
    throw new UserError(`${source} ${other ? 'matches several things' : 'is a directory'}: export it to a .tar file`);
  return { bytes: await encodeItem(await database.read(entry.name), control), names: [entry.name], leftOut: [] };
}

async function asTar(
  database: Database,
  source: string,
  matches: Entry[],
  file: string,
  control: TaskControl,
): Promise<Exported> {
  const { entries, leftOut } = await inTurns(withContents(database, matches), control);
  const top = topOf(database.selectionIn(source).file);
  const members = new Map<string, Member>();
  const names: string[] = [];
  let bytes = 0;
  for await (const { name, kind } of eachInTurn(entries, control)) {
    const holder = database.selectionIn(name).file;
    const place = posix.relative(`/${top}`, `/${holder}`);
    const parents = place.split('/').slice(0, kind === 'directory' ? undefined : -1);
    parents.forEach((_, depth) => {
      const directory = parents.slice(0, depth + 1).join('/');
      if (directory !== '') members.set(directory, { name: directory, content: null });
    });
    if (kind === 'directory') continue;
    const { items, picks } = await database.open(name);
    for (const [index, item] of items.entries()) {
      const itemFile = itemFileOf(database, name, item, picks[index]);
      const member = `${folderOf(place)}${itemFile}.ext`;
      if (members.has(member))
        throw new UserError(`More than one item would be named ${member}: export them separately`);
      const content = await encodeItem(item, control);
      checkTarSize((bytes += content.length), file);
      members.set(member, { name: member, content });
      names.push(folderOf(holder) + itemFile);
    }
  }
  return { bytes: await packTar([...members.values()], file), names, leftOut };
}

/** The directory that members' names start from. A directory that is named keeps its name, unless that is only dots. */
function topOf(source: string): string {
  if (isPattern(source)) return folderOf(source.slice(0, source.search(/[*?{]/)));
  const bare = source.replace(/(?<=.)\/+$/, '');
  return /(^|\/)\.\.?$/.test(bare) ? bare : folderOf(bare);
}

/** A foreign file is converted if it was asked for, but a directory may hold anything, so there it is left out. */
function* withContents(database: Database, matches: Entry[]): Work<{ entries: Entry[]; leftOut: string[] }> {
  const entries = new Map(matches.map((entry) => [entry.name, entry]));
  const walked = new Set<string>();
  const leftOut: string[] = [];
  for (const { name, kind } of matches) {
    if (kind !== 'directory' || walked.has(name)) continue;
    for (const entry of yield* database.walk(childOf(name, ''), true)) {
      const isLink = entry.kind === 'directory' && isLinkIn(database, entry.name);
      if (!isLink) walked.add(entry.name);
      if (entries.has(entry.name)) continue;
      if (entry.kind === 'foreign' || isLink) leftOut.push(entry.name);
      else entries.set(entry.name, entry);
    }
  }
  return { entries: [...entries.values()], leftOut };
}

function isLinkIn(database: Database, name: string): boolean {
  return lstatSync(posix.join(database.resolve(folderOf(name)), posix.basename(name))).isSymbolicLink();
}

/** The file that IMPORT will make: the item's own, or for `file.n42#2[left]`, `file-2-left.spec1`. */
function itemFileOf(database: Database, name: string, item: Item, pick: Selection['pick']): string {
  const { file, partition } = database.selectionIn(name);
  const base = posix.basename(file);
  const parts = [withoutFormat(base), pickInName(pick), partition?.replaceAll('/', '-')].filter(
    (part) => part !== undefined,
  );
  const itemFile = parts.length === 1 && kindOfName(base) === kindOf(item) ? base : parts.join('-') + extensionOf(item);
  checkNewName(itemFile);
  return itemFile;
}
