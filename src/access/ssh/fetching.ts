// What scp and sftp can do with files: look and read, within the same bounds as commands.
import { constants, type Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import { lstat, open, readdir, stat } from '../../common/file-system.js';
import type { FileAccess } from '../files.js';

export const READ_ONLY = 'Files can be fetched from egam, but not changed';

export async function statFile(files: FileAccess, name: string): Promise<Stats> {
  const stats = await stat(files.resolve(name));
  if (stats.isFile() || stats.isDirectory()) return stats;
  throw new UserError(`${name} is not a regular file`);
}

/** Looking first matters, as merely opening a device can act on it. */
export async function openFile(files: FileAccess, name: string): Promise<FileHandle> {
  if ((await statFile(files, name)).isDirectory()) throw new UserError(`${name} is a directory`);
  return open(files.resolve(name), constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
}

/**
 * What is out of bounds is left out. So is a link to a directory, which could lead a copy round in circles, though it
 * can be named.
 */
export async function* entriesIn(files: FileAccess, directory: string): AsyncGenerator<{ name: string; stats: Stats }> {
  const folder = files.resolve(directory);
  for (const name of await readdir(folder)) {
    const stats = await statFile(files, posix.join(directory, name)).catch(() => undefined);
    if (stats && !(stats.isDirectory() && (await lstat(posix.join(folder, name))).isSymbolicLink()))
      yield { name, stats };
  }
}
