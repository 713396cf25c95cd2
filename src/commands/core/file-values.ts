import { UserError } from '../../common/errors.js';
import { matchFiles } from '../../spectra/database/sets.js';
import { mapInTurns } from '../../spectra/turns.js';
import type { Value } from '../../syntax/params.js';
import { namesBeside } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import type { Context } from './context.js';

export interface NamedFile {
  /** As the user gave it, for messages and results. */
  name: string;
  path: string;
}

/** A file by its exact name, from the current directory. */
export function fileName(label: string): Value<NamedFile, Context> {
  return {
    label,
    parse(name, context) {
      if (name === '') throw new UserError(`The name of the ${label} is empty`);
      return { name, path: databaseOf(context).resolve(name) };
    },
    complete: (typed, context) => namesBeside(typed, context, () => true),
  };
}

/** The files that some names and patterns mean, those of each pattern in natural order. */
export async function filesMatching(typed: readonly NamedFile[], context: Context): Promise<NamedFile[]> {
  const database = databaseOf(context);
  const names: string[][] = [];
  for (const { name } of typed) names.push(await matchFiles(database, name));
  return mapInTurns(names.flat(), (name) => ({ name, path: database.resolve(name) }), context);
}
