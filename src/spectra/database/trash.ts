// What UNDO needs, on disk: .egam-undo/USER/ORDER/ holds a journal of one command's changes and the files it displaced.
import { basename, dirname, join, relative } from 'node:path';
import { unescape } from 'node:querystring';
import { errorCode, orUndefined, UserError } from '../../common/errors.js';
import {
  appendFileSync,
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from '../../common/file-system.js';
import { jsonOrUndefined } from '../../common/text-file.js';
import { MINUTE_MS } from '../../common/units.js';
import { oneOf, orNull, record, tagged, text, whole } from '../native/shape.js';
import { mappingEach, type Work } from '../turns.js';
import { bytesUnder, type Files, isTaken, removeInBackground, stampOf, unfollowed } from './disk.js';
import { LOCK_FILE, restoredName, UNDO_FOLDER } from './names.js';
import type { Undoing } from './undoing.js';

/** `kept` numbers the file in the step's folder that holds what was there before. */
export type Change =
  | { act: 'put'; path: string; kept: number | null; stamp: string | null }
  | { act: 'remove'; path: string; kept: number }
  | { act: 'move'; path: string; from: string }
  | { act: 'mkdir'; path: string };

const VERSION = 1;
export const TRASH_LIMITS = { steps: 100, bytes: 2 ** 30, days: 30 };

const HEADING = record({ version: oneOf(VERSION), label: text });
const CHANGE = tagged('act', {
  put: record({ path: text, kept: orNull(whole), stamp: orNull(text) }),
  remove: record({ path: text, kept: whole }),
  move: record({ path: text, from: text }),
  mkdir: record({ path: text }),
});

/** Steps that this process is still making. */
const unfinished = new Set<number>();

/** One user's undo steps in one directory. Paths are kept relative to it, so a copy of it undoes only its own files. */
export class Trash {
  private readonly home: string;

  constructor(
    private readonly files: Files,
    readonly root: string,
    private readonly user: string,
  ) {
    this.home = join(root, UNDO_FOLDER, `user-${encodeURIComponent(user)}`);
  }

  /** That of every user who has one in a directory. */
  static allIn(files: Files, root: string): Trash[] {
    const names = orUndefined(() => readdirSync(files.resolve(join(root, UNDO_FOLDER)))) ?? [];
    return names
      .filter((name) => /^user-([\w.!~*'()-]|%[\dA-F]{2})+$/.test(name))
      .map((name) => new Trash(files, root, unescape(name.slice('user-'.length))));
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
    this.makeFolder(order);
    try {
      writeFileSync(this.pathOf(order, 'journal'), `${JSON.stringify({ version: VERSION, label })}\n`, { flag: 'wx' });
    } catch (error) {
      rmSync(this.pathOf(order), { recursive: true });
      throw error;
    }
    unfinished.add(order);
  }

  /** A change is noted before it is made, so that a crash loses nothing. */
  note(order: number, change: Change): void {
    const from = change.act === 'move' ? { from: relative(this.root, change.from) } : {};
    const line = JSON.stringify({ ...change, path: relative(this.root, change.path), ...from });
    appendFileSync(this.pathOf(order, 'journal'), `${line}\n`);
  }

  /** Keeps a file by `renameOrLink`. One that is on another disk stays there, in a trash beside it. */
  keep(order: number, kept: number, path: string, renameOrLink: (from: string, to: string) => void): void {
    try {
      renameOrLink(path, this.pathOf(order, kept));
    } catch (error) {
      if (errorCode(error) !== 'EXDEV') throw error;
      const beside = this.in(dirname(path));
      if (!isTaken(beside.pathOf(order))) {
        appendFileSync(this.pathOf(order, 'elsewhere'), `${JSON.stringify(relative(this.root, beside.root))}\n`);
        beside.makeFolder(order);
      }
      renameOrLink(path, beside.pathOf(order, kept));
    }
  }

  /** From now on a crash leaves the step's changes standing. An empty file says so, as it fits on a full disk. */
  markWhole(order: number): void {
    writeFileSync(this.pathOf(order, 'bytes'), '');
  }

  isWhole(order: number): boolean {
    return isTaken(this.pathOf(order, 'bytes'));
  }

  /** Ends a step, and forgets the oldest if there is now too much. The newest is kept whatever its size. */
  async finish(order: number): Promise<void> {
    unfinished.delete(order);
    let bytes = 0;
    for (const [index, each] of this.orders().entries()) {
      bytes += await this.bytesOf(each);
      const days = (order - each) / 86_400e6;
      const within = index < TRASH_LIMITS.steps && bytes <= TRASH_LIMITS.bytes && days <= TRASH_LIMITS.days;
      if (!within && each < order && !unfinished.has(each)) await this.forget(each);
    }
  }

  /** Forgets every step that is not being made just now, and gives the bytes that they held. */
  async purge(): Promise<number> {
    let bytes = 0;
    for (const order of this.orders().filter((each) => !unfinished.has(each) && !this.isBeingMade(each))) {
      const held = await this.bytesOf(order);
      await this.forget(order);
      if (!isTaken(this.pathOf(order))) bytes += held;
    }
    return bytes;
  }

  /** Those that changed something, newest first. */
  steps(): { order: number; label: string }[] {
    return this.orders()
      .filter((order) => !unfinished.has(order))
      .flatMap((order) => {
        const [first, change] = orUndefined(() => this.journal(order)) ?? [];
        if (first === undefined) return [];
        const heading = jsonOrUndefined(first);
        if (HEADING(heading) !== undefined) return [{ order, label: 'Something unknown' }];
        return change === undefined ? [] : [{ order, label: (heading as { label: string }).label }];
      });
  }

  /** With absolute paths, in the order in which they were made. */
  *changes(order: number): Work<Change[]> {
    const [heading = '', ...lines] = this.journal(order);
    const damaged = (): UserError =>
      new UserError(`Cannot undo: ${this.pathOf(order)} is damaged, or was written by a later egam`);
    if (HEADING(jsonOrUndefined(heading)) !== undefined) throw damaged();
    return yield* mappingEach(lines, (line) => {
      const change = jsonOrUndefined(line) as Change;
      if (CHANGE(change) !== undefined) throw damaged();
      const from = change.act === 'move' && { from: join(this.root, change.from) };
      return { ...change, path: join(this.root, change.path), ...from };
    });
  }

  /** `changes` are those of the step. */
  *undoing(order: number, changes: readonly Change[]): Undoing {
    const remarks: string[] = [];
    unfinished.add(order);
    try {
      // After a crash in the middle of this, the next to come finishes it.
      rmSync(this.pathOf(order, 'bytes'), { force: true });
      for (const change of changes.toReversed()) {
        if (change.act === 'mkdir') this.in(change.path).removeIfEmpty();
        remarks.push(...(yield* this.reverse(order, change)));
        if ('kept' in change && change.kept !== null) this.in(dirname(change.path)).removeIfEmpty(order);
        yield;
      }
      for (const trash of this.holders(order)) rmSync(trash.pathOf(order), { recursive: true, force: true });
      return remarks;
    } finally {
      unfinished.delete(order);
    }
  }

  /** Does nothing for a change that was noted and never made, or that an interrupted UNDO has dealt with. */
  private *reverse(order: number, change: Change): Undoing {
    const [path, name] = [unfollowed(this.files, change.path), relative(this.root, change.path)];
    if (change.act === 'mkdir') {
      if (String(orUndefined(() => readdirSync(path))) === LOCK_FILE) rmSync(join(path, LOCK_FILE));
      orUndefined(() => rmdirSync(path));
      return isTaken(path) ? [`${name} is not empty, so it is not removed`] : [];
    }
    if (change.act === 'move') {
      const from = unfollowed(this.files, change.from);
      if (isTaken(path)) return yield* bringBack(path, from, relative(this.root, change.from));
      return isTaken(from) ? [] : [`${name} has gone since`];
    }
    const untouched = change.act === 'put' && orUndefined(() => stampOf(this.files.resolve(path))) === change.stamp;
    if (change.kept === null) {
      if (untouched) rmSync(path);
      return isTaken(path) ? [`${name} has changed since, so it is left as it is`] : [];
    }
    const number = change.kept;
    const kept = [this, this.in(dirname(path))].map((trash) => trash.pathOf(order, number)).find(isTaken);
    if (kept === undefined) return isTaken(path) ? [] : [`${name} is no longer kept, so it cannot come back`];
    // A crash came after the old file was kept, and before the new one took its name.
    if (areOneFile(kept, path)) return [];
    if (!untouched) return yield* bringBack(kept, path, name);
    yield { from: kept, to: path };
    return [];
  }

  private in(root: string): Trash {
    return new Trash(this.files, root, this.user);
  }

  private makeFolder(order: number): void {
    // Those who share a directory each need a folder of their own in it, and none may look into another's.
    const shared = this.files.resolve(dirname(this.home));
    for (const [folder, mode] of [[shared], [this.files.resolve(this.home), 0o700]] as const) {
      // A recursive mkdir would report a full disk as a missing directory.
      if (isTaken(folder)) continue;
      try {
        mkdirSync(folder, mode);
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') throw error;
      }
      if (folder === shared) orUndefined(() => chmodSync(shared, statSync(this.root).mode));
    }
    mkdirSync(this.pathOf(order));
  }

  /** Clears away a trash that only held files for a step whose journal is on another disk. */
  private removeIfEmpty(order?: number): void {
    const folders = [...(order === undefined ? [] : [this.pathOf(order)]), this.home, dirname(this.home)];
    orUndefined(() => folders.forEach((folder) => rmdirSync(this.files.resolve(folder))));
  }

  /** The trashes that hold a step's files, with this one last. */
  private holders(order: number): Trash[] {
    const lines = orUndefined(() => this.read(order, 'elsewhere'))?.split('\n') ?? [];
    const roots = lines.map(jsonOrUndefined).filter((root) => typeof root === 'string');
    const others = roots.map((root) => this.in(join(this.root, root)));
    return [...others.filter((trash) => orUndefined(() => trash.pathOf(order))), this];
  }

  private async bytesOf(order: number): Promise<number> {
    const noted = orUndefined(() => this.read(order, 'bytes'));
    if (noted) return Number(noted) || 0;
    let bytes = 0;
    for (const trash of this.holders(order)) bytes += await bytesUnder(trash.pathOf(order));
    const note = (): void =>
      writeFileSync(this.files.resolve(this.pathOf(order, 'bytes')), String(bytes), { flag: 'r+' });
    if (noted === '') orUndefined(note);
    return bytes;
  }

  /** Another process may be making it. One that a kill cut short is soon too old to be taken for that. */
  private isBeingMade(order: number): boolean {
    const changedMs = orUndefined(() => statSync(this.pathOf(order, 'journal')).mtimeMs) ?? 0;
    return !this.isWhole(order) && Date.now() - changedMs < MINUTE_MS;
  }

  private read(order: number, file: string): string {
    return readFileSync(this.files.resolve(this.pathOf(order, file)), 'utf8');
  }

  /** A last line that a crash cut short is left out. */
  private journal(order: number): string[] {
    return this.read(order, 'journal').split('\n').slice(0, -1);
  }

  /** The journal goes first, so that UNDO never offers a step that has lost some of its files. */
  private async forget(order: number): Promise<void> {
    const holders = this.holders(order);
    orUndefined(() => rmSync(this.pathOf(order, 'journal'), { force: true }));
    for (const trash of holders) {
      await removeInBackground(trash.pathOf(order)).catch(() => undefined);
      if (trash !== this) trash.removeIfEmpty();
    }
  }
}

function* bringBack(from: string, path: string, name: string): Undoing {
  const place = isTaken(path) ? restoredName(path, isTaken) : path;
  mkdirSync(dirname(place), { recursive: true });
  yield { from, to: place };
  return place === path
    ? []
    : [`${name} has changed since, so the old one is restored as ${join(dirname(name), basename(place))}`];
}

function areOneFile(path: string, other: string): boolean {
  const [a, b] = [path, other].map((each) => lstatSync(each, { throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}
