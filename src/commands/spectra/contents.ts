// The commands that change what boxes hold.
import { at, wrapIndex } from '../../common/collections.js';
import { describeError, UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { describing } from '../../spectra/describe.js';
import { type Kind, kindOf } from '../../spectra/item-types.js';
import { inTurns } from '../../spectra/turns.js';
import { orWord } from '../../syntax/numbers.js';
import { option, optional, required, rest, selectable, type Value, wholeNumber } from '../../syntax/params.js';
import { MAX_PERIOD_S } from '../../workspace/boxes/arrangement.js';
import type { Box } from '../../workspace/boxes/box.js';
import { datasetsOf } from '../../workspace/boxes/boxes.js';
import { changeAll, changeBoxes, currentBox, isGlobal, showBoxes, targetsOf } from '../../workspace/boxes/changes.js';
import type { Dataset } from '../../workspace/boxes/dataset.js';
import { boxFor, SHOWN_KINDS } from '../../workspace/boxes/kinds.js';
import { LineBox, MAX_OVERLAPPED } from '../../workspace/boxes/line/line-box.js';
import { fromAnywhere, loadDataset, loadMatching, showDatasets } from '../../workspace/boxes/loading.js';
import { checkMemoryFor } from '../../workspace/boxes/memory.js';
import { isLive, takeSnapshot } from '../../workspace/boxes/refreshing.js';
import { itemName, itemPattern, tableColumns, withColumns } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { isSchemeNote } from '../../workspace/schemes/dataset.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineTableCommand } from '../csv/table-command.js';
import { defineBoxCommand, ON_A_BOX, TARGET } from './box-command.js';
import { catchUp } from './following.js';

/** A name or pattern, for which Tab and the selector offer only the kinds that suit just now. */
function suitable(
  make: typeof itemName,
  label: string,
  kindsOf: (context: Context) => readonly Kind[],
): Value<string, Context> {
  const complete: Value<string, Context>['complete'] = (typed, context) =>
    make(label, kindsOf(context)).complete?.(typed, context) ?? [];
  return selectable({ ...make(label), complete }, kindsOf);
}

export const open = defineCommand({
  spelling: 'OPen',
  menus: ['SPECTRA'],
  summary: 'Show spectra, matrices, graphs, maps or level schemes, each in a box',
  opensFiles: true,
  params: { patterns: rest(suitable(itemPattern, 'file', () => SHOWN_KINDS)), columns: tableColumns },
  async run({ patterns, columns }, context) {
    const names = patterns.map((pattern) => withColumns(context, pattern, columns));
    const checkCount = (count: number): void => context.workspace.boxes.checkRoomFor(count);
    const datasets = await loadMatching(context, names, SHOWN_KINDS, checkCount);
    for (const each of datasets) await boxFor(each).prepare?.();
    return showDatasets(context, datasets);
  },
});

export const overlap = defineBoxCommand({
  ...ON_A_BOX,
  spelling: 'OVerlap',
  summary: 'Draw more spectra, graphs or a window in the same box',
  opensFiles: true,
  params: {
    patterns: rest(suitable(itemPattern, 'names', ({ workspace }) => workspace.boxes.current?.overlappable ?? [])),
    box: TARGET.box,
  },
  async run({ patterns, box: chosen }, context) {
    const kinds = [...new Set(targetsOf(context, { box: chosen }).flatMap(({ overlappable }) => overlappable))];
    const datasets = await loadMatching(context, patterns, kinds, (count) => {
      if (count > MAX_OVERLAPPED)
        throw new UserError(`A box can hold at most ${MAX_OVERLAPPED} datasets, and this would make ${count}`);
    });
    checkMemoryFor(context, datasets);
    return changeBoxes(
      context,
      { box: chosen },
      'OVERLAP',
      (box) => datasets.forEach((dataset) => box.overlap(dataset)),
      (box) => datasets.every(({ item }) => box.overlappable.includes(kindOf(item))),
    );
  },
});

/** One of a box's datasets by its name or its letter in the legend. */
const member: Value<string, Context> = {
  label: 'name',
  parse: (typed) => typed,
  complete: (_, { workspace }) => workspace.boxes.current?.datasets.map(({ name }) => name) ?? [],
};

function memberOf(box: Box, typed: string): Dataset {
  const lettered = /^[a-z]$/i.test(typed) ? box.datasets[parseInt(typed, 36) - 10] : undefined;
  const found = [...box.datasets, box.window].find(({ name }) => name === typed) ?? lettered;
  if (found) return found;
  throw new UserError(
    `There is no ${typed} in this box, which holds ${listed(
      box.datasets.map(({ name }) => name),
      'and',
    )}`,
  );
}

export const drop = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'DROP',
  summary: 'Take an overlapped dataset or the window out of a box',
  params: { which: optional(orWord(member, 'WINDOW')), ...TARGET },
  run: ({ which, ...target }, context) =>
    changeBoxes(context, target, 'DROP', (box) => {
      const last = at(box.datasets, box.datasets.length - 1);
      box.unoverlap(which === 'WINDOW' ? box.window : which === undefined ? last : memberOf(box, which));
    }),
});

