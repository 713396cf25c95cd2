import { closeSync, readSync } from 'node:fs';
import { groupBy } from '../common/collections.js';
import { orUndefined, UserError } from '../common/errors.js';
import { openSync } from '../common/file-system.js';
import { type BlockHeader, FILLER, HEADER_BYTES, MAGIC, MAX_BLOCK_BYTES, readHeader } from './block.js';
import { FileWindow } from './file-window.js';

export interface Block {
  kind: 'block';
  offset: number;
  header: BlockHeader;
  /** Good until the next block is asked for. */
  payload: Buffer;
}

export interface Damage {
  kind: 'damage';
  offset: number;
  /** A fault in the compression has no bytes and no blocks, as what it cost is not known. */
  bytes: number;
  blocks: number;
  cause: string;
}

/** Every block size in use is a multiple of this. */
const KIB = 1024;
const SEARCH_BYTES = 64 * KIB;
/** A file with no header this near its start is taken for something else. */
const FIRST_HEADER_WITHIN_BYTES = 4 * MAX_BLOCK_BYTES;
/** So little is read at once that it is still in the processor's cache when it is sorted. */
const READ_BYTES = 256 * KIB;
const HEADERS_MEASURED = 9;

/** Whether a file can be read, and begins as a run file does. */
export function startsWithBlock(path: string): boolean {
  const descriptor = orUndefined(() => openSync(path, 'r'));
  if (descriptor === undefined) return false;
  const head = Buffer.alloc(HEADER_BYTES);
  orUndefined(() => readSync(descriptor, head));
  closeSync(descriptor);
  return readHeader(head) !== undefined;
}

/**
 * A file of EBYEDATA blocks. It may be gzipped, and offsets then count unpacked bytes. Memory use does not depend on
 * its length.
 */
export class RunFile {
  /** The file does not state this, so it is measured. */
  readonly blockBytes: number;
  readonly #file: FileWindow;
  readonly #firstHeader: number;

