import { isPrivileged, standingOf } from '../../access/caller.js';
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
import { checkSize } from '../../spectra/spectrum.js';
import { eachInTurn, inTurns, mapInTurns, type Work } from '../../spectra/turns.js';
import { single } from '../../syntax/numbers.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, required, rest, text } from '../../syntax/params.js';
import { itemPattern, newItemName, newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import {
  askForName,
  changeItems,
  eachOf,
  generatedName,
  saveItem,
  some,
  withFreeNames,
} from '../../workspace/database/saving.js';
import { followRenaming } from '../../workspace/fits/stored.js';
import { logChange } from '../../workspace/log/changes.js';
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
    name: optional(newItemName()),
    size: optional(size),
    title: option(text('text')),
  },
  confirm: ({ type, name }, context) =>
    askForName(context, name, () => nameAfter(databaseOf(context), type.toLowerCase())),
  async run({ type, name, size, title = null }, context) {
    if (size && type !== 'SPECTRUM') throw new UserError('Only a spectrum is made with a size');
    if (size) await context.claimMemory?.(Int32Array.BYTES_PER_ELEMENT * checkSize(size, 'The spectrum'));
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
  generated = false,
  after?: () => void,
): Promise<Outcome> {
  const names = plan.map(({ to }) => to);
  const where = sources.length === 1 && plan[0]?.isDirectory ? names.slice(0, 1) : names;
  return changeItems(context, {
    done: `${verb} ${sources.length > 2 ? counted(sources.length, 'item') : some(sources.map(exactName))} to ${some(where)}`,
    fields: { names },
    targets: plan.filter(({ isDirectory }) => !isDirectory).map(({ to }) => to),
    generated: generated ? names : [],
    work: (database, options) => eachOf(context, plan, ({ run }) => run(database, options)),
    after: () => Promise.resolve(after?.()),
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
    const sources = outermost(await matchAll(database, [names]));
    if (to !== undefined)
      return carryOut(context, 'Copied', sources, await planTransfers(database, 'copy', sources, to));
    return withFreeNames(async () => {
      const [plan, reserved]: [Transfer[], Set<string>] = [[], new Set()];
      for await (const source of eachInTurn(sources, context)) {
        const name = generatedName(context, source.name, reserved);
        for (const transfer of await planTransfers(database, 'copy', [source], name)) plan.push(transfer);
      }
      return carryOut(context, 'Copied', sources, plan, true);
    });
  },
});

export const rename = defineCommand({
  ...ON_ITEMS,
  spelling: 'RENAME',
  summary: 'Rename an item or a directory, or move items into a directory',
  params: { names: required(itemPattern()), to: required(newName('target')) },
  async run({ names, to }, context) {
    const database = databaseOf(context);
    const sources = outermost(await matchAll(database, [names]));
    const plan = await planTransfers(database, 'rename', sources, to);
    return carryOut(context, 'Renamed', sources, plan, false, () => followRenaming(context, plan));
  },
});

function* inside(database: Database, entries: readonly Entry[]): Work<string> {
  let count = 0;
  for (const { name, kind } of entries) if (kind === 'directory') count += (yield* database.walk(name, true)).length;
  return count === 0 ? '' : `, with ${count} inside`;
}

export const remove = defineCommand({
  ...ON_ITEMS,
  spelling: 'DELETE',
  summary: 'Delete items, or directories with all that they hold',
  params: { patterns: rest(itemPattern()), undo: option(keyword('ON', 'OFF')) },
  async run({ patterns, undo }, context) {
    const database = databaseOf(context);
    const entries = outermost(await matchAll(database, patterns));
    const names = await mapInTurns(entries, (entry) => database.findWhole(exactName(entry)));
    await mapInTurns(names, (name) => database.liveName(name) ?? database.checkChange(name));
    const what = some(names) + (await inTurns(inside(database, entries), context));
    if (undo === 'OFF') return deleteForGood(context, names, `Delete ${what} for good? UNDO cannot bring that back.`);
    return changeItems(context, {
      done: `Deleted ${some(names)}`,
      fields: { names },
      deleted: names,
      question: `Delete ${what}?`,
      work: (inner) => eachOf(context, names, (name) => inner.delete(name)),
      ifDiskFull: () =>
        deleteForGood(context, names, `The disk is full, so UNDO cannot keep ${what}. Delete for good?`),
    });
  },
});

/** It always asks, as CONFIRM OFF is chosen in the trust that UNDO works. */
function deleteForGood(context: Context, names: readonly string[], question: string): Outcome {
  if (!isPrivileged(context.caller)) {
    throw new UserError(`${standingOf(context.caller)}, and so cannot delete for good, even if the disk is full`);
  }
  const run = async (): Promise<Outcome> => {
    await databaseOf(context).deleteForGood(names);
    const done = `Deleted ${some(names)} for good`;
    logChange(context, 'delete', done, names);
    return message(done, { names });
  };
  return { ...message(''), followUp: { question, run } };
}
