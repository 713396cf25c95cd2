import { UserError } from '../../common/errors.js';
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
