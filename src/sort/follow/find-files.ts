// The files that a spy's path stands for.
import { basename, dirname, join, parse, sep } from 'node:path';
import { orUndefined } from '../../common/errors.js';
import { existsSync, readdirSync, readEntriesSync, statSync } from '../../common/file-system.js';
import { isPattern, matcherFor } from '../../spectra/database/patterns.js';

/** Enough for a CoMPASS project, whose files are in DAQ/run/RAW. */
const MAX_DEPTH = 3;
/** What acquisition programs write beside their data, again and again. */
const NOT_DATA = /^\.|\.(txt\d?|csv|xml|json|toml|ini|log|info|root|n42|spe|chn|spc|png|pdf)$/i;

const isFolder = (path: string): boolean => orUndefined(() => statSync(path).isDirectory()) ?? false;

export const namesOneFile = (path: string): boolean => (existsSync(path) ? !isFolder(path) : !isPattern(path));

/** The folder from which the files are named in messages. */
export function baseOf(path: string): string {
  if (isFolder(path)) return path;
  return isPattern(dirname(path)) ? baseOf(dirname(path)) : dirname(path);
}

export function findFiles(path: string): string[] {
  if (namesOneFile(path)) return [path, ...laterParts(path)];
  return matchesOf(path).flatMap((match) => (isFolder(match) ? filesIn(match, MAX_DEPTH) : match));
}

const namesIn = (folder: string): string[] => orUndefined(() => readdirSync(folder)) ?? [];

/** CoMPASS goes on from `name.BIN` in `name_1.BIN`. */
function laterParts(path: string): string[] {
  const { dir, name, ext } = parse(path);
  const isPart = (other: string): boolean => other.startsWith(name) && /^_\d+\.BIN$/.test(other.slice(name.length));
  return ext === '.BIN' ? namesIn(dir).flatMap((other) => (isPart(other) ? join(dir, other) : [])) : [];
}

function matchesOf(path: string): string[] {
  if (existsSync(path)) return [path];
  if (!isPattern(path)) return [];
  const matches = matcherFor(basename(path));
  return matchesOf(dirname(path)).flatMap((folder) =>
    namesIn(folder).flatMap((name) => (!name.startsWith('.') && matches(name) ? join(folder, name) : [])),
  );
}

function filesIn(folder: string, depth: number): string[] {
  return (orUndefined(() => readEntriesSync(folder)) ?? []).flatMap(([name, type]) => {
    const path = join(folder, name);
    if (NOT_DATA.test(name)) return [];
    if (type.isFile() || !isFolder(path)) return path;
    return depth > 0 ? filesIn(path, depth - 1) : [];
  });
}

/** CoMPASS can save the same hits in each of these folders of a run. The fullest is first. */
const COPIES = ['RAW', 'UNFILTERED', 'FILTERED'];

/** Takes one copy of each CoMPASS run, and keeps to it. */
export class OneCopy {
  readonly #chosen = new Map<string, string>();

  of(paths: readonly string[]): string[] {
    const placed = paths.map((path) => {
      const folders = dirname(path).split(sep);
      return { path, copy: folders.pop() ?? '', run: folders.join(sep) };
    });
    const filled = new Set(placed.map(({ run, copy }) => `${run}${sep}${copy}`));
    return placed.flatMap(({ path, run, copy }) => {
      if (!COPIES.includes(copy)) return path;
      const chosen = [this.#chosen.get(run), ...COPIES].find((each) => filled.has(`${run}${sep}${each ?? ''}`));
      this.#chosen.set(run, chosen ?? copy);
      return chosen === copy ? path : [];
    });
  }
}
