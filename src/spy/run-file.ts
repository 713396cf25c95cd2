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
  blocks: number;
  cause: string;
}

/** Every block size in use is a multiple of this. */
const KIB = 1024;
const SEARCH_BYTES = 64 * KIB;
/** A file with no header this near its start is taken for something else. */
const FIRST_HEADER_WITHIN_BYTES = 4 * MAX_BLOCK_BYTES;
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

/** A file of EBYEDATA blocks. Memory use does not depend on its length. */
export class RunFile {
  /** The file does not state this, so it is measured. */
  readonly blockBytes: number;
  readonly #file: FileWindow;
  readonly #firstHeader: number;

  /** Throws a UserError, calling the file `name`, unless it holds a block. */
  constructor(path: string, name = path) {
    this.#file = new FileWindow(path, name);
    try {
      this.#firstHeader = this.#nextHeader(0, FIRST_HEADER_WITHIN_BYTES);
      if (this.#firstHeader === this.size) throw new UserError(`${name} is not a run file: ${this.#whatItIs()}`);
      this.blockBytes = this.#measureBlock();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get size(): number {
    return this.#file.size;
  }

  close(): void {
    this.#file.close();
  }

  /**
   * Each whole block in turn, and each stretch that should have been blocks. Reading resumes at the next header.
   * `from` is the offset of a block that an earlier reading gave.
   */
  *read(from?: number): Generator<Block | Damage, void> {
    let { blockBytes } = this;
    const headless = (offset: number, end: number): Damage => {
      const blocks = Math.ceil((end - offset) / blockBytes);
      return { kind: 'damage', offset, blocks, cause: 'there is no sound block header' };
    };
    if (from === undefined && this.#firstHeader > 0) yield headless(0, this.#firstHeader);

    for (let offset = from ?? this.#firstHeader; offset < this.size;) {
      const header = this.#headerAt(offset);
      const payloadEnd = offset + HEADER_BYTES + header.payloadBytes;
      let next = this.#nextHeader(payloadEnd);
      if (next !== offset + blockBytes || payloadEnd > next) {
        // If bytes were lost, the next header lies within what this one claims.
        next = this.#nextHeader(offset + HEADER_BYTES);
        // Runs that were joined into one file may differ in block size.
        const padded = next < this.size && (next - offset) % KIB === 0 && this.#endOfFiller(payloadEnd) === next;
        if (padded) blockBytes = next - offset;
      }
      const end = offset + blockBytes;
      if (next < end) {
        yield {
          kind: 'damage',
          offset,
          blocks: 1,
          cause: `the block stops after ${next - offset} of ${blockBytes} bytes`,
        };
      } else if (payloadEnd > end) {
        yield { kind: 'damage', offset, blocks: 1, cause: 'the header claims more data than the block holds' };
      } else {
        yield {
          kind: 'block',
          offset,
          header,
          payload: this.#file.bytesAt(offset + HEADER_BYTES, header.payloadBytes),
        };
      }
      if (next > end) yield headless(end, next);
      offset = next;
    }
  }

  /** The usual distance between the first headers, since a single distance could span a damaged one. */
  #measureBlock(): number {
    const start = this.#firstHeader;
    const distances: number[] = [];
    for (let offset = start; distances.length < HEADERS_MEASURED;) {
      const next = this.#nextHeader(offset + HEADER_BYTES, MAX_BLOCK_BYTES);
      if (next === this.size) break;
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
    const remaining = this.size - start;
    return remaining === used ? used : Math.min(Math.ceil(remaining / KIB) * KIB, MAX_BLOCK_BYTES);
  }

  /** Where the next sound header starts, or the size of the file if none does within reach. */
  #nextHeader(from: number, reachBytes = Infinity): number {
    for (let offset = from; offset < this.size && offset - from <= reachBytes; offset += SEARCH_BYTES) {
      const bytes = this.#file.bytesAt(offset, SEARCH_BYTES + HEADER_BYTES);
      for (let index = bytes.indexOf(MAGIC); index >= 0; index = bytes.indexOf(MAGIC, index + 1)) {
        if (readHeader(bytes.subarray(index))) return offset + index;
      }
    }
    return this.size;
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
    if (this.size === 0) return 'it is empty';
    const [first, second] = this.#file.bytesAt(0, 2);
    return first === 0x1f && second === 0x8b ? 'it is compressed, so gunzip it first' : 'it has no EBYEDATA block';
  }
}

/** Orders block sizes by how likely they are: whole KiB, then the smaller. */
function roundFirst(a: number, b: number): number {
  return Number(a % KIB !== 0) - Number(b % KIB !== 0) || a - b;
}
