import { basename, dirname, resolve } from 'node:path';
import { packageFile } from '../../common/package.js';
import { readToml } from '../../common/toml.js';
import { checkProgram } from './check.js';
import type { Program, Window } from './program.js';
import { PROGRAM_FILE } from './schema.js';

/** What a program may reach. The defaults suit its owner, but for a module, which must be allowed. */
export interface ProgramAccess {
  /** What messages call the file. */
  name?: string;
  /** Vets the absolute path of a table that the program names, and gives the path to read. */
  table?: (path: string) => string;
  /** Likewise for its module, which is code that runs with no sandbox. */
  module?: (path: string) => string;
  /** A window record of the database, or undefined if there is none of that name. */
  window?: (record: string, type: Window['type']) => Promise<Window | undefined>;
}

/** The path that a shipped program, such as `egam2`, has. */
export function shippedProgram(name: string): string {
  return packageFile('config', 'sorts', `${name}.toml`);
}

/** Throws a UserError that names the file and the place in it. */
export async function readProgram(path: string, access: ProgramAccess = {}): Promise<Program> {
  const { name = path } = access;
  const beside = (file: string): string => resolve(dirname(path), file);
  const program = await checkProgram(readToml(path, PROGRAM_FILE, name), { ...access, name, beside });
  return { ...program, name: basename(path).replace(/\.toml$/i, '') };
}
