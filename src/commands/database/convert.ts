import { posix } from 'node:path';
import { promisify } from 'node:util';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { type Database, NATIVE_FORMAT } from '../../spectra/database/index.js';
import { checkNewName } from '../../spectra/database/names.js';
import { outputForName, OUTPUTS } from '../../spectra/formats/list.js';
import { kindOfName, withoutExtension } from '../../spectra/item-types.js';
import { inTurns } from '../../spectra/turns.js';
import { keyword, option, required, type Value } from '../../syntax/params.js';
import { itemName, newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { changeItems, saveItems } from '../../workspace/database/saving.js';
import { defineCommand } from '../core/command.js';

const NATIVE = 'EGAM';
const formatKeyword = keyword(...OUTPUTS.map((each) => each.keyword), NATIVE);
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
  params: { source: required(itemName()), out: required(newName('file')), format: option(formatName) },
  async run({ source, out, format: asked }, context) {
    const database = databaseOf(context);
    const chosen = asked ?? formatOfName(out) ?? nativeIfBare(out);
    const foreign = OUTPUTS.find((each) => each.keyword === chosen);
    if (foreign) checkForeignName(database, out);
    const { name, items } = await database.open(source);
    if (!foreign) {
      const nameOf = (index: number): string => (items.length > 1 ? `${withoutExtension(out)}-${index + 1}` : out);
      const all = items.map((item, index) => ({ item, name: nameOf(index) }));
      return saveItems(context, all, 'Wrote', { format: NATIVE_FORMAT, lost: [] });
    }
    const { encodingForeign } = await import('../../spectra/formats/write/index.js');
    const { format, content, lost } = await inTurns(
      encodingForeign(items, await foreign.writer(), name),
      context,
      `Converting ${name}`,
    );
    const stored = /\.gz$/i.test(out) ? await promisify((await import('node:zlib')).gzip)(content) : content;
    return changeItems(context, {
      done: `Wrote ${out} as ${format}${lost.length > 0 ? `, which could not hold the ${listed(lost, 'or')}` : ''}`,
      fields: { names: [out], format, lost },
      targets: [out],
      work: (inner, options) => inner.writeFile(out, stored, options),
    });
  },
});

function nativeIfBare(out: string): string {
  if (posix.extname(out) === '') return NATIVE;
  const known = listed(
    OUTPUTS.map(({ extension, keyword }) => (/spe/i.test(extension) ? `${extension} (${keyword})` : extension)),
    'or',
  );
  throw new UserError(`The extension of ${out} names no format that can be written: use ${known}, or give format=`);
}

function checkForeignName(database: Database, out: string): void {
  if (database.liveName(out) !== undefined) throw new UserError(`${out} is live, so it can only be an item`);
  if (out.endsWith('/') || database.kindAt(out) === 'directory')
    throw new UserError(`${out} is a directory: name a file`);
  if (kindOfName(out)) throw new UserError(`${out} has the extension of an item: give another for that format`);
  checkNewName(out);
}
