// What a ROOT file holds, from its directories alone. It needs no library and no waiting, so that Tab can use it.
import { attempt, UserError } from '../../../common/errors.js';
import { statSync } from '../../../common/file-system.js';
import { sizeText } from '../../../common/text-file.js';
import { printable } from '../../../common/words.js';
import { readPart } from '../load.js';

/** A file that is read a part at a time, since the trees beside its histograms may fill gigabytes. */
export interface RootFile {
  name: string;
  size: number;
  read: (offset: number, length: number) => Buffer;
}

export interface Key {
  /** With its directories, and with `;cycle` if a later one has the same name. */
  name: string;
  cycle: number;
  isLatest: boolean;
  className: string;
  title: string;
  offset: number;
  headerBytes: number;
  storedBytes: number;
  unpackedBytes: number;
}

export interface Directory {
  /** All of them, at any depth, in the order of the file. */
  keys: Key[];
  /** With or without the cycle. */
  byName: Map<string, Key>;
  /** Where the descriptions of the classes are. */
  classesOffset: number;
}

export const MAX_KEYS = 200_000;
const MAX_DIRECTORY_BYTES = 2 ** 25;
const MAX_DEPTH = 32;
const MAX_NAME_LENGTH = 1000;
/** A header, a directory or a key whose version is past these has offsets of 64 bits. */
const [LARGE_FILE, LARGE_RECORD] = [1_000_000, 1000];

export const isRoot = (head: Buffer): boolean => head.toString('latin1', 0, 5) === 'root\0';
export const isDirectoryKey = ({ className }: Key): boolean => /^TDirectory(File)?$/.test(className);
/** 1 or 2 for a histogram that can be read, and otherwise 0. */
export const rankOf = ({ className }: Key): number => Number(/^TH([12])[CSILFD]$/.exec(className)?.[1] ?? 0);

/** Reads big-endian fields one after another. */
class Cursor {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(
    private readonly file: RootFile,
    private readonly start: number,
    length: number,
  ) {
    this.#bytes = partOf(file, start, Math.min(length, Math.max(1, file.size - start)));
  }

