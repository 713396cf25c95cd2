import { closeSync, fstatSync, readSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt, orUndefined } from '../../common/errors.js';
import { readdirSync } from '../../common/file-system.js';
import { workerFile } from '../../common/package.js';
import { runTask, type TaskControl } from '../../common/task.js';
import { histogramBytes, openRoot } from '../formats/root/keys.js';
import { openToRead } from '../native/read.js';
import type { Contents } from './index.js';

export interface ReadRequest {
  path: string;
  name: string;
  pick: string | undefined;
  /** Each file that could be a companion and is within bounds, with its real path. */
  companions: Map<string, string>;
}

/** Parsed in less time than a thread takes to start. */
const SMALL_BYTES = 2 ** 18;
const MFILE_MAGIC = 0x80ffff10;

/** Reads a foreign file on a thread of its own if that could take long, so that no screen freezes. */
export async function readInThread(
  control: TaskControl,
  path: string,
  name: string,
  beside: (path: string) => string,
  pick?: string,
): Promise<Contents> {
  const root = openRoot(path, name);
  if (root ? histogramBytes(root, pick) <= 4 * SMALL_BYTES : attempt(`read ${name}`, () => isQuick(path))) {
    return (await import('../read.js')).readForeign(path, name, beside, pick);
  }
  // The caller's bounds cannot cross to another thread, so they are applied beforehand.
  const stem = basename(path).toLowerCase().replace(/\..*/, '');
  const companions = new Map<string, string>();
  for (const other of orUndefined(() => readdirSync(dirname(path))) ?? []) {
    const real = other.toLowerCase().startsWith(stem) && orUndefined(() => beside(join(dirname(path), other)));
    if (real) companions.set(join(dirname(path), other), real);
  }
  control.progress(`Reading ${name}`);
  const request: ReadRequest = { path, name, pick, companions };
  return runTask<Contents>(workerFile('spectra/database/read-worker'), request, control);
}

/** Gzip and Cologne mfile can both pack a whole matrix into a small file. */
function isQuick(path: string): boolean {
  const descriptor = openToRead(path);
  try {
    const start = Buffer.alloc(4);
    readSync(descriptor, start);
    const packed =
      start.readUInt16BE() === 0x1f8b || [start.readUInt32LE(), start.readUInt32BE()].includes(MFILE_MAGIC);
    return !packed && fstatSync(descriptor).size <= SMALL_BYTES;
  } finally {
    closeSync(descriptor);
  }
}
