import { UserError } from '../../common/errors.js';
import { type Kind, KIND_NAMES, kindOf } from '../item-types.js';
import type { Spectrum } from '../items.js';
import type { Database, Entry } from './index.js';
import { childOf, folderOf } from './names.js';
import { isPattern } from './patterns.js';

/** All that some patterns match, each once. A pattern that matches nothing is a mistake. */
export function matchAll(database: Database, patterns: readonly string[], kinds?: readonly Kind[]): Entry[] {
  const entries = patterns.flatMap((pattern) => {
    const matches = database.match(pattern, kinds);
    if (matches.length === 0) throw new UserError(`Nothing ${kinds ? 'suitable ' : ''}matches ${pattern}`);
    return matches;
  });
  return [...new Map(entries.map((entry) => [database.fullName(entry.name), entry])).values()];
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
export function changeable(database: Database, pattern: string, kinds: readonly Kind[]): string[] {
  const matches = matchAll(database, [pattern], kinds);
  const items = matches.filter(({ kind }) => kind !== 'foreign');
  return (items.length > 0 ? items : matches).map(({ name }) => database.findChangeable(name, kinds));
}

/** The other spectra that can take a calibration from `source`. A directory stands for all of them beneath it. */
export function spectraLike(
  database: Database,
  sourceName: string,
  source: Spectrum,
  what: 'calibration' | 'efficiency',
  targets: readonly string[],
): string[] {
  if (!source.axes.some((axis) => axis[what])) throw new UserError(`${sourceName} has no ${what} to copy`);
  const kind = kindOf(source);
  const alike = ({ name, kind: other }: Entry): boolean =>
    other === kind && (kind !== 'spectrumNd' || database.list(name)[0]?.dims?.length === source.axes.length);
  const names = targets.flatMap((target) => {
    if (!isPattern(target) && database.kindAt(target) !== 'directory') return [database.findChangeable(target, [kind])];
    return matchAll(database, [isPattern(target) ? target : childOf(target, '')])
      .flatMap((entry) => (entry.kind === 'directory' ? database.walk(entry.name) : [entry]))
      .filter(alike)
      .map(({ name }) => name);
  });
  const others = new Map(names.map((name) => [database.fullName(name), name]));
  others.delete(database.fullName(database.find(sourceName, [kind]).name));
  if (others.size === 0) throw new UserError(`There is no other ${KIND_NAMES[kind]} in ${targets.join(' ')}`);
  return [...others.values()];
}
