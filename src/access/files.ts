import { resolve } from 'node:path';

/** The files that a caller may reach. */
export interface FileAccess {
  /** The absolute path for a name that the user gave. Throws a UserError if it is out of bounds. */
  resolve: (name: string) => string;
}

/** Anything that this process can reach, for the person who runs it. */
export function ownFiles(directory: string): FileAccess {
  return { resolve: (name) => resolve(directory, name) };
}
