// Carries out PICKFIT, DROPFIT and KEEPFITS.
import { type FitRecord, placeOf } from '../../../analysis/kept-fits/record.js';
import { at, wrapIndex } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { message, type Outcome } from '../../../syntax/outcome.js';
import type { Box } from '../../../workspace/boxes/box.js';
import { changeAll, currentBox } from '../../../workspace/boxes/changes.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { some } from '../../../workspace/database/saving.js';
import { choose, chosenIn, putAway } from '../../../workspace/fits/choosing.js';
import { bringIntoView } from '../../../workspace/fits/display.js';
import type { FitList } from '../../../workspace/fits/fit-list.js';
import { changedLists, fitsOf, standingOf } from '../../../workspace/fits/lists.js';
import { checkedList, storeFits, whyNotStorable } from '../../../workspace/fits/stored.js';
import type { Context } from '../../core/context.js';

/** The current box's list, which has at least one fit. */
export function listInBox(context: Context): { box: Box; list: FitList } {
  const box = currentBox(context);
  const list = checkedList(context, fitsOf(box.current));
  if (list.all.length === 0) throw new UserError(`${box.name} has no fits: make one with FIT`);
  return { box, list };
}

/** With no number, the one that the box has in hand. */
export function numberedFit(box: Box, { all }: FitList, number: number | undefined): FitRecord {
  const record = number === undefined ? all.find(({ id }) => id === chosenIn(box)?.id) : all[number - 1];
  if (record) return record;
  if (number === undefined)
    throw new UserError('No fit of the list is chosen: give its number, or go to it with { or }');
  throw new UserError(`There is no fit ${number}, as ${box.name} has ${counted(all.length, 'fit')}`);
}

/** With no fit in hand, it starts from the marker, or else from the edge of the view. */
function neighbour(box: Box, list: FitList, way: 1 | -1): FitRecord {
  const [{ all }, chosen, shown] = [list, chosenIn(box), box.shown('x')];
  const number = chosen ? list.numberOf(chosen) : 0;
  if (number > 0) return at(all, wrapIndex(number - 1, way, all.length));
  const from = box.toOwn(box.view.marker?.x ?? (way > 0 ? shown.low : shown.high));
  const inTurn = way > 0 ? all : all.toReversed();
  return inTurn.find((record) => way * (placeOf(record) - from) >= 0) ?? at(inTurn, 0);
}

export function runPickFit(context: Context, which: number | 'NEXT' | 'PREVIOUS'): Outcome {
  const { box, list } = listInBox(context);
  const record =
    typeof which === 'number' ? numberedFit(box, list, which) : neighbour(box, list, which === 'NEXT' ? 1 : -1);
  return changeAll(context, 'PICKFIT', () => {
    const { regions, backgroundRegions = [] } = record.options;
    bringIntoView(box, [...regions, ...backgroundRegions]);
    choose(box, record);
    context.workspace.fits.latest = box.fit.curves.length > 0 ? box.fit.kept : undefined;
    return `${standingOf(list, record, box.name)} The key | refits it, and Del drops it.`;
  });
}

export function runDropFit(context: Context, which: number | 'ALL' | undefined): Outcome {
  const { box, list } = listInBox(context);
  const dropped = which === 'ALL' ? list.all : [numberedFit(box, list, which)];
  const what = which === 'ALL' ? counted(dropped.length, 'fit') : `fit ${list.numberOf(at(dropped, 0))}`;
  return changeAll(context, `Dropped ${what} of ${box.name}`, () => {
    list.remove(dropped);
    if (dropped.some(({ id }) => id === chosenIn(box)?.id)) putAway(box);
    const onDisk = dropped.some((record) => list.isStored(record)) ? ' Type KEEPFITS to store the change.' : '';
    return `Dropped ${what}, which leaves ${list.all.length}.${onDisk}`;
  });
}

async function listsToKeep(context: Context, which: string | undefined): Promise<ReturnType<typeof changedLists>> {
  if (which !== 'ALL') {
    const { dataset, name } = await spectrumOf(context, which);
    return [{ list: checkedList(context, fitsOf(dataset)), label: name }].filter(({ list }) => list.hasChanges);
  }
  const all = changedLists(context.workspace.boxes);
  const storable = all.filter(({ list, label }) => !whyNotStorable(list, label));
  if (storable.length === 0) return all;
  for (const { list, label } of all) {
    const reason = whyNotStorable(list, label);
    if (reason) context.notices?.add(`${reason}.`);
  }
  return storable;
}

export async function runKeepFits(context: Context, which: string | undefined): Promise<Outcome> {
  const lists = await listsToKeep(context, which);
  const names = lists.map(({ label }) => label);
  if (lists.length === 0) return message('There are no changes to fits that need storing', { names });
  const done = `Stored ${counted(lists.flatMap(({ list }) => list.all).length, 'fit')} with ${some(names)}`;
  await storeFits(context, lists, done);
  return message(done, { names });
}
