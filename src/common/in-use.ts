// A file that a process keeps open, such as a run that is being recorded, has a hidden note beside it. Every egam on
// the machine then leaves the file alone, whether or not it talks to that process.
import { basename, dirname, join } from 'node:path';
import { orUndefined } from './errors.js';
import { existsSync, readFileSync, rmSync, writeFileSync } from './file-system.js';
import { hasEnded, OWN_MARK } from './process-mark.js';

const NOTE = /^\.(.+)\.egam-in-use$/s;

/** SQLite's side files go with their database. */
const noteFor = (path: string): string =>
  join(dirname(path), `.${basename(path).replace(/(?<=\.db)-(wal|shm|journal)$/, '')}.egam-in-use`);

/** The name of the file that a note is about, if this is the name of a note. */
export const subjectOfNote = (name: string): string | undefined => NOTE.exec(name)?.[1];

/** `why` follows the file's name in a message. A note that cannot be written must not stop the work. */
export function markInUse(path: string, why: string): void {
  endUse(path);
  orUndefined(() => writeFileSync(noteFor(path), `${OWN_MARK}\n${why}\n`, { flag: 'wx' }));
}

export function endUse(path: string): void {
  orUndefined(() => rmSync(noteFor(path), { force: true }));
}

export function whyInUse(path: string): string | undefined {
  const [mark = '', why] = orUndefined(() => readFileSync(noteFor(path), 'utf8'))?.split('\n') ?? [];
  return why && hasEnded(mark) !== true ? why : undefined;
}

/** Whether a file has a note, even that of a process which has been killed. */
export const wasInUse = (path: string): boolean => existsSync(noteFor(path));
