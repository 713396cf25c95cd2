import { posix } from 'node:path';
import { at } from '../../common/collections.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { type Kind, KIND_NAMES, kindOf, SPECTRUM_KINDS } from '../item-types.js';
import type { Spectrum } from '../items.js';
import { finish, inTurns, mapInTurns } from '../turns.js';
import type { Database, Entry } from './index.js';
import { childOf, folderOf } from './names.js';
import { isPattern, matcherFor } from './patterns.js';

/** All that some patterns match, each once. A pattern that matches nothing is a mistake. */
export async function matchAll(
  database: Database,
  patterns: readonly string[],
  kinds?: readonly Kind[],
): Promise<Entry[]> {
  const entries = new Map<string, Entry>();
  for (const pattern of patterns) {
    const matches = await inTurns(database.match(pattern, kinds));
    if (matches.length === 0) throw new UserError(`Nothing ${kinds ? 'suitable ' : ''}matches ${pattern}`);
    await mapInTurns(matches, (entry) => entries.set(database.fullName(entry.name), entry));
  }
  return [...entries.values()];
}

/** For a command that works on one thing. */
export async function onlyMatch(database: Database, pattern: string, kinds?: readonly Kind[]): Promise<string> {
  const names = (await matchAll(database, [pattern], kinds)).map(({ name }) => name);
  if (names.length === 1) return at(names, 0);
  throw new UserError(
    `This command takes one name, and ${pattern} matches ${names.length}, such as ${at(names, 0)} and ${at(names, 1)}`,
  );
}

/** A file by its exact name, or the files other than items that a pattern matches. `R1_?` does not add `R1_0.bak` to `R1_0`. */
export async function matchFiles(database: Database, pattern: string): Promise<string[]> {
  if (!isPattern(pattern) || orUndefined(() => database.kindAt(pattern))) return [pattern];
  const names = (await matchAll(database, [pattern], [])).map(({ name }) => name);
  const matches = matcherFor(posix.basename(pattern));
  const whole = names.filter((name) => matches(posix.basename(name)));
  return whole.length > 0 ? whole : names;
}

/** Only a slash tells a directory from an item of the same name. */
export function exactName({ name, kind }: Entry): string {
  return kind === 'directory' ? childOf(name, '') : name;
}

/** Leaves out what goes anyway with a directory that is among them. */
export function outermost(entries: readonly Entry[]): Entry[] {
  const directories = new Set(entries.filter(({ kind }) => kind === 'directory').map(exactName));
  const isInside = (name: string): boolean => {
    const folder = folderOf(name.replace(/\/+$/, ''));
    return folder !== '' && (directories.has(folder) || isInside(folder));
  };
  return entries.filter(({ name }) => !isInside(name));
}

/** The items that a change applies to. A pattern passes over foreign files, unless it matches nothing else. */
export async function changeable(database: Database, pattern: string, kinds: readonly Kind[]): Promise<string[]> {
  const matches = await matchAll(database, [pattern], kinds);
  const items = matches.filter(({ kind }) => kind !== 'foreign');
  return mapInTurns(items.length > 0 ? items : matches, ({ name }) => database.findChangeable(name, kinds));
}

/** The other spectra that can take a calibration from `source`. A directory stands for all of them beneath it. */
export async function spectraLike(
  database: Database,
  sourceName: string,
  source: Spectrum,
  what: 'calibration' | 'efficiency',
  targets: readonly string[],
): Promise<string[]> {
  if (!source.axes.some((axis) => axis[what])) throw new UserError(`${sourceName} has no ${what} to copy`);
  const kind = kindOf(source);
  const alike = ({ name, kind: other }: Entry): boolean =>
    other === kind && (kind !== 'spectrumNd' || finish(database.list(name))[0]?.dims?.length === source.axes.length);
  const others = new Map<string, string>();
  const add = (name: string): unknown => others.set(database.fullName(name), name);
  for (const target of targets) {
    if (!isPattern(target) && database.kindAt(target) !== 'directory') {
      // A matrix that is named may take from a plain spectrum.
      const same = orUndefined(() => database.findChangeable(target, [kind]));
      add(same ?? database.findChangeable(target, kind === 'spectrum1d' ? SPECTRUM_KINDS : [kind]));
      continue;
    }
    for (const match of await matchAll(database, [isPattern(target) ? target : childOf(target, '')])) {
      const entries = match.kind === 'directory' ? await inTurns(database.walk(match.name)) : [match];
      await mapInTurns(entries, (entry) => alike(entry) && add(entry.name));
    }
  }
  others.delete(database.fullName(database.find(sourceName, [kind]).name));
  if (others.size === 0) throw new UserError(`There is no other ${KIND_NAMES[kind]} in ${targets.join(' ')}`);
  return [...others.values()];
}
