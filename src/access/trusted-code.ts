import { basename, dirname, join } from 'node:path';
import { attempt, UserError } from '../common/errors.js';
import { existsSync, realpathSync } from '../common/file-system.js';
import { checkNotViewers } from '../common/viewer-mark.js';
import { isWithin } from './files.js';

export function inDataDirectory(directory: string, path: string): boolean {
  return isWithin(directory, path) || (existsSync(directory) && isWithin(realpathSync(directory), path));
}

/**
 * The real path of a sort module, which can do all that the engine can. Neither it nor the program that names it may
 * lie where a confined user can write, even when the owner asks: it could have been left there for the owner to run.
 */
export function trustedModule(program: string, module: string, othersCanWrite: (path: string) => boolean): string {
  const vetted = (path: string): string => {
    const real = attempt(`read ${basename(path)}`, () => realpathSync(path));
    checkNotViewers(real, basename(path));
    if (![real, join(realpathSync(dirname(path)), basename(path)), path].some(othersCanWrite)) return real;
    throw new UserError(
      'code is never run from the data directory: put the program and its module in sorts/ of the site',
    );
  };
  vetted(program);
  return vetted(module);
}
