// The files behind a program's command, and whether they may be run.
import { accessSync, constants } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { inDataDirectory } from '../../access/trusted-code.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { statSync } from '../../common/file-system.js';
import { checkNotViewers } from '../../common/viewer-mark.js';
import { real } from './own-files.js';
import type { ProgramSettings } from './programs.js';
import type { Site } from './site.js';

const USUAL_PATH = '/usr/local/bin:/usr/bin:/bin';

const isFile = (path: string): boolean => orUndefined(() => statSync(path).isFile()) ?? false;

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

/** A relative folder in the PATH is passed over, as anyone may have left a file where the caller happens to be. */
export function findProgram(name: string, directory: string, searchPath = USUAL_PATH): string {
  const isPath = name.includes('/');
  const folders = isPath ? [directory] : searchPath.split(delimiter).filter((folder) => isAbsolute(folder));
  const paths = folders.map((folder) => resolve(folder, name));
  const found = paths.find(isExecutable);
  if (found !== undefined) return found;
  if (paths.some(isFile)) throw new UserError(`${name} is not executable`);
  const hint = /\s/.test(name) ? ': there is no shell, so give each argument separately' : '';
  throw new UserError(`there is no program "${name}"${isPath ? '' : ' on the PATH'}${hint}`);
}

/** The file that an argument names, also after a lead such as `--file=`. */
export function fileIn(word: string, directory: string): string | undefined {
  return [word, word.replace(/^[-\w]+=/, '')].map((name) => resolve(directory, name)).find(isFile);
}

/** A listed program runs in a directory of its own, so the files that its command names are given their whole paths. */
export function listedCommand({ command, environment }: ProgramSettings, site: Site): string[] {
  const { directory, dataDirectory } = site;
  const [name = '', ...words] = command;
  const vetted = (word: string): void => {
    const path = fileIn(word, directory);
    if (path === undefined) return;
    const places = [path, real(path), join(real(dirname(path)), basename(path))];
    if (places.some((place) => inDataDirectory(dataDirectory, place)))
      throw new UserError(`${word} is in the data directory, where any user can change it: put it in scripts/`);
    checkNotViewers(path, word);
  };
  const whole = (word: string): string => {
    const path = resolve(directory, word);
    if (/[./]/.test(word) && isFile(path)) return path;
    if (/^(\.|scripts)\//.test(word) && !orUndefined(() => statSync(path))) throw new UserError(`there is no ${path}`);
    return /^(\.|scripts)\//.test(word) ? path : word;
  };
  const program = findProgram(name, directory, environment.PATH ?? process.env.PATH);
  [program, ...words].forEach(vetted);
  return [program, ...words.map(whole)];
}
