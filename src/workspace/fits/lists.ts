// Which list of fits belongs to what a box shows, and which lists hold work that is saved nowhere.
import { posix } from 'node:path';
import type { FitRecord } from '../../analysis/kept-fits/record.js';
import { counted, listed } from '../../common/words.js';
import { stemOf } from '../../spectra/database/names.js';
import type { Boxes } from '../boxes/boxes.js';
import type { Dataset } from '../boxes/dataset.js';
import type { FitList } from './fit-list.js';
import { whyNotStorable } from './stored.js';

/** A calibration that only the box has leaves the counts as they are, so the fits are still those of the file. */
export function fitsOf(dataset: Dataset): FitList {
  const { source, settings } = dataset;
  const isCalibrated = source.type === 'derived' && (settings as { type?: unknown } | undefined)?.type === 'calibrated';
  return isCalibrated && source.inputs[0] ? fitsOf(source.inputs[0]) : dataset.fits;
}

/** For the message line. */
export function standingOf(list: FitList, record: FitRecord, label: string): string {
  const keeper = whyNotStorable(list, label) ? 'SAVELAYOUT' : 'KEEPFITS';
  const state = list.isStored(record) ? 'is stored' : `is not saved until ${keeper}`;
  return `Fit ${list.numberOf(record)} of ${list.all.length} ${state}.`;
}

export interface NamedList {
  list: FitList;
  label: string;
}

export function changedLists({ datasets, fitLists }: Boxes): NamedList[] {
  const labels = new Map(
    fitLists.flatMap((list) => (list.name === null ? [] : [[list, stemOf(posix.basename(list.name))] as const])),
  );
  for (const { fits, name } of datasets) labels.set(fits, name);
  return [...labels].filter(([list]) => list.hasChanges).map(([list, label]) => ({ list, label }));
}

/** Those whose changes are neither stored nor in a layout. */
export const unsavedLists = (boxes: Boxes): NamedList[] =>
  changedLists(boxes).filter(({ list }) => list.changes !== list.inLayout);

/** What QUIT has to say first, if anything. */
export function unsavedFitsWarning(boxes: Boxes): string | undefined {
  const lists = unsavedLists(boxes);
  if (lists.length === 0) return undefined;
  const count = lists.flatMap(({ list }) => list.changes.added).length;
  const names =
    lists.length > 2
      ? `${lists.length} spectra`
      : listed(
          lists.map(({ label }) => label),
          'and',
        );
  const what =
    count > 0
      ? `${counted(count, 'fit')} of ${names} ${count === 1 ? 'is' : 'are'}`
      : `The shortened list of fits of ${names} is`;
  const command = lists.some(({ list, label }) => whyNotStorable(list, label)) ? 'SAVELAYOUT' : 'KEEPFITS ALL';
  return `${what} not saved: ${command} would save ${count > 1 ? 'them' : 'it'}.`;
}
