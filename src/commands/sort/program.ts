// Finding and reading a sort program within the bounds of whoever asks for it.
import { basename, join } from 'node:path';
import { inDataDirectory, trustedModule } from '../../access/trusted-code.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { existsSync, readdirSync } from '../../common/file-system.js';
import { packageFile } from '../../common/package.js';
import { isViewers } from '../../common/viewer-mark.js';
import { listed } from '../../common/words.js';
import type { Program, Window } from '../../sort/program/program.js';
import { fileFor } from '../../spectra/database/names.js';
import type { Value } from '../../syntax/params.js';
import { namesBeside, newFileName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { checkMayRun } from '../../workspace/database/trust.js';
import type { Context } from '../core/context.js';

const EXTENSION = '.toml';

/** A file, or the name of a program of the site's or a shipped one. */
export function programName(label = 'FILE'): Value<string, Context> {
  return {
    label,
    parse(name) {
      if (name === '') throw new UserError('The name of the program is empty');
      return name;
    },
    complete: (typed, context) => [
      ...installedPrograms(context).keys(),
      ...namesBeside(typed, context, ({ name }) => name.endsWith(EXTENSION)),
    ],
  };
}

/** Those in `sorts/` of the work directory, which hide shipped ones of the same name. */
function installedPrograms({ engine }: Context): Map<string, string> {
  const folders = [packageFile('config', 'sorts'), ...(engine ? [join(engine.site.directory, 'sorts')] : [])];
  const paths = folders.filter(existsSync).flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)));
  return new Map(paths.filter((path) => path.endsWith(EXTENSION)).map((path) => [basename(path, EXTENSION), path]));
}

/** Reads a program, with its tables, and its gates from the window records that the caller sees. */
export async function programOf(context: Context, name: string): Promise<{ program: Program; path: string }> {
  const { readProgram } = await import('../../sort/program/read.js');
  const database = databaseOf(context);
  const installed = installedPrograms(context);
  // A file left in the data directory must not stand in for an installed program, nor that for the user's edited copy.
  const copy = name + EXTENSION;
  if (installed.has(name) && database.kindAt(copy) === 'foreign') {
    const copyPath = database.resolve(copy);
    if (copyPath !== installed.get(name) && !isViewers(copyPath)) {
      throw new UserError(
        `${name} could mean your file ${copy} or the installed program. Give ${copy} for your file, or rename that file to use the other`,
      );
    }
  }
  const own = installed.has(name) ? undefined : [name, copy].find((file) => database.kindAt(file) === 'foreign');
  const path = own === undefined ? installed.get(name.replace(/\.toml$/, '')) : database.resolve(own);
  if (path === undefined) {
    throw new UserError(`There is no sort program ${name}: give a file, or ${listed([...installed.keys()], 'or')}`);
  }
  const vetted = (file: string): string => {
    checkMayRun(context, file, file === path ? (own ?? name) : basename(file));
    return file;
  };
  const program = await readProgram(vetted(path), {
    name: own ?? basename(path),
    table: (table) => vetted(own === undefined ? table : context.files.resolve(table)),
    module: (module) => trustedModule(path, module, (place) => othersCanWrite(context, place)),
    async window(record, type) {
      const file = fileFor(record, type);
      return database.kindAt(file) && ((await database.read(file, [type])) as Window);
    },
  });
  return { program, path };
}

export function othersCanWrite({ files, engine }: Context, path: string): boolean {
  const reaches = (place: string): boolean => orUndefined(() => files.resolve(place)) !== undefined;
  const confined = !reaches('/');
  return (confined && reaches(path)) || (engine !== undefined && inDataDirectory(engine.site.dataDirectory, path));
}

/** The file for the events that a program keeps. */
export const filterName = (label: string): Value<string, Context> => newFileName(label, 'a run file', ['dat']);
