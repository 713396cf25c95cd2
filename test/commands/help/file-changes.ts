// Holds the files that a command has changed against those that the database has checked, and noted for UNDO.
import { lstatSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { isReserved } from '../../../src/spectra/database/names.js';
import { FileChanger } from '../../../src/spectra/database/file-changer.js';
import { Trash } from '../../../src/spectra/database/trash.js';

const checks = vi.spyOn(FileChanger.prototype, 'checkChange');
const removals = vi.spyOn(FileChanger.prototype, 'checkRemoval');
const appends = vi.spyOn(FileChanger.prototype, 'append');
const notes = vi.spyOn(Trash.prototype, 'note');
/** These are no steps of UNDO, and neither is an addition to a journal. */
const WITHOUT_UNDO = /^(TAPE|NEWFILE|GO|UNDO|TRUST)\b| undo=OFF/;

function filesIn(directory: string) {
  const paths = readdirSync(directory, { recursive: true })
    .filter((name) => !name.split('/').some(isReserved))
    .map((name) => join(realpathSync(directory), name));
  const versions = paths.flatMap((path) => {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? [[path, `${stats.ino} ${stats.size} ${stats.mtimeMs}`]] : [];
  });
  return new Map(versions);
}

/** Call what it returns once the line has run. That gives a complaint for each change that went round the database. */
export function watchFiles(directory: string, line: string) {
  const before = filesIn(directory);
  for (const spy of [checks, removals, appends, notes]) spy.mockClear();
  return () => {
    const after = filesIn(directory);
    const changed = [...new Set([...before.keys(), ...after.keys()])].filter((path) => before.get(path) !== after.get(path));
    const checked = [...checks.mock.results, ...removals.mock.settledResults].map(({ value }) => value);
    const noted = notes.mock.calls.flatMap(([, { path, from }]) => [path, from]);
    const isAmong = (places, path) => places.some((place) => `${path}/`.startsWith(`${place}/`));
    const isAppended = (path) => appends.mock.calls.some(([file]) => path.endsWith(file));
    // A recording grows by itself, and goes on in the directory that was checked when it began.
    const isRun = (path) => /_\d+$/.test(path) && after.has(path) && (before.has(path) || line === 'NEWFILE');
    return changed.flatMap((path) => {
      if (isRun(path) || line.startsWith('UNDO')) return [];
      if (!isAmong(checked, path)) return `${line}: ${path} was changed without a check`;
      return isAmong(noted, path) || isAppended(path) || WITHOUT_UNDO.test(line) ? [] : `${line}: UNDO does not know of ${path}`;
    });
  };
}
