// The functions of node:fs that take or give a path, for paths as `name-bytes.ts` spells them. Node's own would turn a
// name that is not UTF-8 into one that does not exist. All that touches a user's files uses these.
import fs, { type Dirent, type Stats } from 'node:fs';
import { join } from 'node:path';
import { bytesOfName, needsEscapes, textOfName } from './name-bytes.js';

/** `paths` is how many of the first arguments are paths. */
function onBytes<Call>(call: () => Call, paths = 1): Call {
  const converted = (given: unknown, index: number): unknown =>
    index < paths && typeof given === 'string' ? bytesOfName(given) : given;
  return ((...args: unknown[]) => (call() as (...args: unknown[]) => unknown)(...args.map(converted))) as Call;
}

export const accessSync = onBytes(() => fs.accessSync);
export const appendFileSync = onBytes(() => fs.appendFileSync);
export const chmodSync = onBytes(() => fs.chmodSync);
export const createReadStream = onBytes(() => fs.createReadStream);
export const createWriteStream = onBytes(() => fs.createWriteStream);
export const existsSync = onBytes(() => fs.existsSync);
export const lstatSync = onBytes(() => fs.lstatSync);
export const mkdirSync = onBytes(() => fs.mkdirSync);
export const openSync = onBytes(() => fs.openSync);
export const readFileSync = onBytes(() => fs.readFileSync);
export const rmdirSync = onBytes(() => fs.rmdirSync);
export const rmSync = onBytes(() => fs.rmSync);
export const statfsSync = onBytes(() => fs.statfsSync);
export const statSync = onBytes(() => fs.statSync);
export const truncateSync = onBytes(() => fs.truncateSync);
export const utimesSync = onBytes(() => fs.utimesSync);
export const writeFileSync = onBytes(() => fs.writeFileSync);
export const copyFileSync = onBytes(() => fs.copyFileSync, 2);
export const linkSync = onBytes(() => fs.linkSync, 2);
export const renameSync = onBytes(() => fs.renameSync, 2);

export const lstat = onBytes(() => fs.promises.lstat);
export const open = onBytes(() => fs.promises.open);
export const readFile = onBytes(() => fs.promises.readFile);
export const rm = onBytes(() => fs.promises.rm);
export const stat = onBytes(() => fs.promises.stat);
export const statfs = onBytes(() => fs.promises.statfs);
export const writeFile = onBytes(() => fs.promises.writeFile);
export const copyFile = onBytes(() => fs.promises.copyFile, 2);
export const rename = onBytes(() => fs.promises.rename, 2);

const AS_BYTES = { encoding: 'buffer' } as const;
const textOf = (bytes: Buffer): string => (needsEscapes(bytes.toString()) ? textOfName(bytes) : bytes.toString());

export const realpathSync = (path: string): string => textOf(fs.realpathSync.native(bytesOfName(path), AS_BYTES));

export const currentDirectory = (): string => (needsEscapes(process.cwd()) ? realpathSync('.') : process.cwd());

export const readdirSync = (path: string): string[] => fs.readdirSync(bytesOfName(path), AS_BYTES).map(textOf);

export const readdir = async (path: string): Promise<string[]> =>
  (await fs.promises.readdir(bytesOfName(path), AS_BYTES)).map(textOf);

/** The names in a directory, each with what it is. */
export function readEntriesSync(path: string): [name: string, type: Dirent<Buffer>][] {
  const entries = fs.readdirSync(bytesOfName(path), { ...AS_BYTES, withFileTypes: true });
  return entries.map((entry) => [textOf(entry.name), entry]);
}

/** A file, a link or a whole directory, with its modes and times. Node's `cp` cannot take the bytes of a name. */
export function copyAsItIsSync(from: string, to: string): void {
  const stats = lstatSync(from);
  if (stats.isDirectory()) {
    mkdirSync(to, { recursive: true });
    for (const name of readdirSync(from)) copyAsItIsSync(join(from, name), join(to, name));
  } else if (stats.isFile()) copyFileSync(from, to);
  finishCopy(from, to, stats);
}

export async function copyAsItIs(from: string, to: string): Promise<void> {
  const stats = await lstat(from);
  if (stats.isDirectory()) {
    mkdirSync(to, { recursive: true });
    for (const name of await readdir(from)) await copyAsItIs(join(from, name), join(to, name));
  } else if (stats.isFile()) await copyFile(from, to);
  finishCopy(from, to, stats);
}

function finishCopy(from: string, to: string, stats: Stats): void {
  if (stats.isSymbolicLink()) {
    fs.symlinkSync(fs.readlinkSync(bytesOfName(from), AS_BYTES), bytesOfName(to));
    return;
  }
  // Leaving it out would lose it when the original is removed.
  if (!stats.isFile() && !stats.isDirectory())
    throw Object.assign(new Error(`${from} is not a regular file`), { code: 'EINVAL' });
  chmodSync(to, stats.mode);
  utimesSync(to, stats.atime, stats.mtime);
}
