import { closeSync, constants, fstatSync, readSync, type Stats } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { attempt, errorCode, orUndefined, UserError } from '../../common/errors.js';
import {
  accessSync,
  copyAsItIs,
  copyAsItIsSync,
  lstat,
  lstatSync,
  open,
  readdir,
  renameSync,
  rm,
  rmSync,
  writeFileSync,
} from '../../common/file-system.js';
import { subjectOfNote, whyInUse } from '../../common/in-use.js';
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

/** The path itself if it exists, or else the nearest that does above it. */
export function nearestExisting(path: string): string {
  return orUndefined(() => isTaken(path)) ? path : nearestExisting(dirname(path));
}

/** Renames, also from one disk to another. The new name never shows half a file. */
export function move(from: string, to: string): void {
  if (renamed(from, to)) return;
  const partial = partialBeside(to);
  try {
    copyAsItIsSync(from, partial);
    renameSync(partial, to);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  rmSync(from, { recursive: true });
}

/** `move`, for a thread that has screens to serve. */
export async function moveInBackground(from: string, to: string): Promise<void> {
  if (renamed(from, to)) return;
  const partial = partialBeside(to);
  try {
    await copyInBackground(from, partial);
    renameSync(partial, to);
  } finally {
    await removeInBackground(partial);
  }
  await removeInBackground(from);
}

/** False if the two are on different disks. */
function renamed(from: string, to: string): boolean {
  try {
    renameSync(from, to);
    return true;
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    accessSync(dirname(from), constants.W_OK);
    return false;
  }
}

/** It tries a rename, as two mounts of one disk cannot be told apart in any other way. */
export function areOnOneDisk(folder: string, other: string): boolean {
  const [from, to] = [partialBeside(join(folder, 'probe')), partialBeside(join(other, 'probe'))];
  try {
    writeFileSync(from, '');
    return renamed(from, to);
  } finally {
    for (const path of [from, to]) rmSync(path, { force: true });
  }
}

/** The copy is on the disk when this resolves, so that the original can go. */
export async function copyInBackground(from: string, to: string): Promise<void> {
  await copyAsItIs(from, to);
  for await (const { path, stats } of filesUnder(to)) if (stats.isFile()) await flushInBackground(path);
}

/** A recursive `rm` starts on all of a directory's files at once, and thousands of them would hold up the screens. */
export async function removeInBackground(path: string): Promise<void> {
  const isDirectory = (await lstat(path).catch(() => undefined))?.isDirectory();
  for (const name of isDirectory ? await readdir(path).catch(() => []) : []) await removeInBackground(join(path, name));
  await rm(path, { recursive: true, force: true });
}

/** A file itself, or all but the directories under a directory. Links are not followed. */
export async function* filesUnder(path: string): AsyncGenerator<{ path: string; stats: Stats }> {
  const stats = await lstat(path).catch(() => undefined);
  if (stats && !stats.isDirectory()) yield { path, stats };
  else if (stats) for (const name of await readdir(path).catch(() => [])) yield* filesUnder(join(path, name));
}

export async function bytesUnder(path: string): Promise<number> {
  let bytes = 0;
  for await (const { stats } of filesUnder(path)) bytes += stats.size;
  return bytes;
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

export interface Files {
  /** The absolute path for a name. Throws a UserError if it is out of bounds. */
  resolve: (name: string) => string;
  /** What `~` means. Without it, `~` is the directory that names start from. */
  home?: string;
}

/** The path of a name itself, where resolving it would give that of what it links to. */
export function unfollowed(files: Files, path: string): string {
  return join(files.resolve(dirname(path)), basename(path));
}

export function checkNotInUse(path: string, name: string): void {
  const why = whyInUse(path);
  if (why !== undefined) throw new UserError(`${name} ${why}`);
}

/** For a file, or a directory with all that it holds. */
export async function checkNothingInUse(top: string, name: string): Promise<void> {
  checkNotInUse(top, name);
  for await (const { path } of filesUnder(top)) {
    const subject = subjectOfNote(basename(path));
    if (subject !== undefined)
      checkNotInUse(join(dirname(path), subject), join(name, relative(top, dirname(path)), subject));
  }
}
