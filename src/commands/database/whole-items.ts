import { quoteWord } from '../../common/command-words.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { Database, Entry } from '../../spectra/database/index.js';
import { checkNewName } from '../../spectra/database/names.js';
import { isPattern } from '../../spectra/database/patterns.js';
import { exactName, matchAll, outermost } from '../../spectra/database/sets.js';
import { nameAfter, planTransfers, type Transfer } from '../../spectra/database/transfer.js';
import { emptyItem } from '../../spectra/edits.js';
import type { Item } from '../../spectra/items.js';
import { single } from '../../syntax/numbers.js';
import type { Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, required, rest, text } from '../../syntax/params.js';
import { itemPattern, newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { askForName, changeItems, eachOf, generatedName, saveItem, some } from '../../workspace/database/saving.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { ON_ITEMS } from './editing.js';

const size = single('size', (typed) => {
  if (/^\d+(x\d+)*$/i.test(typed)) return typed.split(/x/i).map(Number);
  throw new UserError(`"${typed}" is not a size such as 8192 or 4096x4096`);
});

export const create = defineCommand({
  ...ON_ITEMS,
  spelling: 'CREATE',
  summary: 'Make a new, empty item',
  params: {
    type: required({ ...keyword('SPECTRUM', 'SCALER', 'GRAPH', 'MAP', 'NOTE', 'WINDOW1D', 'WINDOW2D'), label: 'type' }),
    name: optional(newName()),
    size: optional(size),
    title: option(text('text')),
  },
  confirm: ({ type, name }, context) =>
    askForName(context, name, () => nameAfter(databaseOf(context), type.toLowerCase())),
  run({ type, name, size, title = null }, context) {
    if (size && type !== 'SPECTRUM') throw new UserError('Only a spectrum is made with a size');
    return saveItem(
      context,
      { name, item: { ...emptyItem(type.toLowerCase() as Item['type'], size), title } },
      'Created',
    );
  },
});

export const mkdir = defineCommand({
  ...ON_ITEMS,
  spelling: 'MKDIR',
  summary: 'Make a directory, and any that are missing above it',
  params: { name: required(newName('directory')) },
  run({ name }, context) {
    if (databaseOf(context).kindAt(name)) throw new UserError(`${name} exists already`);
    checkNewName(name);
    return changeItems(context, {
      done: `Made ${name}`,
      fields: { names: [name] },
      work: (inner) => inner.makeDirectory(name),
    });
  },
});

function carryOut(
  context: Context,
  verb: string,
  sources: readonly Entry[],
  plan: readonly Transfer[],
): Promise<Outcome> {
  const names = plan.map(({ to }) => to);
  const where = sources.length === 1 && plan[0]?.isDirectory ? names.slice(0, 1) : names;
  return changeItems(context, {
    done: `${verb} ${sources.length > 2 ? counted(sources.length, 'item') : some(sources.map(exactName))} to ${some(where)}`,
    fields: { names },
    targets: plan.filter(({ isDirectory }) => !isDirectory).map(({ to }) => to),
    work: (database, options) => eachOf(context, plan, ({ run }) => run(database, options)),
  });
}

export const copy = defineCommand({
  ...ON_ITEMS,
  spelling: 'COPY',
  summary: 'Copy items or directories to a new name or into a directory',
  params: { names: required(itemPattern()), to: optional(itemPattern('target')) },
  confirm: ({ names, to }, context) =>
    askForName(context, to, () => (isPattern(names) ? 'copies/' : quoteWord(nameAfter(databaseOf(context), names)))),
  async run({ names, to }, context) {
    const database = databaseOf(context);
    const sources = outermost(matchAll(database, [names]));
    const plan = to === undefined ? [] : await planTransfers(database, 'copy', sources, to);
    const reserved = new Set<string>();
    for (const source of to === undefined ? sources : []) {
      plan.push(...(await planTransfers(database, 'copy', [source], generatedName(context, source.name, reserved))));
    }
    return carryOut(context, 'Copied', sources, plan);
  },
});

export const rename = defineCommand({
  ...ON_ITEMS,
  spelling: 'RENAME',
  summary: 'Give an item or a directory a new name, or move items into a directory',
  params: { names: required(itemPattern()), to: required(newName('target')) },
  async run({ names, to }, context) {
    const database = databaseOf(context);
    const sources = outermost(matchAll(database, [names]));
    return carryOut(context, 'Renamed', sources, await planTransfers(database, 'rename', sources, to));
  },
});

function inside(database: Database, entries: readonly Entry[]): string {
  const directories = entries.filter(({ kind }) => kind === 'directory');
  const count = directories.reduce((sum, { name }) => sum + database.walk(name, true).length, 0);
  return count === 0 ? '' : `, with ${count} inside`;
}

export const remove = defineCommand({
  ...ON_ITEMS,
  spelling: 'DELETE',
  summary: 'Delete items, or directories with all that they hold',
  params: { patterns: rest(itemPattern()) },
  run({ patterns }, context) {
    const database = databaseOf(context);
    const entries = outermost(matchAll(database, patterns));
    const names = entries.map((entry) => database.findWhole(exactName(entry)));
    return changeItems(context, {
      done: `Deleted ${some(names)}`,
      fields: { names },
      deleted: names,
      question: `Delete ${some(names)}${inside(database, entries)}?`,
      work: (inner) => eachOf(context, names, (name) => inner.delete(name)),
    });
  },
});
