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
import { basename, dirname, join } from 'node:path';
import { errorCode } from '../../common/errors.js';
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

/** A hidden name beside a file, for building it before it takes its place. */
export function partialBeside(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 50)}.${Math.random().toString(36).slice(2)}.part`);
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
