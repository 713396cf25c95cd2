// The copy of live/ that an engine keeps on disk. Each copy is a numbered folder in saved-live/, and counts only once its
// state.json is there, so a crash in the middle of a save leaves the one before.
import { join } from 'node:path';
import { checkRoom, type DiskReserve } from '../../common/disk-reserve.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { existsSync, mkdirSync, readdirSync, readFileSync } from '../../common/file-system.js';
import { writeWhole } from '../../common/write-file.js';
import type { Window } from '../../sort/program/program.js';
import type { SortStatistics } from '../../sort/statistics.js';
import { flushInBackground, onFile, removeInBackground } from '../../spectra/database/disk.js';
import { memoryOf } from '../../spectra/database/live.js';
import type { Item } from '../../spectra/items.js';
import { readNative } from '../../spectra/native/read.js';
import { writeNative } from '../../spectra/native/write.js';

export type NamedItems = (readonly [file: string, item: Item])[];

export interface SortState {
  /** The file that PROGRAM was given, or null for the program that the site file names. */
  path: string | null;
  /** Differs for programs that would count differently. */
  fingerprint: string;
  /** The gates that come from window records, by record. */
  records: Record<string, Window>;
  running: boolean;
  /** What the site file said then. A setting that has been edited since has the last word. */
  site: { program: string | null; start: boolean };
  statistics: SortStatistics;
  exposure: Exposure;
  /** The number of the latest run to have begun, or 0. */
  run: number;
}

/** When the spectra began to fill, and how long the sort has run since. */
export interface Exposure {
  measured: string | null;
  realTimeS: number;
}

export interface LiveCopy {
  savedAtMs: number;
  /** It was made as the engine stopped, so nothing came after it. */
  atStop: boolean;
  sort: SortState | null;
  sorted: NamedItems;
  /** What users have put in live/ themselves. */
  others: NamedItems;
}

const VERSION = 1;
const STATE = 'state.json';
const GROUPS = ['sorted', 'others'] as const;

/** Newest first. */
function foldersIn(home: string): number[] {
  const names = orUndefined(() => readdirSync(home)) ?? [];
  return names
    .filter((name) => /^\d{1,15}$/.test(name))
    .map(Number)
    .sort((a, b) => b - a);
}

/** The folder of the latest whole copy. */
export function latestCopy(home: string): string | undefined {
  return foldersIn(home)
    .map((number) => join(home, String(number)))
    .find((folder) => existsSync(join(folder, STATE)));
}

/** With no copy to write, it only removes the old ones. */
export async function writeCopy(
  home: string,
  copy: LiveCopy | undefined,
  reserve: DiskReserve | undefined,
): Promise<void> {
  const earlier = foldersIn(home);
  if (copy) {
    const folder = join(home, String((earlier[0] ?? 0) + 1));
    await onFile('save the live spectra', () => fill(folder, copy, reserve)).catch(async (error: unknown) => {
      await removeInBackground(folder).catch(() => undefined);
      throw error;
    });
  }
  // The oldest goes first, so that it never stands in for a later one.
  for (const number of earlier.reverse()) {
    await removeInBackground(join(home, String(number), STATE));
    await removeInBackground(join(home, String(number)));
  }
}

/** Makes the folder, and calls it `name` in a complaint. */
export async function writeItems(
  folder: string,
  items: NamedItems,
  reserve: DiskReserve | undefined,
  name: string,
): Promise<void> {
  mkdirSync(folder, { recursive: true });
  for (const [file, item] of items) {
    checkRoom(reserve, folder, memoryOf(item), name);
    await writeNative(join(folder, file), item, file);
  }
  await flushInBackground(folder);
}

async function fill(folder: string, copy: LiveCopy, reserve: DiskReserve | undefined): Promise<void> {
  for (const group of GROUPS)
    await writeItems(join(folder, group), copy[group], reserve, 'the copy of the live spectra');
  const { savedAtMs, atStop, sort } = copy;
  writeWhole(join(folder, STATE), JSON.stringify({ version: VERSION, savedAtMs, atStop, sort }));
  await flushInBackground(join(folder, '..'));
}

export async function readCopy(folder: string): Promise<LiveCopy> {
  const { version, ...state } = JSON.parse(readFileSync(join(folder, STATE), 'utf8')) as LiveCopy & { version: number };
  if (version !== VERSION) throw new UserError(`it has version ${version}, and this egam reads ${VERSION}`);
  const copy: LiveCopy = { ...state, sorted: [], others: [] };
  for (const group of GROUPS) {
    for (const file of readdirSync(join(folder, group))) {
      const item = await readNative(join(folder, group, file), file);
      if (!item) throw new UserError(`${file} is not an item`);
      copy[group].push([file, item]);
    }
  }
  return copy;
}
