// Checks all of an external file, and works out what storing it would make. Nothing is changed here.
import { posix } from 'node:path';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { causeOf, errorCode, UserError } from '../../common/errors.js';
import { readFile, stat } from '../../common/file-system.js';
import type { TaskControl } from '../../common/task.js';
import { decodeText } from '../../common/text-file.js';
import type { Database } from '../database/index.js';
import { checkNewName, childOf, fileFor, namesLive } from '../database/names.js';
import { kindOf } from '../item-types.js';
import type { Item } from '../items.js';
import { eachInTurn } from '../turns.js';
import { decodeItem } from './convert.js';
import { isExternal } from './index.js';
import { MAX_EXTERNAL_BYTES } from './layout.js';
import { MAX_TAR_BYTES, unpackTar } from './tar.js';

export interface ImportPlan {
  directories: string[];
  /** Each is parsed again when its turn comes, as they might not fit in memory together. */
  items: { name: string; read: () => Promise<Item> }[];
}

const MACOS_LITTER = /(^|\/)(\._[^/]*|\.DS_Store)$/;
const SNIFFED_BYTES = 512;

/** `into` is a directory, or empty for the current one. */
export async function planImport(
  database: Database,
  file: string,
  into: string,
  control: TaskControl,
): Promise<ImportPlan> {
  const bytes = await readUnzipped(database.resolve(file), file);
  const isSingle = startsAsItem(bytes);
  const members = isSingle ? [{ name: posix.basename(file), content: bytes }] : await unpackTar(bytes, file);
  const plan: ImportPlan = { directories: [], items: [] };
  const names = new Set<string>();
  for await (const { name: member, content } of eachInTurn(members, control)) {
    // A member is never sent to the live directory by its own name.
    const place = childOf(into === '' && namesLive(member) ? '.' : into, member);
    if (!content) {
      const kind = database.kindAt(place) ?? 'directory';
      if (kind !== 'directory') throw new UserError(`${place} exists, and ${file} has a directory of that name`);
      plan.directories.push(place);
      continue;
    }
    const label = isSingle ? file : `${member} in ${file}`;
    if (!startsAsItem(content)) {
      if (MACOS_LITTER.test(member)) continue;
      throw new UserError(`${label} is not an external item: it does not start as EXPORT's files do`);
    }
    if (content.length > MAX_EXTERNAL_BYTES) throw tooLarge(label, MAX_EXTERNAL_BYTES);
    const read = (): Promise<Item> => decodeItem(content, label, control);
    const name = fileFor(place.replace(/(\.ext|\.txt)?(\.gz)?$/i, ''), kindOf(await read()));
    checkNewName(name);
    if (names.has(name)) throw new UserError(`More than one member of ${file} would be named ${name}`);
    if (database.kindAt(name) === 'directory')
      throw new UserError(`${name} is a directory, so ${label} cannot go there`);
    names.add(name);
    plan.items.push({ name, read });
  }
  if (plan.items.length + plan.directories.length === 0) throw new UserError(`${file} holds nothing`);
  return plan;
}

function startsAsItem(bytes: Buffer): boolean {
  return isExternal(decodeText(bytes.subarray(0, SNIFFED_BYTES)));
}

async function readUnzipped(path: string, file: string): Promise<Buffer> {
  try {
    const stats = await stat(path);
    // Merely opening a named pipe would wait for ever.
    if (!stats.isFile()) throw new UserError(`Cannot read ${file}: it is not a regular file`);
    if (stats.size > MAX_TAR_BYTES) throw tooLarge(file, MAX_TAR_BYTES);
    const bytes = await readFile(path);
    if (bytes.length === 0) throw new UserError(`${file} is empty`);
    if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
    return await promisify(gunzip)(bytes, { maxOutputLength: MAX_TAR_BYTES });
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(`${file}, uncompressed,`, MAX_TAR_BYTES);
    const cause = code.startsWith('Z_') ? `its gzip data is cut short or damaged (${causeOf(error)})` : causeOf(error);
    throw new UserError(`Cannot read ${file}: ${cause}`);
  }
}

function tooLarge(what: string, limitBytes: number): UserError {
  return new UserError(`${what} is larger than ${limitBytes / 2 ** 20} MiB`);
}
