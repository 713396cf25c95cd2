import { closeSync, fsyncSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { attempt } from '../common/errors.js';
import { type BlockLabel, wrapPayload } from './block.js';

/** Writes blocks to a new run file, numbered from 0 as a tape server does. It never overwrites a file. */
export class RunRecorder {
  blocks = 0;
  readonly #descriptor: number;

  constructor(
    path: string,
    readonly blockBytes: number,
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

  close(): void {
    try {
      attempt(`write ${this.name}`, () => fsyncSync(this.#descriptor));
    } finally {
      closeSync(this.#descriptor);
    }
  }
}
