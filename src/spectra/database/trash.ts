// What UNDO needs, on disk: .egam-undo/USER/ORDER/ holds a journal of one command's changes and the files it displaced.
import {
  appendFileSync,
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { attempt, orUndefined, UserError } from '../../common/errors.js';
import { jsonOrUndefined } from '../../common/text-file.js';
import { listOf, oneOf, orNull, record, tagged, text, whole } from '../native/shape.js';
import type { Files } from './catalogue.js';
import { bytesUnder, isTaken, move, stampOf } from './disk.js';
import { restoredName, UNDO_FOLDER } from './names.js';
import type { UndoStep } from './undo-steps.js';

/** `kept` numbers the file in the step's folder that holds what was there before. */
export type Change =
  | { act: 'put'; path: string; kept: number | null; stamp: string | null }
  | { act: 'remove'; path: string; kept: number }
  | { act: 'move'; path: string; from: string }
  | { act: 'mkdir'; path: string };

const VERSION = 1;
export const TRASH_LIMITS = { steps: 100, bytes: 2 ** 30, days: 30 };

const HEADING = record({ version: oneOf(VERSION), label: text });
const CHANGES = listOf(
  tagged('act', {
    put: record({ path: text, kept: orNull(whole), stamp: orNull(text) }),
    remove: record({ path: text, kept: whole }),
    move: record({ path: text, from: text }),
    mkdir: record({ path: text }),
  }),
);

/** Steps that this process is still making. */
const unfinished = new Set<number>();

/** The path of a name itself, where resolving it would give that of what it links to. */
export function unfollowed(files: Files, path: string): string {
  return join(files.resolve(dirname(path)), basename(path));
}

/** One user's undo steps in one directory. Paths are kept relative to it, so a copy of it undoes only its own files. */
export class Trash {
  private readonly home: string;

  constructor(
    private readonly files: Files,
    private readonly root: string,
    user: string,
  ) {
    this.home = join(root, UNDO_FOLDER, `user-${encodeURIComponent(user)}`);
  }

  pathOf(order: number, file: string | number = ''): string {
    return unfollowed(this.files, join(this.home, String(order), String(file)));
  }

  /** Newest first. */
  orders(): number[] {
    const names = orUndefined(() => readdirSync(this.files.resolve(this.home))) ?? [];
    return names
      .filter((name) => /^\d{1,16}$/.test(name))
      .map(Number)
      .sort((a, b) => b - a);
  }

  begin(order: number, label: string): void {
    // Those who share a directory each need a folder of their own in it, and none may look into another's.
    const shared = this.files.resolve(dirname(this.home));
    if (mkdirSync(shared, { recursive: true })) orUndefined(() => chmodSync(shared, statSync(this.root).mode));
    mkdirSync(this.files.resolve(this.home), { recursive: true, mode: 0o700 });
    mkdirSync(this.pathOf(order));
    writeFileSync(this.pathOf(order, 'journal'), `${JSON.stringify({ version: VERSION, label })}\n`, { flag: 'wx' });
    unfinished.add(order);
  }

  /** A change is noted before it is made, so that a crash loses nothing. */
  note(order: number, change: Change): void {
    const from = change.act === 'move' ? { from: relative(this.root, change.from) } : {};
    const line = JSON.stringify({ ...change, path: relative(this.root, change.path), ...from });
    appendFileSync(this.pathOf(order, 'journal'), `${line}\n`);
  }

  /** Ends a step, and forgets the oldest if there is now too much. The newest is kept whatever its size. */
  finish(order: number): void {
    unfinished.delete(order);
    orUndefined(() =>
      writeFileSync(this.pathOf(order, 'bytes'), String(bytesUnder(this.pathOf(order))), { flag: 'wx' }),
    );
    let bytes = 0;
    this.orders().forEach((each, index) => {
      // A step that a kill cut short has no note of its size.
      bytes +=
        Number(orUndefined(() => this.read(each, 'bytes')) ?? orUndefined(() => bytesUnder(this.pathOf(each)))) || 0;
      const days = (order - each) / 86_400e6;
      const within = index < TRASH_LIMITS.steps && bytes <= TRASH_LIMITS.bytes && days <= TRASH_LIMITS.days;
      if (!within && each < order && !unfinished.has(each)) orUndefined(() => this.forget(each));
    });
  }

  steps(): UndoStep[] {
    return this.orders()
      .filter((order) => !unfinished.has(order))
      .flatMap((order) => {
        const [heading] = orUndefined(() => this.journal(order, 1)) ?? [];
        if (heading === undefined) return [];
        const label = HEADING(heading) === undefined ? (heading as { label: string }).label : 'Something unknown';
        return [{ order, label, undo: () => this.undo(order) }];
      });
  }

  undo(order: number): string[] {
    unfinished.delete(order);
    return attempt('undo', () => {
      const [heading, ...changes] = this.journal(order);
      if ((HEADING(heading) ?? CHANGES(changes)) !== undefined) {
        throw new UserError(`Cannot undo: ${this.pathOf(order)} is damaged, or was written by a later egam`);
      }
      const remarks = (changes as Change[]).reverse().flatMap((change) => this.reverse(order, change));
      this.forget(order);
      return remarks;
    });
  }

  /** Does nothing for a change that was noted and never made, or that an interrupted UNDO has dealt with. */
  private reverse(order: number, change: Change): string[] {
    const placeOf = (name: string): string => unfollowed(this.files, join(this.root, name));
    const path = placeOf(change.path);
    if (change.act === 'mkdir') {
      orUndefined(() => rmdirSync(path));
      return isTaken(path) ? [`${change.path} is not empty, so it stays`] : [];
    }
    if (change.act === 'move') {
      if (isTaken(path)) return this.bringBack(path, placeOf(change.from), change.from);
      return isTaken(placeOf(change.from)) ? [] : [`${change.path} has gone since`];
    }
    const untouched = change.act === 'put' && orUndefined(() => stampOf(this.files.resolve(path))) === change.stamp;
    if (change.kept === null) {
      if (untouched) rmSync(path);
      return isTaken(path) ? [`${change.path} has changed since, so it stays`] : [];
    }
    const kept = this.pathOf(order, change.kept);
    if (!isTaken(kept)) return [];
    if (!untouched) return this.bringBack(kept, path, change.path);
    move(kept, path);
    return [];
  }

  private bringBack(from: string, path: string, name: string): string[] {
    const place = isTaken(path) ? restoredName(path, isTaken) : path;
    mkdirSync(dirname(place), { recursive: true });
    move(from, place);
    return place === path
      ? []
      : [`${name} has changed since, so the old one is ${join(dirname(name), basename(place))}`];
  }

  private read(order: number, file: string): string {
    return readFileSync(this.files.resolve(this.pathOf(order, file)), 'utf8');
  }

  /** A last line that a crash cut short is left out. */
  private journal(order: number, most?: number): unknown[] {
    const lines = this.read(order, 'journal').split('\n').slice(0, -1);
    return lines.slice(0, most).map((line) => jsonOrUndefined(line) ?? null);
  }

  private forget(order: number): void {
    rmSync(this.pathOf(order), { recursive: true, force: true });
  }
}
