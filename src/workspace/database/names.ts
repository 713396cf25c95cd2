import { posix } from 'node:path';
import { orUndefined, UserError } from '../../common/errors.js';
import { type Entry, suits } from '../../spectra/database/catalogue.js';
import { type Database, neverChanged } from '../../spectra/database/index.js';
import { checkNewName, folderOf, LIVE } from '../../spectra/database/names.js';
import { isPattern } from '../../spectra/database/patterns.js';
import type { Kind } from '../../spectra/item-types.js';
import { finish } from '../../spectra/turns.js';
import { looksLikeGates } from '../../syntax/gates.js';
import { option, selectable, text, type Value } from '../../syntax/params.js';
import type { LoginContext } from '../workspace.js';
import { checkItemName, checkNewFolders, checkNoOtherFormat } from './format-names.js';
import { checkMayChangeLive, databaseOf } from './open.js';

/** What could finish a name. Directories end in a slash, and hidden files wait until their dot is typed. */
export function namesBeside(typed: string, context: LoginContext, offered: (entry: Entry) => boolean): string[] {
  const folder = folderOf(typed);
  const database = databaseOf(context);
  const inRoot = orUndefined(() => namesInRoot(typed, database, offered));
  if (inRoot) return inRoot;
  const stored = orUndefined(() => finish(database.entries(folder, typed.startsWith('.', folder.length)))) ?? [];
  const live: Entry[] = folder === '' && context.engine ? [{ name: LIVE, kind: 'directory' }] : [];
  return [...stored, ...live]
    .filter(({ name }) => name.toLowerCase().startsWith(typed.toLowerCase()))
    .filter((entry) => entry.kind === 'directory' || offered(entry))
    .filter(({ name }) => orUndefined(() => database.kindAt(name)))
    .flatMap(({ name, kind }) =>
      kind === 'directory' ? `${name}/` : /\.root$/i.test(name) ? [name, `${name}#`] : name,
    );
}

/** Undefined unless what is typed goes on into a ROOT file. */
function namesInRoot(typed: string, database: Database, offered: (entry: Entry) => boolean): string[] | undefined {
  const { file, pick } = database.selectionIn(typed);
  const listed = pick === undefined ? undefined : finish(database.inside(`${file}#${folderOf(String(pick))}`));
  return listed
    ?.filter(({ name }) => name.toLowerCase().startsWith(typed.toLowerCase()) && !/;\d+$/.test(name))
    .filter((entry) => entry.kind === 'directory' || (entry.kind !== 'foreign' && offered(entry)))
    .map(({ name, kind }) => (kind === 'directory' ? `${name}/` : name));
}

function named(label: string, offered: (entry: Entry) => boolean): Value<string, LoginContext> {
  return {
    label,
    parse(name) {
      if (name === '') throw new UserError(`The ${label} is empty`);
      return name;
    },
    complete: (typed, context) => namesBeside(typed, context, offered),
  };
}

/** A name as it was typed, for `Database.read` or `open`. Tab offers only these kinds, and foreign files. */
export function itemName(label = 'name', kinds?: readonly Kind[]): Value<string, LoginContext> {
  return selectable(
    named(label, (entry) => suits(entry, kinds)),
    kinds,
  );
}

/** A name or a pattern as it was typed, for `Database.match` or `matchAll`. */
export function itemPattern(label = 'names', kinds?: readonly Kind[]): Value<string, LoginContext> {
  return itemName(label, kinds);
}

/** Whether a word that may be either a name or ranges is ranges. Only with an unusual unit, as in `10-20cm`, does a file come first. */
export function meansRanges(typed: string, context: LoginContext): boolean {
  if (!looksLikeGates(typed)) return false;
  return /[\d.,-]([km]?ev)?$/i.test(typed) || !orUndefined(() => databaseOf(context).find(typed));
}

export function directoryName(label: string): Value<string, LoginContext> {
  return named(label, () => false);
}

/** The name of something to be made, or of a directory to make things in. A bad one is refused before any work is done. */
export function newName(label: string): Value<string, LoginContext> {
  const plain = directoryName(label);
  return {
    ...plain,
    parse(typed, context) {
      const database = databaseOf(context);
      if (database.liveName(plain.parse(typed, context)) !== undefined) checkMayChangeLive(context);
      database.checkWritable(typed);
      checkNewFolders(database, typed);
      return typed;
    },
  };
}

/** A new file that has no format of another program. `what` and `own` are as for `checkNoOtherFormat`. */
export function newFileName(label: string, what: string, own: readonly string[]): Value<string, LoginContext> {
  const plain = newName(label);
  return {
    ...plain,
    parse(typed, context) {
      checkNoOtherFormat(typed, what, own);
      return plain.parse(typed, context);
    },
  };
}

export function newItemName(): Value<string, LoginContext> {
  const plain = newName('name');
  return {
    ...plain,
    parse(typed, context) {
      const kind = databaseOf(context).kindAt(plain.parse(typed, context));
      if (kind === 'foreign') throw neverChanged(typed);
      if (kind !== 'directory') checkItemName(typed);
      return typed;
    },
  };
}

/** A file of one of egam's own formats, whose extension may be left out. */
export function nameWithExtension(extension: string): Value<string, LoginContext> {
  return {
    label: 'file',
    parse(typed) {
      checkNewName(typed);
      return posix.extname(typed).toLowerCase() === extension ? typed : typed + extension;
    },
    complete: (typed, context) => namesBeside(typed, context, ({ name }) => name.endsWith(extension)),
  };
}

/** Says what each column of a text table is. A name can say so too, as in `t.csv#channel,-,counts`. */
export const tableColumns = option(text('list'));

export function withColumns(context: LoginContext, name: string, columns: string | undefined): string {
  if (columns === undefined) return name;
  const database = databaseOf(context);
  const found = isPattern(name) ? undefined : database.find(name);
  if (found?.kind === 'foreign' && database.selectionIn(found.name).pick === undefined)
    return `${found.name}#${columns}`;
  throw new UserError(`columns= is for one whole text table, which ${name} is not`);
}
