// The items of one sort are saved as a set, which takes the place of the whole of the set that was there before.
import { orUndefined, UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { addressOfSpectrum } from '../../sort/address.js';
import { CUBE_EXTENSION } from '../../sort/cube/layout.js';
import { checkNewName, childOf, stemOf } from '../../spectra/database/names.js';
import { type Output, outputForName } from '../../spectra/formats/list.js';
import type { Item } from '../../spectra/items.js';
import { filtering, inTurns, mapInTurns, type Work } from '../../spectra/turns.js';
import type { Outcome } from '../../syntax/outcome.js';
import type { LoginContext } from '../workspace.js';
import { saveForeign } from './converting.js';
import { checkNewFolders } from './format-names.js';
import { databaseOf } from './open.js';
import { changeItems, eachOf, some } from './saving.js';

/** Lists the files that the last sort into a directory made, so that they can be told from a user's own. */
const LIST_FILE = '.egam-sort';
const HEADING = '# egam sorted set, version 1';

/** `ge12` and `ge3` are of one family, and so are the spectra of all addresses. */
const familyOf = (stem: string): string => (addressOfSpectrum(stem) === undefined ? stem.replace(/\d+$/, '') : '');

/**
 * The items in a directory that a sort replaces, given the names that it makes. Where an earlier egam left no list, they
 * are those of the same families.
 */
export function* earlierSet(context: LoginContext, directory: string, stems: readonly string[]): Work<string[]> {
  const database = databaseOf(context);
  if (database.kindAt(directory) !== 'directory') return [];
  const list = orUndefined(() => readTextFile(database.resolve(childOf(directory, LIST_FILE))))?.split('\n');
  const isLive = database.liveName(directory) !== undefined;
  const [listed, made, families] = [new Set(list), new Set(stems), new Set(list || isLive ? [] : stems.map(familyOf))];
  const entries = yield* filtering(yield* database.entries(directory), ({ name, kind }) => {
    const base = name.slice(name.lastIndexOf('/') + 1);
    if (kind === 'directory') return false;
    if (kind === 'foreign') return listed.has(base) && base.endsWith(CUBE_EXTENSION);
    return listed.has(base) || made.has(stemOf(base)) || families.has(familyOf(stemOf(base)));
  });
  return entries.map(({ name }) => name);
}

/** The format, if a sort is to go into one ROOT file of this name and not into a directory. Any other format is refused. */
export function rootOutputFor(context: LoginContext, out: string): Output | undefined {
  const output = outputForName(out.endsWith('/') ? '' : out);
  if (output?.keyword !== 'ROOT' || databaseOf(context).kindAt(out) === 'directory') {
    checkNewFolders(databaseOf(context), childOf(out, ''));
    return undefined;
  }
  checkNewName(out);
  databaseOf(context).resolve(out);
  return output;
}

/** A file of a set that is no item. `fill` puts it at a path. */
export interface SetFile {
  name: string;
  fill: (path: string) => Promise<void>;
}

export async function saveSet(
  context: LoginContext,
  directory: string,
  items: readonly (readonly [string, Item])[],
  fields: object = {},
  files: readonly SetFile[] = [],
): Promise<Outcome> {
  const output = rootOutputFor(context, directory);
  // A sort's gates are its input, and ROOT has no histogram for them.
  const results = items.filter(([, { type }]) => type === 'spectrum' || type === 'scaler');
  if (output) return saveForeign(context, directory, output, { source: 'the sort', items: results, fields });
  const database = databaseOf(context);
  const writes = await mapInTurns(items, ([name, item]) => ({
    item,
    target: database.targetOf(childOf(directory, name), item),
  }));
  const names = [...writes.map(({ target }) => target), ...files.map(({ name }) => childOf(directory, name))];
  const made = new Set(names);
  const stems = items.map(([name]) => name);
  const earlier = await inTurns(earlierSet(context, directory, stems));
  const stale = earlier.filter((name) => !made.has(name));
  const list = [HEADING, ...names.map((name) => name.slice(name.lastIndexOf('/') + 1)), ''].join('\n');
  return changeItems(context, {
    done: `Saved ${some(names)}${stale.length > 0 ? `, and deleted ${some(stale)} of the earlier sort` : ''}`,
    fields: { names, deleted: stale, ...fields },
    targets: names,
    question: earlier.length > 0 ? `Overwrite ${some(earlier)}?` : undefined,
    async work(inner, options) {
      await eachOf(context, writes, ({ target, item }) => inner.write(target, item, options));
      for (const { name, fill } of files) await inner.writeWith(childOf(directory, name), 0, fill, options);
      await eachOf(context, stale, (name) => inner.delete(name));
      if (database.liveName(directory) !== undefined) return;
      const file = childOf(directory, LIST_FILE);
      const before = database.stamp(file);
      await inner.writeFile(file, list, { force: true });
      inner.beforeCommit(function* () {
        const now = yield* earlierSet(context, directory, stems);
        if (String(now) !== String(earlier) || database.stamp(file) !== before) {
          throw new UserError(`Another command changed ${directory} meanwhile, so nothing was saved: try again`);
        }
      });
    },
  });
}
