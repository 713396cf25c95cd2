import { basename } from 'node:path';
import { existsSync } from '../../common/file-system.js';
import { packageFile } from '../../common/package.js';
import { readTextFile } from '../../common/text-file.js';
import { readScheme, type Scheme } from '../../figures/scheme/index.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';

/** A name that no file has may be that of a shipped scheme. `path` is where the user's own would be, either way. */
export function readSchemeFile(name: string, context: LoginContext): ReturnType<typeof readScheme> & { path: string } {
  const [path, shipped] = [databaseOf(context).resolve(name), packageFile('config', 'figures', basename(name))];
  const source = !existsSync(path) && existsSync(shipped) ? shipped : path;
  return { ...readScheme(readTextFile(source, undefined, name), name), path };
}

/** Whether laying it out could take longer than a thread takes to start. */
export const isLarge = ({ levels, transitions }: Scheme): boolean => levels.length + transitions.length > 60;
