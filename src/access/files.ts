import { homedir } from 'node:os';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { attempt, orUndefined, UserError } from '../common/errors.js';
import { lstatSync, realpathSync } from '../common/file-system.js';

/** The files that a caller may reach. */
export interface FileAccess {
  /** The absolute path for a name that the user gave. Throws a UserError if it is out of bounds. */
  resolve: (name: string) => string;
  /** What `~` means. A confined caller has none, and their `~` is the directory that confines them. */
  home?: string;
}

/** Anything that this process can reach, for the person who runs it. */
export function ownFiles(directory: string): FileAccess {
  return { resolve: (name) => resolve(directory, checked(name)), home: homedir() };
}

/** One directory and what lies under it, after following every symbolic link. */
export function confinedFiles(directory: string): FileAccess {
  return {
    resolve(name) {
      const root = attempt('use the data directory', () => realpathSync(directory));
      const path = resolve(root, checked(name));
      // One answer for all that is outside, so that it does not tell what exists there.
      const real = isWithin(root, path) || isWithin(directory, path) ? whereItLeads(path) : undefined;
      if (real === undefined || !isWithin(root, real)) throw new UserError(`${name} is outside the data directory`);
      return real;
    },
  };
}

export function isWithin(directory: string, path: string): boolean {
  return relative(directory, path).split(sep)[0] !== '..';
}

function checked(name: string): string {
  if (name.includes('\0')) throw new UserError('A file name cannot hold a NUL');
  return name;
}

/** The real path of a file that may not exist yet. Undefined for a link that leads nowhere, as a write would follow it. */
function whereItLeads(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    const parent = isLink(path) ? undefined : whereItLeads(dirname(path));
    return parent && join(parent, basename(path));
  }
}

const isLink = (path: string): boolean => orUndefined(() => lstatSync(path).isSymbolicLink()) ?? false;
