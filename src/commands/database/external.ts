import { orUndefined } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { childOf } from '../../spectra/database/names.js';
import { matchFiles } from '../../spectra/database/sets.js';
import { TEXT_EXTENSIONS } from '../../spectra/extensions.js';
import { EXTENSIONS, withoutExtension } from '../../spectra/item-types.js';
import { filtering, inTurns } from '../../spectra/turns.js';
import { optional, required } from '../../syntax/params.js';
import { checkNewFolders } from '../../workspace/database/format-names.js';
import { itemPattern, newFileName, newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { changeItems, eachOf, some } from '../../workspace/database/saving.js';
import { orStandardOutput, writeOut } from '../../workspace/database/standard-output.js';
import { type Command, defineCommand } from '../core/command.js';

/** An item's extension is left to `exportItems`, which says more. */
const EXPORTED = [
  ...['ext', ...TEXT_EXTENSIONS, 'tar'].flatMap((each) => [each, `${each}.gz`]),
  'gz',
  'tgz',
  ...Object.values(EXTENSIONS).map((each) => each.slice(1)),
];

const exportCommand = defineCommand({
  spelling: 'EXPORT',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Write an item as portable text, or many as a tar file',
  params: {
    source: required(itemPattern('names')),
    file: required(orStandardOutput(newFileName('file', 'portable text or a tar file', EXPORTED))),
  },
  async run({ source, file }, context) {
    const { exportItems } = await import('../../spectra/external/export.js');
    const { bytes, names, leftOut } = await exportItems(databaseOf(context), source, file, context);
    const database = databaseOf(context);
    const hasFits = (name: string): boolean => {
      const found = orUndefined(
        () => database.selectionIn(database.find(withoutExtension(name), ['spectrum1d']).name).file,
      );
      const fits = found && orUndefined(() => database.fitsOf(found));
      return Object.keys(fits ?? {}).length > 0;
    };
    const fitted = await inTurns(filtering(names, hasFits), context);
    if (fitted.length > 0)
      context.notices?.add(
        `The kept fits of ${some(fitted)} are not exported. FITS with out=x.csv writes their table.`,
      );
    const omitted = leftOut.length > 2 ? counted(leftOut.length, 'other file') : some(leftOut);
    return writeOut(context, {
      file,
      content: bytes,
      done: `Exported ${some(names) || 'no items'} to ${file}${omitted && `, leaving out ${omitted}`}`,
      fields: { file, names, left_out: leftOut },
    });
  },
});

const importCommand = defineCommand({
  spelling: 'IMPORT',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Store the items of an exported text or tar file',
  params: { file: required(itemPattern('file', [])), into: optional(newName('directory')) },
  async run({ file, into = '' }, context) {
    const { planImport } = await import('../../spectra/external/import.js');
    const plans: Awaited<ReturnType<typeof planImport>>[] = [];
    if (into !== '') checkNewFolders(databaseOf(context), childOf(into, ''));
    await eachOf(context, await matchFiles(databaseOf(context), file), async (name) =>
      plans.push(await planImport(databaseOf(context), name, into, context)),
    );
    const directories = [...new Set(plans.flatMap((plan) => plan.directories))];
    const items = plans.flatMap((plan) => plan.items);
    const names = items.map(({ name }) => name);
    return changeItems(context, {
      done: `Imported ${some(names) || counted(directories.length, 'directory', 'directories')}`,
      fields: { names, directories },
      targets: names,
      async work(database, options) {
        await eachOf(context, directories, (name) => database.makeDirectory(name));
        await eachOf(context, items, async ({ name, read }) => database.write(name, await read(), options));
      },
    });
  },
});

export const externalCommands: readonly Command[] = [exportCommand, importCommand];
