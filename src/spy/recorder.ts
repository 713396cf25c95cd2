import { closeSync, fsync, fsyncSync, ftruncateSync } from 'node:fs';
import { attempt, causeOf, UserError } from '../common/errors.js';
import { openSync, readFileSync, renameSync, rmSync, writeFileSync } from '../common/file-system.js';
import { partialBeside } from '../common/partial-file.js';
import { type BlockLabel, FILLER, HEADER_BYTES, MAX_BLOCK_BYTES, wrapPayload } from './block.js';

const KIB = 1024;

/** The block size to record a payload in: whole KiB, and a power of two where that is near, as most senders use those. */
export function blockBytesFor(payloadBytes: number): number {
  const needed = HEADER_BYTES + payloadBytes;
  const power = 2 ** Math.ceil(Math.log2(Math.max(KIB, needed)));
  const step = Math.max(KIB, power / 16);
  return Math.min(MAX_BLOCK_BYTES, needed > 0.75 * power ? power : Math.ceil(needed / step) * step);
}

/** Writes blocks to a new run file, numbered from 0 as a tape server does. It never overwrites a file. */
export class RunRecorder {
  blocks = 0;
  #descriptor: number;

  constructor(
    readonly path: string,
    public blockBytes: number,
    readonly name = path,
  ) {
    this.#descriptor = attempt(`create ${name}`, () => openSync(path, 'ax'));
  }

  get bytes(): number {
    return this.blocks * this.blockBytes;
  }

  write(payload: Uint8Array, { stream, payloadOrder }: Omit<BlockLabel, 'sequence'>): void {
    const block = wrapPayload(payload, { stream, payloadOrder, sequence: this.blocks }, this.blockBytes);
    attempt(`write ${this.name}`, () => {
      try {
        writeFileSync(this.#descriptor, block);
      } catch (error) {
        // A full disk must not leave part of a block at the end.
        ftruncateSync(this.#descriptor, this.bytes);
        throw error;
      }
    });
    this.blocks++;
  }

  /** All the blocks of a file have one size, so those that it has are written again. They must fit in memory. */
  widen(blockBytes: number): void {
    if (this.blocks > 0) attempt(`write ${this.name}`, () => this.#rewrite(blockBytes));
    this.blockBytes = blockBytes;
  }

  /** Like `close`, but the thread is free while the disk works, which can take seconds. */
  async closeInBackground(): Promise<void> {
    const error = await new Promise<Error | null>((resolve) => fsync(this.#descriptor, resolve));
    closeSync(this.#descriptor);
    if (error) throw new UserError(`Cannot write ${this.name}: ${causeOf(error)}`);
  }

  close(): void {
    try {
      attempt(`write ${this.name}`, () => fsyncSync(this.#descriptor));
    } finally {
      closeSync(this.#descriptor);
    }
  }

  #rewrite(blockBytes: number): void {
    const [old, wider] = [readFileSync(this.path), Buffer.alloc(this.blocks * blockBytes, FILLER)];
    for (let block = 0; block < this.blocks; block++)
      old.copy(wider, block * blockBytes, block * this.blockBytes, (block + 1) * this.blockBytes);
    const partial = partialBeside(this.path);
    const descriptor = openSync(partial, 'ax');
    try {
      writeFileSync(descriptor, wider);
      renameSync(partial, this.path);
    } catch (error) {
      closeSync(descriptor);
      rmSync(partial, { force: true });
      throw error;
    }
    closeSync(this.#descriptor);
    this.#descriptor = descriptor;
  }
}
