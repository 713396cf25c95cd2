import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { type Database, NATIVE_FORMAT } from '../../spectra/database/index.js';
import { checkNewName, childOf, STANDARD_OUTPUT } from '../../spectra/database/names.js';
import { noteFromFile } from '../../spectra/database/note-text.js';
import { isPattern } from '../../spectra/database/patterns.js';
import { matchAll } from '../../spectra/database/sets.js';
import { hasExtension, isSchemeName, TEXT_EXTENSIONS, withoutFormat } from '../../spectra/extensions.js';
import { outputForName, OUTPUTS } from '../../spectra/formats/list.js';
import { kindOfName, SPECTRUM_KINDS, withoutExtension } from '../../spectra/item-types.js';
import type { Item } from '../../spectra/items.js';
import type { Outcome } from '../../syntax/outcome.js';
import { keyword, option, required, type Value } from '../../syntax/params.js';
import { saveEachForeign, saveForeign } from '../../workspace/database/converting.js';
import { checkItemName, checkNoOtherFormat } from '../../workspace/database/format-names.js';
import { itemPattern, newName, tableColumns, withColumns } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { eachOf, saveItems } from '../../workspace/database/saving.js';
import { orStandardOutput, writeOut } from '../../workspace/database/standard-output.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { checkUnused } from './editing.js';

const NATIVE = 'EGAM';
const TEXT = 'TEXT';
const formatKeyword = keyword(...OUTPUTS.map((each) => each.keyword), NATIVE, TEXT);
/** Those of the known extensions whose files a note may have come from. */
const TEXT_ENDINGS = [...TEXT_EXTENSIONS, ...'csv tsv json xml yaml yml toml htm html md tex js egam'.split(' ')];
const formatOfName = (name: string): string | undefined => (kindOfName(name) ? NATIVE : outputForName(name)?.keyword);

/** An extension will do for the name of its format. */
const formatName: Value<string> = {
  ...formatKeyword,
  label: 'format',
  parse: (typed, context) => formatOfName(`a.${typed.replace(/^\./, '')}`) ?? formatKeyword.parse(typed, context),
};

export const convert = defineCommand({
  spelling: 'CONVERT',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Write an item in the format of another program',
  params: {
    source: required(itemPattern('name')),
    out: required(orStandardOutput(newName('file'))),
    format: option(formatName),
    columns: tableColumns,
  },
  async run({ source, out, format: asked, columns }, context) {
    if (isSchemeName(source) || isSchemeName(out)) {
      if ((asked ?? columns) !== undefined)
        throw new UserError('A level scheme takes no format= or columns=: its extension decides');
      return (await import('../schemes/files.js')).convert(source, out, context);
    }
    const database = databaseOf(context);
    const isPiped = out === STANDARD_OUTPUT;
    const entry = isPattern(source) ? undefined : database.find(source);
    if (entry?.kind === 'foreign' && kindOfName(out) === 'note' && (asked ?? NATIVE) === NATIVE) {
      checkUnused({ columns }, 'a table');
      const note = { item: noteFromFile(database, entry.name), name: out };
      return saveItems(context, [note], 'Wrote', { format: NATIVE_FORMAT, lost: [] });
    }
    if (asked === TEXT || (entry?.kind === 'note' && !asked && (isPiped || (hasExtension(out) && !formatOfName(out)))))
      return noteAsText(context, source, out);
    const chosen = asked ?? formatOfName(isPiped ? 'a.csv' : out) ?? nativeIfBare(out);
    const foreign = OUTPUTS.find((each) => each.keyword === chosen);
    if (isPiped && !foreign) throw new UserError('An item goes to standard output as portable text: use EXPORT name -');
    const isEach = foreign && isPattern(source) && (out.endsWith('/') || database.kindAt(out) === 'directory');
    if (!foreign) checkItemName(out);
    else if (!isPiped && !isEach) checkForeignName(database, out);
    const items = await namedItems(context, withColumns(context, source, columns), out);
    if (isEach) return saveEachForeign(context, out, foreign, items);
    if (foreign)
      return saveForeign(context, out, foreign, {
        source: isPattern(source) ? source : database.find(source).name,
        items,
      });
    const nameOf = (index: number): string => (items.length > 1 ? `${withoutExtension(out)}-${index + 1}` : out);
    const all = items.map(([, item], index) => ({ item, name: nameOf(index) }));
    return saveItems(context, all, 'Wrote', { format: NATIVE_FORMAT, lost: [] });
  },
});

async function noteAsText(context: Context, source: string, out: string): Promise<Outcome> {
  const database = databaseOf(context);
  const note = await database.read(source);
  if (note.type !== 'note') throw new UserError(`Only a note is written as plain text, and ${source} is not one`);
  if (out !== STANDARD_OUTPUT) {
    checkForeignName(database, out);
    checkNoOtherFormat(out, 'plain text', TEXT_ENDINGS);
  }
  const lost = [...(note.title === null ? [] : ['title']), ...(note.comments.length > 0 ? ['comments'] : [])];
  const done = `Wrote ${out} as text${lost.length > 0 ? `, without the ${listed(lost, 'and')}` : ''}`;
  return writeOut(context, { file: out, content: note.text, done, fields: { names: [out], format: 'text', lost } });
}

/** A pattern or a directory gives its spectra. It passes over foreign files, unless it has nothing else. */
async function namedItems(context: Context, source: string, out: string): Promise<[string, Item][]> {
  const database = databaseOf(context);
  const isDirectory = !isPattern(source) && database.find(source).kind === 'directory';
  const isSet = isDirectory || isPattern(source);
  const matches = await matchAll(
    database,
    [isDirectory ? childOf(source, '*') : source],
    isSet ? SPECTRUM_KINDS : undefined,
  );
  const natives = matches.filter(({ kind }) => kind !== 'foreign');
  const sources = natives.length > 0 ? natives : matches.filter(({ name }) => !isSet || name !== out);
  if (sources.length === 0) throw new UserError(`Nothing but ${out} matches ${source}`);
  const items: [string, Item][] = [];
  await eachOf(context, sources, async ({ name }) => {
    const { items: held, picks } = await database.open(name);
    const { file, partition } = database.selectionIn(name);
    held.forEach((item, index) => {
      const pick = picks[index];
      const isHistogram = typeof pick === 'string' && database.rootAt(file) !== undefined;
      const parts = isHistogram
        ? [pick]
        : [withoutFormat(posix.basename(file)), typeof pick === 'number' ? pick : undefined];
      items.push([[...parts, partition].filter((part) => part !== undefined).join('_'), item]);
    });
  });
  return items;
}

function nativeIfBare(out: string): string {
  if (!hasExtension(out)) return NATIVE;
  const known = listed(
    OUTPUTS.map(({ extension, keyword }) => (/spe/i.test(extension) ? `${extension} (${keyword})` : extension)),
    'or',
  );
  throw new UserError(`The extension of ${out} names no format that can be written: use ${known}, or give format=`);
}

function checkForeignName(database: Database, out: string): void {
  if (database.liveName(out) !== undefined)
    throw new UserError(`${out} is live, so it cannot be in a foreign format: give a name outside live/`);
  if (out.endsWith('/') || database.kindAt(out) === 'directory')
    throw new UserError(`${out} is a directory: name a file`);
  if (kindOfName(out))
    throw new UserError(`${out} has the extension of an item: give it an extension that suits the format`);
  checkNewName(out);
}
