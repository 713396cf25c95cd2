// Unpacks a backup into a directory that nothing else uses yet, and holds every member against the manifest.
import { createHash } from 'node:crypto';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { extract, type Header } from 'tar-stream';
import { attempt, causeOf, errorCode, UserError } from '../../common/errors.js';
import {
  chmodSync,
  copyFileSync,
  createReadStream,
  mkdirSync,
  open,
  rmSync,
  utimesSync,
} from '../../common/file-system.js';
import { sizeOfFile } from '../../common/text-file.js';
import { flushToDisk, OWNER_ONLY } from '../../common/write-file.js';
import { checkedName, endOfTar } from '../../spectra/external/tar.js';
import { WORK_FILES } from '../site/paths.js';
import { makePrivate } from '../site/private-files.js';
import { NewerStoreError } from '../store/schema.js';
import { KEPT_MODE, type Manifest, MANIFEST, parseManifest } from './manifest.js';
import { checkStore } from './store-copy.js';

export interface UnpackJob {
  file: string;
  /** What messages call the backup. */
  name: string;
  /** An empty directory, which the caller removes if this fails. */
  staging: string;
}

const MAX_MANIFEST_BYTES = 16 * 2 ** 20;

export async function unpackSite(job: UnpackJob): Promise<Manifest> {
  const { name, staging } = job;
  const manifest = await unpackMembers(job);
  const names = manifest.files.map(([file]) => file);
  const has = (file: string): boolean => names.includes(file);
  if (!has(WORK_FILES.takeover) || !(has(WORK_FILES.site) || has(WORK_FILES.lastGood)))
    throw new UserError(`${name} does not hold a whole site`);
  for (const store of [WORK_FILES.store, WORK_FILES.backup].filter(has)) checkCopyOf(join(staging, store), name);
  makePrivate(staging);
  const folders = (path: string): string[] => (path === '.' ? [path] : [path, ...folders(dirname(path))]);
  for (const folder of new Set(names.flatMap((file) => folders(dirname(file))))) flushToDisk(join(staging, folder));
  return manifest;
}

async function unpackMembers({ file, name, staging }: UnpackJob): Promise<Manifest> {
  const bytes = attempt(`read ${name}`, () => sizeOfFile(file, name));
  const foreign = new UserError(`${name} is not a backup that "egam backup" made`);
  const damaged = (cause: string): UserError => new UserError(`${name} is cut short or damaged: ${cause}`);
  const archive = extract();
  const input = createReadStream(file).on('error', (error) => {
    archive.destroy(new UserError(`Cannot read ${name}: ${causeOf(error)}`));
  });
  input.pipe(archive);
  let manifest: Manifest | undefined;
  let expected = new Map<string, string>();
  let isBackup = false;
  try {
    for await (const entry of archive) {
      const { header } = entry;
      isBackup ||= header.name === MANIFEST && header.size <= MAX_MANIFEST_BYTES;
      if (!isBackup) throw foreign;
      if (endOfTar(header) > bytes) throw damaged('it ends too soon');
      const member = checkedName(header, name);
      if (!manifest) {
        manifest = parseManifest(await text(entry), name);
        expected = new Map(manifest.files);
        continue;
      }
      const digest = expected.get(member);
      if (!expected.delete(member) || header.type !== 'file') throw damaged(`${member} is not in its list of files`);
      if ((await save(entry, header, join(staging, member))) !== digest) throw damaged(`${member} fails its checksum`);
    }
  } catch (error) {
    if (error instanceof UserError) throw error;
    if (errorCode(error) !== undefined) throw new UserError(`Cannot unpack ${name}: ${causeOf(error)}`);
    throw isBackup ? damaged(causeOf(error)) : foreign;
  } finally {
    input.destroy();
  }
  if (!manifest) throw foreign;
  const [lacking] = expected.keys();
  if (lacking !== undefined) throw damaged(`${lacking} is missing`);
  return manifest;
}

/** Resolves to the SHA-256 of what it has put on the disk. */
async function save(content: AsyncIterable<unknown>, { mode, mtime }: Header, path: string): Promise<string> {
  const hash = createHash('sha256');
  mkdirSync(dirname(path), { recursive: true });
  const file = await open(path, 'wx', OWNER_ONLY);
  try {
    for await (const piece of content as AsyncIterable<Buffer>) {
      hash.update(piece);
      await file.appendFile(piece);
    }
    chmodSync(path, (mode & KEPT_MODE) | OWNER_ONLY);
    utimesSync(path, mtime, mtime);
    await file.sync();
  } finally {
    await file.close();
  }
  return hash.digest('hex');
}

/** The store itself keeps its version, so that an upgrade can be taken back. */
function checkCopyOf(path: string, name: string): void {
  const copy = `${path}.check`;
  attempt(`unpack ${name}`, () => copyFileSync(path, copy));
  try {
    checkStore(copy);
  } catch (error) {
    if (error instanceof NewerStoreError)
      throw new UserError(`${name} is from a later egam: ${error.message.replace(copy, 'its store')}`);
    throw new UserError(`The store in ${name} cannot be used: ${causeOf(error)}`);
  }
  rmSync(copy);
}
