import { readdirSync, statSync } from 'node:fs';
import { errorCode, UserError } from '../common/errors.js';
import type { Context } from './context.js';
import type { Value } from './params.js';

export interface NamedFile {
  /** As the user gave it, for messages and results. */
  name: string;
  path: string;
}

export function fileName(label: string): Value<NamedFile> {
  return {
    label,
    parse(name, context) {
      if (name === '') throw new UserError(`The name of the ${label} is empty`);
      return { name, path: context.files.resolve(name) };
    },
    complete: namesBeside,
  };
}

/** What could finish a path. Folders end in a slash, and hidden files wait until their dot is typed. */
function namesBeside(typed: string, { files }: Context): string[] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const start = typed.slice(folder.length).toLowerCase();
  const withEnding = (name: string): string[] =>
    orNothing(() => [statSync(files.resolve(name)).isDirectory() ? `${name}/` : name]);
  return orNothing(() => readdirSync(files.resolve(folder || '.')))
    .filter((name) => (start === '' ? !name.startsWith('.') : name.toLowerCase().startsWith(start)))
    .sort()
    .flatMap((name) => withEnding(folder + name));
}

/** Whatever is missing, unreadable or out of bounds is simply not offered. */
function orNothing(list: () => string[]): string[] {
  try {
    return list();
  } catch (error) {
    if (error instanceof UserError || errorCode(error) !== undefined) return [];
    throw error;
  }
}
