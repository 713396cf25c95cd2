import {
  accessSync,
  closeSync,
  constants,
  cpSync,
  fstatSync,
  lstatSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { attempt, errorCode } from '../../common/errors.js';
import { partialBeside } from '../../common/partial-file.js';
import { PREAMBLE_BYTES } from '../native/layout.js';
import { openToRead } from '../native/read.js';

/** Whether anything has this path, even a link that leads nowhere. */
export function isTaken(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/**
 * Tells one version of a file from another, and survives a move between disks. Null if there is no file.
 * An item's first bytes hold its checksums, which show a change that falls within one tick of the clock.
 */
export function stampOf(path: string): string | null {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isSymbolicLink() || stats?.isFile()) {
    const descriptor = openToRead(path);
    try {
      const opened = fstatSync(descriptor);
      if (!opened.isFile()) return 'other';
      const start = Buffer.alloc(PREAMBLE_BYTES);
      readSync(descriptor, start);
      return `${opened.size} ${Math.round(opened.mtimeMs)} ${start.toString('hex')}`;
    } finally {
      closeSync(descriptor);
    }
  }
  return stats ? 'other' : null;
}

export function copyAsItIs(from: string, to: string): void {
  cpSync(from, to, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
}

/** Renames, also from one disk to another. The new name never shows half a file. */
export function move(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    accessSync(dirname(from), constants.W_OK);
    const partial = partialBeside(to);
    try {
      copyAsItIs(from, partial);
      renameSync(partial, to);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
    rmSync(from, { recursive: true });
  }
}

export function bytesUnder(path: string): number {
  const stats = lstatSync(path);
  if (!stats.isDirectory()) return stats.size;
  return readdirSync(path).reduce((sum, name) => sum + bytesUnder(join(path, name)), 0);
}

/** A large file takes a good part of a second to reach the disk. */
export async function flushInBackground(path: string): Promise<void> {
  const file = await open(path, 'r');
  await file.sync().finally(() => file.close());
}

/** `attempt`, for work that takes its time. */
export async function onFile<T>(action: string, work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) =>
    attempt(action, () => {
      throw error;
    }),
  );
}
