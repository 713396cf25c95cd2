import { orUndefined, UserError } from '../../common/errors.js';
import type { Database, Listed } from '../../spectra/database/index.js';
import { listedKey } from '../../spectra/database/inside-root.js';
import { childOf, LIVE } from '../../spectra/database/names.js';
import { isPattern } from '../../spectra/database/patterns.js';
import { describing } from '../../spectra/describe.js';
import { isSchemeName } from '../../spectra/extensions.js';
import { root } from '../../spectra/formats/root/format.js';
import { keysPicked } from '../../spectra/formats/root/keys.js';
import { KINDS } from '../../spectra/item-types.js';
import { inTurns, mapInTurns } from '../../spectra/turns.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, required } from '../../syntax/params.js';
import { directoryName, itemPattern, tableColumns, withColumns } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineTableCommand } from '../csv/table-command.js';
import { fromEach, ON_ITEMS } from './editing.js';
import { runFileFacts, withRunFacts } from './run-files.js';

const LISTED_TYPES = ['SPECTRUM', 'WINDOW', ...KINDS.map((kind) => kind.toUpperCase()), 'DIRECTORY', 'FOREIGN'];

async function listing(context: Context, names: string, type = ''): Promise<Outcome> {
  const database = databaseOf(context);
  const { directory } = database;
  const entries = await mapInTurns(
    await inTurns(database.list(names), context),
    (entry) => withRunFacts(context, entry),
    context,
  );
  if (context.engine && names === '' && directory === '.') {
    entries.unshift({ name: LIVE, kind: 'directory', title: 'Spectra in memory', dims: null, problem: null });
  }
  return {
    view: 'list',
    result: { directory, entries: entries.filter(({ kind }) => kind.toUpperCase().startsWith(type)) },
  };
}

export const list = defineTableCommand({
  spelling: 'LIst',
  menus: ['SPECTRA'],
  summary: 'List items with their types, sizes and titles',
  params: { names: optional(itemPattern()), type: option({ ...keyword(...LISTED_TYPES), label: 'type' }) },
  run: ({ names = '', type }, context) => listing(context, names, type),
});

export const info = defineTableCommand({
  spelling: 'INFo',
  menus: ['SPECTRA'],
  summary: 'Describe an item or a file: format, size, counts, times and calibration',
  params: { file: required(itemPattern('file')), columns: tableColumns },
  async run({ file, columns: named }, context) {
    const database = databaseOf(context);
    const found = orUndefined(() => database.find(file));
    if (found?.kind === 'directory') return listing(context, file);
    if (isSchemeName(found?.name ?? file) && !isPattern(file))
      return (await import('../schemes/files.js')).info(found?.name ?? file, context);
    const runFile = found?.kind === 'foreign' ? runFileFacts(context, found.name) : undefined;
    if (runFile)
      return {
        view: 'info',
        result: { file, format: 'EBYEDATA run file', spectra: [], others: [], run_file: runFile },
      };
    const keys = found && keysOf(database, found.name);
    const formats = new Set(keys ? [root.name] : []);
    const layouts: (string[] | undefined)[] = [];
    const all =
      keys?.every(({ kind }) => kind === 'foreign') === true
        ? []
        : await fromEach(context, withColumns(context, file, named), function* (item, name, { format, columns }) {
            formats.add(format);
            layouts.push(columns);
            return { name, ...(yield* describing(item)) };
          });
    const spectra = all.filter((facts) => facts.type === 'spectrum');
    const others = all.filter((facts) => facts.type !== 'spectrum');
    const [columns] = new Set(layouts).size === 1 ? layouts : [];
    const unread = keys?.flatMap(({ name, kind, title, class: className = '' }) =>
      kind === 'foreign' ? { name, class: className, title: title ?? '' } : [],
    );
    const result = { file, format: [...formats].join(', '), spectra, others };
    return { view: 'info', result: { ...result, ...(columns && { columns }), ...(unread && { unread }) } };
  },
});

/** All that a name means within a ROOT file, if it is one and the name is no pattern. */
function keysOf(database: Database, name: string): Listed[] | undefined {
  const { file, pick } = database.selectionIn(name);
  const opened = isPattern(name) ? undefined : database.rootAt(file);
  return opened && keysPicked(opened, pick?.toString()).map((key) => listedKey(file, key));
}

export const cd = defineCommand({
  ...ON_ITEMS,
  spelling: 'CD',
  summary: 'Go to another directory, or say which is the current one',
  params: { name: optional(directoryName('directory')) },
  run({ name }, context) {
    const settings = context.workspace.database;
    if (name !== undefined) {
      const database = databaseOf(context);
      if (database.rootAt(database.selectionIn(name).file)) {
        throw new UserError(`${name} is in a file, where CD cannot go: LIST ${name} shows what it holds`);
      }
      if (database.find(childOf(name, '')).kind !== 'directory') throw new UserError(`${name} is not a directory`);
      settings.directory = database.fullName(name);
    }
    const { directory } = settings;
    return message(directory === '.' ? 'In the starting directory' : `In ${directory}`, { directory });
  },
});
