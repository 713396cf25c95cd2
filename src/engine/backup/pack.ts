// Writes a site as one tar file. It only reads the site, and does not ask its engine.
import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { basename, join, relative } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { pack } from 'tar-stream';
import { isWithin } from '../../access/files.js';
import { attempt, causeOf, errorCode, UserError } from '../../common/errors.js';
import {
  chmodSync,
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from '../../common/file-system.js';
import { packageVersion } from '../../common/package.js';
import { sizeOfFile } from '../../common/text-file.js';
import { flushToDisk, OWNER_ONLY } from '../../common/write-file.js';
import { flawInName } from '../../spectra/external/tar.js';
import { WORK_FILES } from '../site/paths.js';
import { DamageError } from '../store/store.js';
import { KEPT_MODE, MANIFEST, manifestText, type Origin, OUTSIDE } from './manifest.js';
import { siteFiles } from './site-files.js';
import { checkStore, copyStore } from './store-copy.js';

export interface PackJob {
  directory: string;
  /** What messages call the backup. */
  name: string;
  /** Where it is built. The caller gives it its name. */
  partial: string;
  /** A directory for the job to make, and the caller to remove. */
  scratch: string;
  madeMs: number;
}

export interface Packed {
  bytes: number;
  files: string[];
  /** The files that it carries from outside the work directory. */
  outside: string[];
  /** What the site has and the backup lacks, apart from the engine's own working files. */
  left_out: string[];
  troubles: string[];
}

interface Member {
  name: string;
  mode: number;
  mtime: Date;
  size: number;
  /** A small file is read once, so that an edit cannot come between its checksum and its copy. */
  read: () => Iterable<Buffer> | AsyncIterable<Buffer>;
}

const { store, backup, lock, owner, socket, groupSocket, statusSocket, service, takeover } = WORK_FILES;
const REMADE = [store, `${store}-wal`, `${store}-shm`, backup, lock, owner, socket, groupSocket, statusSocket, service];

export async function packSite({ directory, name, partial, scratch, madeMs }: PackJob): Promise<Packed> {
  attempt(`write ${name}`, () => {
    writeFileSync(partial, '', { flag: 'wx', mode: OWNER_ONLY });
    if (statSync(partial).mode & 0o077)
      throw new UserError(`Cannot write ${name}: that disk would let other accounts read the site's secrets`);
    mkdirSync(scratch, { mode: 0o700 });
  });
  const { site, paths, troubles } = await siteFiles(directory);
  const made = (member: string, text: string): Member => inMemory(member, Buffer.from(text), OWNER_ONLY, new Date());
  const from: Origin = { madeMs, host: hostname(), directory };
  const members = [
    // It comes first, so that even a site that is half unpacked by tar itself waits for TAKEOVER.
    made(takeover, `${JSON.stringify(from)}\n`),
    ...paths.map((path) => fileMember(directory, path)),
  ];
  // The engine falls back on its own copy when the store is missing, and so will the restored one.
  const stored = [store, backup].find((file) => existsSync(join(directory, file)));
  if (stored === backup) troubles.push(`${store} is missing, so ${backup} was taken in its place`);
  if (stored) members.push(onStore(stored, () => storeMember(join(directory, stored), join(scratch, stored))));
  const files: [string, string][] = [];
  for (const member of members) files.push([member.name, await digestOf(member)]);
  const directoryMode = statSync(directory).mode & 0o777;
  const manifest = made(MANIFEST, manifestText({ ...from, egam: packageVersion(), directoryMode, files }));
  await writeTar([manifest, ...members], partial).catch((error: unknown) => {
    throw new UserError(`Cannot write ${name}: ${causeOf(error)}`);
  });
  if (stored) onStore(stored, () => checkStore(join(scratch, stored)));

  const carried = new Set(members.map((member) => member.name.split('/')[0]));
  const data = site && existsSync(site.dataDirectory) ? [site.dataDirectory] : [];
  const others = readdirSync(directory)
    .filter((each) => !carried.has(each) && !each.startsWith('.') && !REMADE.some((file) => file === each))
    .map((each) => join(directory, each));
  return {
    bytes: statSync(partial).size,
    files: members.map((member) => member.name).filter((each) => each !== takeover),
    outside: paths.filter((path) => !isWithin(directory, path)),
    left_out: [...new Set([...data, ...others])].map((path) =>
      isWithin(directory, path) ? relative(directory, path) : path,
    ),
    troubles,
  };
}

function inMemory(name: string, bytes: Buffer, mode: number, mtime: Date): Member {
  return { name, mode, mtime, size: bytes.length, read: () => [bytes] };
}

function fileMember(directory: string, path: string): Member {
  const name = isWithin(directory, path) ? relative(directory, path) : join(OUTSIDE, path);
  const flaw = flawInName(name);
  if (flaw) throw new UserError(`Cannot back up ${path}: it ${flaw}`);
  return attempt(`read ${path}`, () => {
    sizeOfFile(path, path);
    const { mode, mtime } = statSync(path);
    // The directories that kept others from a file outside are not carried.
    return inMemory(name, readFileSync(path), mode & (isWithin(directory, path) ? KEPT_MODE : 0o1700), mtime);
  });
}

function storeMember(path: string, copy: string): Member {
  copyStore(path, copy);
  chmodSync(copy, OWNER_ONLY);
  const { size, mtime } = statSync(copy);
  return { name: basename(path), mode: OWNER_ONLY, mtime, size, read: () => createReadStream(copy) };
}

function onStore<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const isDamaged = error instanceof DamageError || /^SQLITE_(CORRUPT|NOTADB)/.test(errorCode(error) ?? '');
    const cure = isDamaged ? '. It is damaged: the next start of the engine repairs it' : '';
    throw new UserError(`Cannot copy ${name}, so no backup was made: ${causeOf(error)}${cure}`);
  }
}

async function digestOf({ read }: Member): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of read()) hash.update(piece);
  return hash.digest('hex');
}

async function writeTar(members: readonly Member[], path: string): Promise<void> {
  const archive = pack();
  const fill = async (): Promise<void> => {
    for (const { read, ...header } of members) await pipeline(read(), archive.entry(header));
    archive.finalize();
  };
  await Promise.all([pipeline(archive, createWriteStream(path, { flags: 'r+' })), fill()]);
  flushToDisk(path);
}