  /** Throws a UserError, calling the file `name`, unless it holds a block. `buffer` is as FileWindow takes it. */
  constructor(path: string, name = path, buffer?: Buffer) {
    this.#file = new FileWindow(path, name, { unpack: true, buffer });
    try {
      this.#firstHeader = this.#nextHeader(0, FIRST_HEADER_WITHIN_BYTES);
      if (this.#firstHeader >= this.#file.length) throw new UserError(`${name} is not a run file: ${this.#whatItIs()}`);
      this.blockBytes = this.#measureBlock();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** On the disk, so the offsets in a gzipped file go beyond it. */
  get size(): number {
    return this.#file.size;
  }

  get compressed(): boolean {
    return this.#file.source.compressed;
  }

  /** How much of `size` has been read, which is a few MiB ahead of the last block given. */
  get bytesRead(): number {
    return this.#file.source.bytesRead;
  }

  close(): void {
    this.#file.close();
  }

  /**
   * Each whole block in turn, and each stretch that should have been blocks. Reading resumes at the next header.
   * `from` is the offset of a block that an earlier reading gave.
   */
  *read(from?: number, to = Infinity): Generator<Block | Damage, void> {
    let { blockBytes } = this;
    const headless = (offset: number, end: number): Damage => {
      const blocks = Math.ceil((end - offset) / blockBytes);
      return { kind: 'damage', offset, bytes: end - offset, blocks, cause: 'there is no sound block header' };
    };
    if (from === undefined && this.#firstHeader > 0) yield headless(0, this.#firstHeader);

    for (let offset = from ?? this.#firstHeader; offset < Math.min(to, this.#file.length);) {
      const regular = this.compressed ? 0 : yield* this.#regularBlocks(offset, blockBytes, to);
      offset += regular;
      if (regular > 0) continue;
      const header = this.#headerAt(offset);
      const payloadEnd = offset + HEADER_BYTES + header.payloadBytes;
      let next = this.#nextHeader(payloadEnd, MAX_BLOCK_BYTES);
      if (next !== offset + blockBytes || payloadEnd > next) {
        // If bytes were lost, the next header lies within what this one claims.
        next = this.#nextHeader(offset + HEADER_BYTES, 2 * MAX_BLOCK_BYTES);
        // Runs that were joined into one file may differ in block size.
        const padded =
          next < this.#file.length && (next - offset) % KIB === 0 && this.#endOfFiller(payloadEnd) === next;
        if (padded) blockBytes = next - offset;
      }
      const end = offset + blockBytes;
      if (next < end) {
        yield {
          kind: 'damage',
          offset,
          bytes: next - offset,
          blocks: 1,
          cause: `the block stops after ${next - offset} of ${blockBytes} bytes`,
        };
      } else if (payloadEnd > end) {
        const cause = 'the header claims more data than the block holds';
        yield { kind: 'damage', offset, bytes: blockBytes, blocks: 1, cause };
      } else {
        yield {
          kind: 'block',
          offset,
          header,
          payload: this.#file.bytesAt(offset + HEADER_BYTES, header.payloadBytes),
        };
      }
      // A long search waits until the block has been given, so that a gzipped file need not go back.
      if (next >= this.#file.length) next = this.#nextHeader(offset + HEADER_BYTES);
      if (next > end) yield headless(end, next);
      offset = next;
      if (this.compressed) yield* this.#gzipDamage(offset);
    }
  }

  /** The blocks whose headers lie in a stretch of the file, and the damage that follows them. */
  readStretch(from: number, to: number): Generator<Block | Damage, void> {
    return this.read(from === 0 ? undefined : Math.max(this.#nextHeader(from, to - from), this.#firstHeader), to);
  }

  /**
   * The quick way through a sound file. It reads some blocks at once, gives those that are followed by a header where one is
   * due and by none before it, and returns their length.
   */
  *#regularBlocks(from: number, blockBytes: number, to: number): Generator<Block, number> {
    const blocks = Math.ceil(Math.min(READ_BYTES, to - from) / blockBytes);
    const bytes = this.#file.bytesAt(from, blocks * blockBytes + HEADER_BYTES);
    let at = 0;
    for (let header = readHeader(bytes), next; header && from + at < to; header = next, at += blockBytes) {
      const payloadEnd = at + HEADER_BYTES + header.payloadBytes;
      next = readHeader(bytes, at + blockBytes);
      if (!next || bytes.indexOf(MAGIC, payloadEnd) !== at + blockBytes) break;
      yield { kind: 'block', offset: from + at, header, payload: bytes.subarray(at + HEADER_BYTES, payloadEnd) };
    }
    return at;
  }

  #gzipDamage(upTo: number): Damage[] {
    return this.#file.source.takeFaults(upTo).map((fault) => ({ kind: 'damage', ...fault, bytes: 0, blocks: 0 }));
  }

  /** The usual distance between the first headers, since a single distance could span a damaged one. */
  #measureBlock(): number {
    const start = this.#firstHeader;
    const distances: number[] = [];
    for (let offset = start; distances.length < HEADERS_MEASURED;) {
      const next = this.#nextHeader(offset + HEADER_BYTES, MAX_BLOCK_BYTES);
      if (next >= this.#file.length) break;
      distances.push(next - offset);
      offset = next;
    }
    const [usual] = [...groupBy(distances, (distance) => distance)]
      .toSorted(([a, timesA], [b, timesB]) => timesB.length - timesA.length || roundFirst(a, b))
      .map(([distance]) => distance);

    // With few headers to go by, the end of the first block's filler says more than they do.
    const used = HEADER_BYTES + this.#headerAt(start).payloadBytes;
    const padded = this.#endOfFiller(start + used) - start;
    if (padded > used && padded % KIB === 0 && (usual ?? 0) % padded === 0) return padded;
    if (usual !== undefined) return usual;
    const remaining = this.#file.length - start;
    return remaining === used ? used : Math.min(Math.ceil(remaining / KIB) * KIB, MAX_BLOCK_BYTES);
  }

  /** Where the next sound header starts, or the length of the file if none does within reach. */
  #nextHeader(from: number, reachBytes = Infinity): number {
    for (let offset = from; offset < this.#file.length && offset - from <= reachBytes; offset += SEARCH_BYTES) {
      const bytes = this.#file.bytesAt(offset, SEARCH_BYTES + HEADER_BYTES);
      for (let index = bytes.indexOf(MAGIC); index >= 0; index = bytes.indexOf(MAGIC, index + 1)) {
        if (readHeader(bytes, index)) return offset + index;
      }
    }
    return this.#file.length;
  }

  #headerAt(offset: number): BlockHeader {
    const header = readHeader(this.#file.bytesAt(offset, HEADER_BYTES));
    if (!header) throw new UserError(`${this.#file.name} changed while it was being read`);
    return header;
  }

  #endOfFiller(from: number): number {
    const bytes = this.#file.bytesAt(from, MAX_BLOCK_BYTES);
    const length = bytes.findIndex((byte) => byte !== FILLER);
    return from + (length < 0 ? bytes.length : length);
  }

  #whatItIs(): string {
    const [fault] = this.#file.source.takeFaults();
    if (fault) return `it has no EBYEDATA block, and ${fault.cause}`;
    return this.#file.length === 0 ? 'it is empty' : 'it has no EBYEDATA block';
  }
}

/** Orders block sizes by how likely they are: whole KiB, then the smaller. */
function roundFirst(a: number, b: number): number {
  return Number(a % KIB !== 0) - Number(b % KIB !== 0) || a - b;
}
