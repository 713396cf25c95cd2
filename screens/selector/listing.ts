import { posix } from 'node:path';
import { orUndefined } from '../../src/common/errors.js';
import { statSync } from '../../src/common/file-system.js';
import type { Database, Entry, Listed } from '../../src/spectra/database/index.js';
import { stemOf } from '../../src/spectra/database/names.js';
import { isPattern, matcherFor } from '../../src/spectra/database/patterns.js';
import type { Kind } from '../../src/spectra/item-types.js';
import { finish } from '../../src/spectra/turns.js';
import { sizeText } from '../database/facts.js';

export interface Row extends Entry {
  /** As the list shows it: the last part of its name, and a slash for a directory. */
  label: string;
  /** Of a directory: its full name. */
  place?: string;
  details?: Details;
  /** What it has turned out to hold, once it has been read. */
  holds?: Kind[];
}

export interface Details {
  size: string;
  title: string;
  /** Channels or points of an item, or bytes of a foreign file: what it would cost to read. */
  bulk: number;
}

export const UP = '../';

/** A foreign file is known by its contents, so only a name that rules it out can be judged without reading it. */
const NEVER_DATA =
  /\.(md|html?|pdf|e?ps|svg|png|jpe?g|gif|toml|ya?ml|[cm]?[jt]s|py|sh|src|log|cal|zip|tar|tgz|db|sqlite.*|sock|lock|keys)$/i;
const ALWAYS_MATRIX = /\.(mat|m4b|spn|sec)(\.gz)?$/i;
const NEVER_MATRIX = /\.(spe|chn|cnf|mca|n42|iec|txt3|phd|xml|json)(\.gz)?$/i;
const FOREIGN_KINDS: readonly Kind[] = ['spectrum1d', 'spectrum2d', 'spectrumNd', 'graph', 'map'];

/** Whether an operation on these kinds could take it. With no kinds, it takes anything. */
export function maySuit({ name, kind, holds }: Row, kinds: readonly Kind[] | undefined): boolean {
  if (kind === 'directory') return false;
  if (!kinds || kind !== 'foreign') return kinds?.some((each) => each === kind) ?? true;
  if (holds) return holds.length > 0 && holds.every((each) => kinds.includes(each));
  if (ALWAYS_MATRIX.test(name)) return kinds.includes('spectrum2d');
  if (NEVER_MATRIX.test(name)) return kinds.includes('spectrum1d');
  return !NEVER_DATA.test(name) && kinds.some((each) => FOREIGN_KINDS.includes(each));
}

/** What a directory holds, with its directories first. No file is opened, but a ROOT file that has been entered. */
export function rowsIn(database: Database, directory: string, entersRoot: boolean): Row[] {
  const inside = directory.includes('#') ? finish(database.inside(directory)) : undefined;
  const rows =
    inside?.map((entry) => rowInRoot(database, entry)) ??
    finish(database.entries(directory)).map((entry): Row => {
      const [label, place] = [posix.basename(entry.name), database.fullName(entry.name)];
      if (entry.kind === 'directory') return { ...entry, label: `${label}/`, place };
      const isEntered = entersRoot && /\.root$/i.test(label);
      return isEntered ? { ...entry, kind: 'directory', label: `${label}#`, place: `${place}#` } : { ...entry, label };
    });
  return [...rows.filter(({ place }) => place !== undefined), ...rows.filter(({ place }) => place === undefined)];
}

/** A place in a ROOT file is `x.root#/dir`, so that the one above it is found as in any path. */
function rowInRoot(database: Database, { name, kind, title, class: className = '' }: Listed): Row {
  const { file, pick = '' } = database.selectionIn(name);
  const label = posix.basename(String(pick));
  if (kind === 'directory') return { name, kind, label: `${label}/`, place: `${database.fullName(file)}#/${pick}` };
  const details = { size: className, title: title ?? '', bulk: 0 };
  return { name, kind: 'foreign', label, holds: kind === 'foreign' ? [] : [kind], details };
}

/** Plain text may be anywhere in a name. A pattern must match all of it, with or without the extension. */
export function filterFor(typed: string): (row: Row) => boolean {
  const wanted = typed.toLowerCase();
  const matches = isPattern(wanted) ? orUndefined(() => matcherFor(wanted)) : undefined;
  if (!matches) return ({ label }) => label.toLowerCase().includes(wanted);
  return ({ label }) => matches(label.toLowerCase()) || matches(stemOf(label.toLowerCase()));
}

function bytesText(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_500 ? `${Math.round(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function itemDetails(type: string, dims: readonly number[], title: string | null): Details {
  return {
    size: sizeText(type, dims).replaceAll(' x ', 'x'),
    title: title ?? '',
    bulk: dims.reduce((a, b) => a * b, 1),
  };
}

/** Reads an item's header, once, when its row first comes into view. */
export function detailsOf(database: Database, row: Row): Details {
  const { name, kind } = row;
  const read = (): Details => {
    if (kind === 'directory') return { size: '', title: '', bulk: 0 };
    if (kind === 'foreign') {
      const { size } = statSync(database.resolve(name));
      return { size: bytesText(size), title: '', bulk: size };
    }
    const [listed] = finish(database.list(name));
    return listed?.dims
      ? itemDetails(kind, listed.dims, listed.title)
      : { size: '', title: `! ${listed?.problem ?? ''}`, bulk: 0 };
  };
  return (row.details ??= orUndefined(read) ?? { size: '', title: '! cannot be read', bulk: 0 });
}
