import { orUndefined, UserError } from '../../common/errors.js';
import { childOf, LIVE } from '../../spectra/database/names.js';
import { describing } from '../../spectra/describe.js';
import { KINDS } from '../../spectra/item-types.js';
import { inTurns } from '../../spectra/turns.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, required } from '../../syntax/params.js';
import { directoryName, itemPattern } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { fromEach, ON_ITEMS } from './editing.js';

const LISTED_TYPES = ['SPECTRUM', 'WINDOW', ...KINDS.map((kind) => kind.toUpperCase()), 'DIRECTORY', 'FOREIGN'];

async function listing(context: Context, names: string, type = ''): Promise<Outcome> {
  const database = databaseOf(context);
  const { directory } = database;
  const entries = await inTurns(database.list(names), context);
  if (context.engine && names === '' && directory === '.') {
    entries.unshift({ name: LIVE, kind: 'directory', title: 'Spectra in memory', dims: null, problem: null });
  }
  return {
    view: 'list',
    result: { directory, entries: entries.filter(({ kind }) => kind.toUpperCase().startsWith(type)) },
  };
}

export const list = defineCommand({
  spelling: 'LIst',
  menus: ['SPECTRA'],
  summary: 'List items with their types, sizes and titles',
  params: { names: optional(itemPattern()), type: option({ ...keyword(...LISTED_TYPES), label: 'type' }) },
  run: ({ names = '', type }, context) => listing(context, names, type),
});

export const info = defineCommand({
  spelling: 'INFo',
  menus: ['SPECTRA'],
  summary: 'Describe an item or a file: format, size, counts, times and calibration',
  params: { file: required(itemPattern('file')) },
  async run({ file }, context) {
    if (orUndefined(() => databaseOf(context).find(file).kind) === 'directory') return listing(context, file);
    const formats = new Set<string>();
    const all = await fromEach(context, file, function* (item, name, format) {
      formats.add(format);
      return { name, ...(yield* describing(item)) };
    });
    const spectra = all.filter((facts) => facts.type === 'spectrum');
    const others = all.filter((facts) => facts.type !== 'spectrum');
    return { view: 'info', result: { file, format: [...formats].join(', '), spectra, others } };
  },
});

export const cd = defineCommand({
  ...ON_ITEMS,
  spelling: 'CD',
  summary: 'Go to another directory, or say which is the current one',
  params: { name: optional(directoryName('directory')) },
  run({ name }, context) {
    const settings = context.workspace.database;
    if (name !== undefined) {
      const database = databaseOf(context);
      if (database.find(childOf(name, '')).kind !== 'directory') throw new UserError(`${name} is not a directory`);
      settings.directory = database.fullName(name);
    }
    const { directory } = settings;
    return message(directory === '.' ? 'In the starting directory' : `In ${directory}`, { directory });
  },
});
