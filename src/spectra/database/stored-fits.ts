// Where a spectrum's kept fits lie: in an item's own file, or in a hidden file beside a foreign one.
// They belong to the file and not to the item in memory, so nothing that is made from a spectrum inherits them.
import { posix } from 'node:path';
import { causeOf, UserError } from '../../common/errors.js';
import { readVersioned, record, where } from '../native/shape.js';
import { folderOf, type Selection, spell } from './names.js';

const FORMAT = 'egam-fits';
const VERSION = 1;

/** A list for each spectrum of a file, by what follows the file's name: nothing, `#2` or `[left]`. */
export type StoredFits = Readonly<Record<string, readonly unknown[]>>;

export const partIn = (selection: Selection): string => spell({ ...selection, file: '' });

export const fitsFileBeside = (file: string): string => `${folderOf(file)}.${posix.basename(file)}.${FORMAT}`;

/** What is written, or undefined if there is nothing to write. */
export function withVersion(fits: StoredFits): object | undefined {
  const lists = Object.entries(fits).filter(([, list]) => list.length > 0);
  return lists.length > 0 ? { format: FORMAT, version: VERSION, lists: Object.fromEntries(lists) } : undefined;
}

const LISTS = record({
  lists: where((lists) => typeof lists === 'object' && lists !== null && Object.values(lists).every(Array.isArray)),
});

export function storedFitsIn(json: string, name: string): StoredFits {
  try {
    return (readVersioned(json, FORMAT, VERSION, 'a list of fits', LISTS) as { lists: StoredFits }).lists;
  } catch (error) {
    throw new UserError(`Cannot read the fits in ${name}: ${causeOf(error)}`);
  }
}
