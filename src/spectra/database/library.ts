import { homedir, userInfo } from 'node:os';
import { resolve } from 'node:path';
import { orUndefined, UserError } from '../../common/errors.js';
import { type Binning, withCopied } from '../copy-calibration.js';
import { asSpectrum } from '../edits.js';
import { type Kind, kindOf, SPECTRUM_KINDS } from '../item-types.js';
import type { Item, Spectrum } from '../items.js';
import { finish } from '../turns.js';
import { Database, type Entry, type Listed, type WriteOptions } from './index.js';
import { exactName, matchAll, outermost, spectraLike } from './sets.js';
import { nameAfter, planTransfers } from './transfer.js';

/** The database as the library offers it. docs/library.md describes each operation. */
export interface SpectrumDatabase {
  list(name?: string): Listed[];
  match(pattern: string, kinds?: readonly Kind[]): Entry[];
  read(name: string): Promise<Item>;
  readSpectrum(name: string): Promise<Spectrum>;
  readAll(name: string): Promise<{ format: string; items: Item[] }>;
  write(name: string, item: Item, options?: WriteOptions): Promise<string>;
  update(name: string, change: (item: Item) => Item): Promise<string>;
  nameAfter(name: string, leastDigits?: number): string;
  makeDirectory(name: string): Promise<void>;
  copy(pattern: string, target: string, options?: WriteOptions): Promise<string[]>;
  rename(pattern: string, target: string, options?: WriteOptions): Promise<string[]>;
  delete(pattern: string): Promise<string[]>;
  copyCalibration(source: string, targets: string, channels?: Binning): Promise<string[]>;
  copyEfficiency(source: string, targets: string, channels?: Binning): Promise<string[]>;
  undo(): { label: string; remarks: string[] };
}

export function openDatabase(directory = '.'): SpectrumDatabase {
  const root = resolve(directory);
  const within = (name: string): string => {
    if (name.includes('\0')) throw new UserError('A file name cannot hold a NUL');
    return resolve(root, name);
  };
  const database = new Database({ resolve: within, home: homedir() }, undefined, {
    user: orUndefined(() => userInfo().username),
  });
  const readSpectrum = async (name: string): Promise<Spectrum> => asSpectrum(await database.read(name, SPECTRUM_KINDS));
  const each = <T>(
    label: string,
    all: readonly T[],
    work: (inner: Database, one: T) => Promise<unknown>,
  ): Promise<void> =>
    database.together(label, async (inner) => {
      for (const one of all) await work(inner, one);
    });
  const transfer =
    (act: 'copy' | 'rename'): SpectrumDatabase['copy'] =>
    async (pattern, target, options = {}) => {
      const plan = await planTransfers(database, act, await matchAll(database, [pattern]), target);
      await each(`${act} ${pattern}`, plan, (inner, { run }) => run(inner, options));
      return plan.map(({ to }) => to);
    };
  const copying =
    (what: 'calibration' | 'efficiency') =>
    async (name: string, targets: string, channels?: Binning): Promise<string[]> => {
      const source = await readSpectrum(name);
      const names = await spectraLike(database, name, source, what, [targets]);
      const change = (item: Item): Item => withCopied(what, source, asSpectrum(item), channels);
      await each(`copy the ${what} of ${name}`, names, (inner, one) => inner.update(one, change, [kindOf(source)]));
      return names;
    };
  return {
    list: (name) => finish(database.list(name)),
    match: (pattern, kinds) => finish(database.match(pattern, kinds)),
    read: (name) => database.read(name),
    readSpectrum,
    readAll: (name) => database.open(name).then(({ format, items }) => ({ format, items })),
    write: (name, item, options) => database.write(name, item, options),
    update: (name, change) => database.update(name, change),
    nameAfter: (name, leastDigits) => nameAfter(database, name, leastDigits),
    makeDirectory: (name) => database.makeDirectory(name),
    copy: transfer('copy'),
    rename: transfer('rename'),
    async delete(pattern) {
      const names = outermost(await matchAll(database, [pattern])).map(exactName);
      await each(`delete ${pattern}`, names, (inner, name) => inner.delete(name));
      return names;
    },
    copyCalibration: copying('calibration'),
    copyEfficiency: copying('efficiency'),
    undo: () => database.undo(),
  };
}
