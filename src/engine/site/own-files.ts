// The files of a site and of egam itself, which commands must leave alone.
import { basename, dirname, join } from 'node:path';
import { type Caller, isPrivileged, standingOf } from '../../access/caller.js';
import { type FileAccess, isWithin } from '../../access/files.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { realpathSync, statSync } from '../../common/file-system.js';
import { packageFile } from '../../common/package.js';
import { WORK_FILES } from './paths.js';
import type { Site } from './site.js';

const { store, backup, lastGood, lock, owner, socket, groupSocket, statusSocket, service, savedLive, rates } =
  WORK_FILES;
const ENGINES_OWN = [
  store,
  backup,
  lastGood,
  lock,
  owner,
  socket,
  groupSocket,
  statusSocket,
  service,
  savedLive,
  rates,
  WORK_FILES.takeover,
];
const PROGRAM_PARTS = ['bin', 'config', 'dist', 'node_modules', 'package.json'];

/** With every link followed, as far as the path exists. */
export function real(path: string): string {
  return orUndefined(() => realpathSync(path)) ?? join(real(dirname(path)), basename(path));
}

/** Refuses the files that SQLite has locked. Closing one of them anywhere in the engine would drop that lock. */
export function withoutStore(files: FileAccess, { directory }: Pick<Site, 'directory'>): FileAccess {
  const locked = [...['', '-wal', '-shm', '-journal'].flatMap((side) => [store + side, `${backup}.new${side}`]), lock];
  const identity = (path: string): string | undefined => {
    const stats = orUndefined(() => statSync(path, { throwIfNoEntry: false }));
    return stats?.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  };
  return {
    ...files,
    resolve(name) {
      const path = files.resolve(name);
      const stats = orUndefined(() => statSync(path, { throwIfNoEntry: false }));
      if (!stats?.isFile() || (stats.nlink === 1 && !locked.includes(basename(real(path))))) return path;
      if (!locked.some((file) => identity(join(directory, file)) === identity(path))) return path;
      throw new UserError(`${name} belongs to the running engine's store, and cannot be opened: ${backup} is a copy`);
    },
  };
}

/** Gives the check of whether a caller may change a path, or with `withAll` all that is under it too. */
export function rightsOf(
  caller: Caller,
  site: Site | undefined,
): (path: string, name: string, withAll: boolean) => void {
  return (given, name, withAll) => {
    // A link is deleted or renamed itself.
    const path = withAll ? join(real(dirname(given)), basename(given)) : real(given);
    const touches = (place: string): boolean => isWithin(place, path) || (withAll && isWithin(path, place));
    const home = site && real(site.directory);
    if (
      home !== undefined &&
      ENGINES_OWN.some((file) => touches(join(home, file)) || path.startsWith(join(home, `${file}-`)))
    ) {
      throw new UserError(`${name} is in use by the running engine, and cannot be changed`);
    }
    if (site?.originals?.map(real).some(touches))
      throw new UserError(`${name} belongs to the real site, which a test of its copy cannot change`);
    if (isPrivileged(caller) || (site && isWithin(real(site.dataDirectory), dirname(path)))) return;
    if (site && !withAll && path === real(site.dataDirectory)) return;
    const settings = site ? [site.directory, site.source] : [];
    if ([...settings, ...PROGRAM_PARTS.map((part) => packageFile(part))].map(real).some(touches)) {
      throw new UserError(
        `${standingOf(caller)}, and ${name} is among the files of the site or of egam: save in the data directory`,
      );
    }
  };
}