export const dataset = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'DATASET',
  summary: 'Choose which of the overlapped datasets is current',
  unavailable: (context) =>
    ON_A_BOX.unavailable(context) ??
    (currentBox(context).datasets.length > 1 ? undefined : 'Nothing is overlapped in this box'),
  keys: [{ key: "'", args: 'NEXT', hint: "' dataset" }],
  params: { which: required(orWord(member, 'NEXT')), ...TARGET },
  run: ({ which, ...target }, context) =>
    changeBoxes(context, target, 'DATASET', (box) => {
      if (!(box instanceof LineBox)) throw new UserError('Nothing is overlapped in this box');
      const next = wrapIndex(box.own.active, 1, box.datasets.length);
      const index = which === 'NEXT' ? next : box.datasets.indexOf(memberOf(box, which));
      if (index < 0) throw new UserError(`${which} is a window`);
      box.choose(index);
    }),
});

export const newData = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'NEWDATA',
  summary: 'Replace all that the box shows with another dataset',
  params: { name: required(suitable(itemName, 'name', () => SHOWN_KINDS)) },
  async run({ name }, context) {
    const loaded = await loadDataset(context, name, SHOWN_KINDS);
    checkMemoryFor(context, [loaded]);
    await boxFor(loaded).prepare?.();
    return changeAll(context, `NEWDATA ${loaded.name}`, () => {
      const [old, box] = [currentBox(context), boxFor(loaded)];
      // Looking through a series of runs, one wants the same peak and gates each time.
      const extentOf = (each: Box): string =>
        JSON.stringify([each.dimensions, each.ruler('x').whole, each.dimensions === 2 && each.ruler('y').whole]);
      if (extentOf(old) === extentOf(box)) {
        box.change({ ...old.view, markers: old.view.markers.filter(({ type }) => type !== 'peak') });
        box.window = old.window;
      }
      context.workspace.boxes.replace(old, box);
    });
  },
});

export const about = defineTableCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'ABOUT',
  summary: 'Describe the current dataset, as the box holds it',
  params: {},
  async run(_, context) {
    const { name, item, source } = currentBox(context).current;
    if (isSchemeNote(item) && 'name' in source)
      return (await import('../schemes/files.js')).info(fromAnywhere(context, source.name), context);
    const facts = { name, ...(await inTurns(describing(item), context)) };
    const format = source.type === 'derived' ? source.recipe.name : source.type;
    const [spectra, others] = facts.type === 'spectrum' ? [[facts], []] : [[], [facts]];
    return { view: 'info', result: { file: 'name' in source ? source.name : name, format, spectra, others } };
  },
});

/** A stored item is read again only if its file has changed. */
async function reread(context: Context, held: Dataset): Promise<void> {
  const { source } = held;
  if (source.type !== 'stored' || !held.isAsRead) {
    takeSnapshot(context, held);
    return;
  }
  try {
    const name = fromAnywhere(context, source.name);
    const database = databaseOf(context);
    if (database.stamp(database.selectionIn(name).file) === source.stamp) return;
    const fresh = await loadDataset(context, name, [kindOf(held.item)]);
    checkMemoryFor(context, [fresh]);
    held.setAsRead(fresh.item);
    if (fresh.source.type === 'stored') held.source = { ...source, stamp: fresh.source.stamp };
  } catch (error) {
    held.trouble = describeError(error);
  }
}

export const refresh = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'REFRESH',
  summary: 'Bring live or changed data up to date now, or set how often',
  keys: [{ key: '&', args: 'ALL', hint: '& refresh', when: ({ workspace }) => workspace.boxes.all.some(isLive) }],
  params: { ...TARGET, every: option(orWord(wholeNumber('seconds', 1, MAX_PERIOD_S), 'NEVER', 'GLOBAL')) },
  async run({ every, ...target }, context) {
    if (every === undefined) {
      const held = [...new Set(targetsOf(context, target).flatMap(datasetsOf))];
      for (const each of held) await reread(context, each);
      await catchUp(context);
      const failed = held.find(({ trouble }) => trouble !== null);
      if (failed) throw new UserError(`${failed.name} is not up to date: ${failed.trouble ?? ''}`);
      return showBoxes(context);
    }
    const refreshS = every === 'NEVER' ? 0 : every === 'GLOBAL' ? null : every;
    if (!isGlobal(target) || refreshS === null)
      return changeBoxes(context, target, 'REFRESH', (box) => box.change({ refreshS }));
    return changeAll(context, 'REFRESH ALL', () => context.workspace.boxes.change({ refreshS }));
  },
});
