import { basename, join, resolve } from 'node:path';
import { ownFiles } from '../../access/files.js';
import { inDataDirectory, trustedModule } from '../../access/trusted-code.js';
import { existsSync } from '../../common/file-system.js';
import { checkNotViewers } from '../../common/viewer-mark.js';
import { BY_ADDRESS, type Program, type Window } from '../../sort/program/program.js';
import { readProgram, shippedProgram } from '../../sort/program/read.js';
import { Database } from '../../spectra/database/index.js';
import type { LiveDirectory } from '../../spectra/database/live.js';
import { fileFor } from '../../spectra/database/names.js';
import type { Site } from '../site/site.js';
import type { SortState } from './live-copy.js';

/** The program that the site file names: a file, or one in the site's sorts/, or a shipped one. `onFile` hears what it reads. */
export async function siteProgram(
  { sort, directory, dataDirectory }: Site,
  live: LiveDirectory,
  onFile?: (path: string) => void,
): Promise<Program> {
  const name = sort.program;
  if (name === undefined) return BY_ADDRESS;
  const installed = /^[\w-]+$/.test(name) ? [join(directory, 'sorts', `${name}.toml`), shippedProgram(name)] : [];
  const path = installed.find((each) => existsSync(each)) ?? resolve(directory, name);
  const noted = (file: string): string => {
    onFile?.(file);
    return file;
  };
  checkNotViewers(noted(path), name);
  const database = new Database(ownFiles(dataDirectory), live);
  return readProgram(path, {
    name,
    table: noted,
    module: (module) => trustedModule(path, noted(module), (place) => inDataDirectory(dataDirectory, place)),
    async window(record, type) {
      const file = fileFor(record, type);
      return database.kindAt(file) && ((await database.read(file, [type])) as Window);
    },
  });
}

/** The program that PROGRAM had put in force before a restart, with the window records as they were then. */
export function earlierProgram(path: string, records: SortState['records'], { dataDirectory }: Site): Promise<Program> {
  const vetted = (file: string): string => {
    checkNotViewers(file, basename(file));
    return file;
  };
  return readProgram(vetted(path), {
    table: vetted,
    module: (module) => trustedModule(path, module, (place) => inDataDirectory(dataDirectory, place)),
    window: (record) => Promise.resolve(records[record]),
  });
}
