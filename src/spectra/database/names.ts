import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import { subjectOfNote } from '../../common/in-use.js';
import { isPartial } from '../../common/partial-file.js';
import { printable } from '../../common/words.js';
import { hasExtension } from '../extensions.js';
import { EXTENSIONS, type Kind, KIND_NAMES, kindOfName, withoutExtension } from '../item-types.js';

export const LIVE = 'live';
const HOME = '~';
export const UNDO_FOLDER = '.egam-undo';
/** Holds the sorts that are on a cluster. They name code to run, so no command may reach into it. */
export const SLURM_FOLDER = '.egam-slurm';

export const LOCK_FILE = '.egam-lock';

/** Whether a file's own name is one that egam keeps for its housekeeping. No command lists or touches those. */
export const isReserved = (base: string): boolean =>
  base.startsWith('.') &&
  (base === UNDO_FOLDER ||
    base === SLURM_FOLDER ||
    base === LOCK_FILE ||
    isPartial(base) ||
    subjectOfNote(base) !== undefined);

/** A name taken apart: `file#pick[partition]`. */
export interface Selection {
  file: string;
  /** Which of a file's spectra, from 1; or a name within a ROOT file; or what each column of a text table is. */
  pick?: number | string;
  partition?: string;
}

export function selectionIn(name: string): Selection {
  const [, rest = name, partition] = /^([^[]*(?:\[[^/]*\/[^[]*)*)\[([^[\]]*)\]$/.exec(name) ?? [];
  const inRoot = /(?<=\.root)#(.*)$/i.exec(rest);
  if (inRoot) return { file: rest.slice(0, inRoot.index), pick: inRoot[1], partition };
  const pick = /#(\d+)$/.exec(rest);
  return { file: rest.slice(0, pick?.index), pick: pick ? Number(pick[1]) : undefined, partition };
}

export function spell({ file, pick, partition }: Selection): string {
  return `${file}${pick === undefined ? '' : `#${pick}`}${partition === undefined ? '' : `[${partition}]`}`;
}

/** As the end of a new item's name: `dir/ge1` gives `dir-ge1`. */
export function pickInName(pick: Selection['pick']): string | undefined {
  const plain = String(pick ?? '')
    .replace(/[^\p{L}\d_+]+/gu, '-')
    .replace(/^-|-$/g, '');
  return plain || undefined;
}

/** `live` and `live/...` mean the live directory wherever one is. A real one of that name is `./live`. */
export function namesLive(name: string): boolean {
  return name === LIVE || name.startsWith(`${LIVE}/`);
}

/** `~` and `~/...` mean the home directory. A real file of that name is `./~`. */
export function namesHome(name: string): boolean {
  return name === HOME || name.startsWith(`${HOME}/`);
}

export function childOf(directory: string, name: string): string {
  if (directory === '') return name === LIVE || namesHome(name) ? `./${name}` : name;
  return directory.endsWith('/') ? directory + name : `${directory}/${name}`;
}

/** Everything up to and including the last slash. */
export function folderOf(name: string): string {
  return name.slice(0, name.lastIndexOf('/') + 1);
}

/** The shorter name that also finds a file: without its extension, whatever that is. To name things, use `withoutFormat`. */
export function stemOf(name: string): string {
  return kindOfName(name) ? withoutExtension(name) : name.replace(/(?<=[^/])\.[^./]+(\.gz)?$/i, '');
}

export const STANDARD_OUTPUT = '-';

export function checkNewName(name: string): void {
  if (withoutExtension(name) === STANDARD_OUTPUT)
    throw new UserError(
      '"-" means standard output, where this result cannot go: save it under a name, and then type CONVERT name - format=csv',
    );
  const base = posix.basename(name);
  if (withoutExtension(base) === '' || name === HOME || /^\.\.?$/.test(base))
    throw new UserError(`"${name}" is not a name for an item`);
  if (/[[\]*?{}]/.test(base) || printable(base) !== base) {
    throw new UserError(`A new name cannot hold [ ] * ? { } or control characters, as "${printable(base)}" does`);
  }
}

/** The file that holds an item of this kind and name. */
export function fileFor(name: string, kind: Kind): string {
  if (name.endsWith('/')) throw new UserError(`${name} is a directory: give a name in it`);
  const announced = kindOfName(name);
  if (announced === undefined || announced === kind) return announced ? name : name + EXTENSIONS[kind];
  throw new UserError(`${name} would be a ${KIND_NAMES[announced]}, and this is a ${KIND_NAMES[kind]}`);
}

/** `ge` gives `ge1`, and `run09` gives `run10`. */
export function incremented(stem: string, leastDigits = 1): string {
  const digits = /\d{1,15}$/.exec(stem)?.[0] ?? '';
  const next = String(Number(digits) + 1).padStart(digits.length || leastDigits, '0');
  return stem.slice(0, stem.length - digits.length) + next;
}

/** Where UNDO puts something whose own name holds newer work. */
export function restoredName(name: string, isTaken: (name: string) => boolean): string {
  const extension = hasExtension(name) ? name.slice(stemOf(name).length) : '';
  let stem = `${name.slice(0, name.length - extension.length)}-restored`;
  while (isTaken(stem + extension)) stem = incremented(stem);
  return stem + extension;
}
