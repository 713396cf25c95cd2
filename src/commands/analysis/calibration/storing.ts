// Where a new calibration goes: into its item, into a copy, or only into the box that shows a foreign file.
import { posix } from 'node:path';
import type { Stored } from '../../../analysis/results/result-table.js';
import { orUndefined } from '../../../common/errors.js';
import { childOf } from '../../../spectra/database/names.js';
import { asSpectrum, withAxis } from '../../../spectra/edits.js';
import { SPECTRUM_KINDS } from '../../../spectra/item-types.js';
import type { Axis, Spectrum } from '../../../spectra/items.js';
import { orWord } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { option } from '../../../syntax/params.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { Dataset } from '../../../workspace/boxes/dataset.js';
import { LineBox } from '../../../workspace/boxes/line/line-box.js';
import { fromAnywhere } from '../../../workspace/boxes/loading.js';
import { takeSnapshot } from '../../../workspace/boxes/refreshing.js';
import { type AxisEdit, reshapeRecipe } from '../../../workspace/boxes/reshape-recipe.js';
import type { Subject } from '../../../workspace/boxes/subject.js';
import { newItemName } from '../../../workspace/database/names.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { changeItems, eachOf, saveItems, some } from '../../../workspace/database/saving.js';
import type { Context } from '../../core/context.js';
import { fileStemOf } from '../reshape/making.js';
import { type GainFile, writeAlone } from './gain-file.js';

export const out = option({ ...orWord(newItemName(), 'NONE'), complete: newItemName().complete });

export interface Change {
  /** As results show it. */
  label: string;
  /** As the database knows it. Null for what exists only in a box. */
  name: string | null;
  spectrum: Spectrum;
  axis: number;
  edit: AxisEdit;
  box?: Subject['box'];
}

export interface Storing {
  changes: readonly Change[];
  /** The name of a copy, the directory for several, or NONE to store nothing. */
  out: string | undefined;
  several: boolean;
  /** The sorter's table, which is written whatever becomes of the items. */
  gains?: GainFile | undefined;
  finish: (stored: Stored) => Outcome;
}

/** A dataset's full name, as briefly as the current directory allows. */
export function fromHere(context: Context, fullName: string): string {
  const [database, base] = [databaseOf(context), posix.basename(fullName)];
  return database.fullName(base) === fullName ? base : fromAnywhere(context, fullName);
}

export function changeOf(
  context: Context,
  typed: string | undefined,
  { name, dataset, box }: Subject,
  axis: number,
  edit: AxisEdit,
): Change {
  const { source } = dataset;
  const isTyped = typed !== undefined && !typed.startsWith('#');
  const stored = 'name' in source ? (isTyped ? typed : fromHere(context, source.name)) : null;
  return { label: name, name: stored, spectrum: asSpectrum(dataset.item), axis, edit, box };
}

export function after(outcome: Outcome, next: (names: string[], said: string) => Outcome): Outcome {
  const { followUp } = outcome;
  if (followUp) return { ...outcome, followUp: { ...followUp, run: async () => after(await followUp.run(), next) } };
  const { names, message } = outcome.result as Stored;
  return next(names, message);
}

/** All that is written is one step for UNDO. */
export async function store(context: Context, storing: Storing): Promise<Outcome> {
  const { changes, out: target, several, gains } = storing;
  const finish = (stored: Stored): Outcome => storing.finish({ ...stored, ...(gains && { gains: gains.written }) });
  if (target === 'NONE') {
    if (gains) await writeAlone(context, gains);
    return finish({ names: [], message: gains ? 'No spectrum was changed' : 'Nothing was stored' });
  }
  if (target !== undefined) {
    const savings = changes.map(({ label, spectrum, axis, edit }) => ({
      item: withAxis(spectrum, axis, edit),
      name: several || target.endsWith('/') ? childOf(target, fileStemOf(label)) : target,
    }));
    return after(await saveItems(context, savings, 'Saved', {}, gains), (names, message) => finish({ names, message }));
  }
  const database = databaseOf(context);
  const writes = changes.flatMap((change) => {
    const { name } = change;
    const exact = name === null ? undefined : orUndefined(() => database.findChangeable(name, SPECTRUM_KINDS));
    return exact === undefined ? [] : [{ ...change, name: exact }];
  });
  const [first] = changes;
  if (!first || writes.length === 0) {
    if (gains) await writeAlone(context, gains);
    return finish({ names: [], message: await onlyShown(context, first, several) });
  }

  const what = 'efficiency' in first.edit ? 'efficiency' : 'calibration';
  const names = writes.map(({ name }) => name);
  const replaced = writes.filter(({ spectrum, axis }) => spectrum.axes[axis]?.[what]).map(({ name }) => name);
  const outcome = await changeItems(context, {
    done: `Stored the ${what} of ${some(names)}`,
    fields: { names },
    beside: gains,
    question: names.length > 1 && replaced.length > 0 ? `Replace the ${what} of ${some(replaced)}?` : undefined,
    work: (inner) =>
      eachOf(context, writes, ({ name, axis, edit }) =>
        inner.update(name, (item) => withAxis(asSpectrum(item), axis, edit)),
      ),
  });
  return after(outcome, (_, message) => {
    updateBoxes(context, writes);
    return finish({ names, message });
  });
}

/** Boxes show the change at once, and the same UNDO takes it out of them. */
export function updateBoxes(
  context: Context,
  writes: readonly (Pick<Change, 'spectrum' | 'axis'> & { name: string; edit: Partial<Axis> })[],
): void {
  const database = databaseOf(context);
  const byName = new Map(writes.map((write) => [fromAnywhere(context, database.fullName(write.name)), write]));
  const undoings = context.workspace.boxes.datasets.flatMap((dataset) => {
    const { source, item } = dataset;
    const write = 'name' in source && byName.get(fromAnywhere(context, source.name));
    if (!write) return [];
    if (source.type === 'live') takeSnapshot(context, dataset);
    else dataset.setAsRead(withAxis(asSpectrum(item), write.axis, write.edit));
    const stamp = database.stamp(database.selectionIn(write.name).file);
    if (source.type === 'stored' && item === write.spectrum) dataset.source = { ...source, stamp };
    const { calibration, efficiency, widths, continuum } = asSpectrum(item).axes[write.axis] ?? {};
    return () => {
      dataset.setAsRead(withAxis(asSpectrum(dataset.item), write.axis, { calibration, efficiency, widths, continuum }));
      dataset.source = source;
    };
  });
  if (undoings.length === 0) return;
  database.alsoOnUndo(() => {
    for (const undo of undoings) undo();
    return [];
  });
}

async function onlyShown(context: Context, change: Change | undefined, several: boolean): Promise<string> {
  const { box } = change ?? {};
  if (!change || !(box instanceof LineBox)) {
    return `Not stored, as a foreign file cannot be changed: give out=${several ? 'directory to save copies' : 'name to save a copy'}`;
  }
  const { label: name, axis, edit } = change;
  const settings = { type: 'calibrated', name, axis, edit } as const;
  const shown = await Dataset.derived(name, { recipe: reshapeRecipe, inputs: [box.current], settings }, context);
  changeAll(context, `Calibrated ${name}`, () => {
    box.datasets = box.datasets.with(box.own.active, shown);
  });
  return 'Only the box has this calibration: give out=name to save a copy';
}
