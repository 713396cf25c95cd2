import { basename, dirname, resolve } from 'node:path';
import { packageFile } from '../../common/package.js';
import { readToml } from '../../common/toml.js';
import { checkProgram, type ProgramAccess } from './check.js';
import type { Program } from './program.js';
import { PROGRAM_FILE } from './schema.js';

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