  take(length: number): Buffer {
    if (this.#at + length > this.#bytes.length)
      throw damage(this.file, this.start + this.#at, 'a directory is damaged or cut short');
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  number(bytes: 1 | 2 | 4 | 8): number {
    return bytes === 8 ? Number(this.take(8).readBigUInt64BE()) : this.take(bytes).readUIntBE(0, bytes);
  }

  text(): string {
    const short = this.number(1);
    return printable(this.take(short === 255 ? this.number(4) : short).toString('utf8', 0, MAX_NAME_LENGTH));
  }

  key(): Key {
    const [totalBytes, version, unpackedBytes] = [this.number(4), this.number(2), this.number(4), this.take(4)];
    const [headerBytes, cycle, width] = [this.number(2), this.number(2), version > LARGE_RECORD ? 8 : 4] as const;
    const [offset] = [this.number(width), this.take(width)];
    const [className, name, title] = [this.text(), this.text(), this.text()];
    const storedBytes = totalBytes - headerBytes;
    return { name, cycle, isLatest: true, className, title, offset, headerBytes, storedBytes, unpackedBytes };
  }
}

export function damage({ name }: RootFile, offset: number, cause: string): UserError {
  return new UserError(`${name}, byte ${offset}: ${cause}`);
}

export function partOf(file: RootFile, offset: number, length: number): Buffer {
  const part = length >= 0 && offset + length <= file.size ? file.read(offset, length) : undefined;
  if (part?.length === length) return part;
  throw damage(file, file.size, `the file is damaged or cut short: a record should reach byte ${offset + length}`);
}

export function keyAt(file: RootFile, offset: number): Key {
  return new Cursor(file, offset, 2 ** 16).key();
}

export function directoryOf(file: RootFile): Directory {
  const header = new Cursor(file, 4, 60);
  const width = header.number(4) >= LARGE_FILE ? 8 : 4;
  const [begin] = [header.number(4), header.take(2 * width + 8)];
  const [nameBytes] = [header.number(4), header.take(5)];
  const classesOffset = header.number(width);
  const keys: Key[] = [];
  const seen = new Set<number>();
  let bytesLeft = MAX_DIRECTORY_BYTES;

  function walk(offset: number, path: string, depth: number): void {
    const record = new Cursor(file, offset, 42);
    const recordWidth = record.number(2) > LARGE_RECORD ? 8 : 4;
    const [, listBytes, , listOffset] = [
      record.take(8),
      record.number(4),
      record.take(4 + 2 * recordWidth),
      record.number(recordWidth),
    ];
    if (listOffset === 0 && depth === 0) {
      throw new UserError(
        `${file.name} was not closed by the program that wrote it: if that has ended, let ROOT recover the file, as hadd does`,
      );
    }
    if (listOffset === 0) return;
    if (seen.has(listOffset) || depth > MAX_DEPTH)
      throw damage(file, offset, `directories lie within themselves, or over ${MAX_DEPTH} deep`);
    seen.add(listOffset);
    if ((bytesLeft -= listBytes) < 0)
      throw damage(file, offset, `the directories are damaged, or larger than ${sizeText(MAX_DIRECTORY_BYTES)}`);
    const list = new Cursor(file, listOffset, listBytes);
    const [, count] = [list.key(), list.number(4)];
    if (keys.length + count > MAX_KEYS)
      throw damage(file, listOffset, `the file is damaged, or holds over ${MAX_KEYS} objects`);
    const own = Array.from({ length: count }, () => list.key());
    const latest = new Map<string, number>();
    for (const { name, cycle } of own) latest.set(name, Math.max(cycle, latest.get(name) ?? 0));
    for (const key of own) {
      const isLatest = latest.get(key.name) === key.cycle;
      const name = path + key.name + (isLatest ? '' : `;${key.cycle}`);
      if (name.length > MAX_NAME_LENGTH)
        throw damage(file, listOffset, `a name has over ${MAX_NAME_LENGTH} characters`);
      keys.push({ ...key, name, isLatest });
      if (isDirectoryKey(key)) walk(key.offset + key.headerBytes, `${name}/`, depth + 1);
    }
  }

  walk(begin + nameBytes, '', 0);
  const withCycles = keys.filter((key) => key.isLatest).map((key) => [`${key.name};${key.cycle}`, key] as const);
  return { keys, byName: new Map([...withCycles, ...keys.map((key) => [key.name, key] as const)]), classesOffset };
}

export interface OpenedRoot extends Directory {
  file: RootFile;
}

/** A pattern opens one file for each of its histograms in turn. */
let latest: { stamp: string; opened: OpenedRoot } | undefined;

/** Undefined for a file in any other format. Complaints call it `name`. */
export function openRoot(path: string, name: string): OpenedRoot | undefined {
  const read = (offset: number, length: number): Buffer =>
    attempt(`read ${name}`, () => readPart(path, offset, length));
  const stats = attempt(`read ${name}`, () => statSync(path, { bigint: true }));
  const stamp = [path, name, stats.ino, stats.size, stats.ctimeNs].join();
  if (latest?.stamp === stamp) return latest.opened;
  if (!stats.isFile() || !isRoot(read(0, 5))) return undefined;
  const file = { name, size: Number(stats.size), read };
  latest = { stamp, opened: { file, ...directoryOf(file) } };
  return latest.opened;
}

/** The key that a name means, with or without its cycle. Failing that, a number counts the histograms from 1. */
export function keyNamed({ keys, byName }: Directory, pick: string): Key | undefined {
  const name = pick.replace(/^\/+|\/+$/g, '');
  return byName.get(name) ?? (/^\d+$/.test(name) ? beneath(keys, '').filter(rankOf)[Number(name) - 1] : undefined);
}

/** Earlier cycles are left out, as they hold the same events again. */
function beneath(keys: readonly Key[], folder: string): Key[] {
  return keys.filter(({ name, isLatest }) => isLatest && name.startsWith(folder));
}

/** The one object that `pick` names, or all that are beneath it if it is a directory or nothing. */
export function keysPicked(root: OpenedRoot, pick = ''): Key[] {
  const key = /^\/*$/.test(pick) ? null : keyNamed(root, pick);
  if (key === undefined)
    throw new UserError(`${root.file.name} has no #${pick}: LIST ${root.file.name} shows what it holds`);
  if (key && !isDirectoryKey(key)) return [key];
  return beneath(root.keys, key ? `${key.name}/` : '').filter((each) => !isDirectoryKey(each));
}

export function histogramBytes(root: OpenedRoot, pick?: string): number {
  return keysPicked(root, pick).reduce((sum, key) => sum + (rankOf(key) ? key.unpackedBytes : 0), 0);
}
