import { closeSync, fsyncSync } from 'node:fs';
import { dirname } from 'node:path';
import { checkRoom, type DiskReserve } from '../common/disk-reserve.js';
import { attempt, UserError } from '../common/errors.js';
import { openSync, writeFileSync } from '../common/file-system.js';
import { HEADER_BYTES, wrapPayload } from '../spy/block.js';
import type { Framing } from './events.js';

/** The most that other sorters read. */
const BLOCK_BYTES = 64 * 1024;

export interface FilterTarget {
  path: string;
  reserve?: DiskReserve | undefined;
}

/** A new run file, of the events that a module keeps. */
export class FilterFile {
  readonly #descriptor: number;
  readonly #payload = new Uint8Array(BLOCK_BYTES - HEADER_BYTES);
  #used = 0;
  #blocks = 0;

  /** `framing` is that of the one block of a file in which no event is kept. */
  constructor(
    private readonly target: FilterTarget,
    private framing: Framing,
  ) {
    this.#descriptor = attempt('make the filter file', () => openSync(target.path, 'wx'));
  }

  add(event: Uint8Array, framing: Framing): void {
    if (this.#blocks + this.#used === 0) this.framing = framing;
    if (
      Buffer.compare(framing.opening, this.framing.opening) !== 0 ||
      framing.ending.length !== this.framing.ending.length
    )
      throw new UserError('One filter file cannot hold the events of two formats');
    const room = this.#payload.length - framing.opening.length - framing.ending.length;
    if (event.length > room) throw new UserError(`An event of ${event.length} bytes does not fit the filter's blocks`);
    if (this.#used + event.length > room) this.#writeBlock();
    this.#payload.set(event, framing.opening.length + this.#used);
    this.#used += event.length;
  }

  /** With no event kept there is still a block, so that the file is a run. */
  close(): void {
    try {
      this.#writeBlock();
      attempt('write the filter file', () => fsyncSync(this.#descriptor));
    } finally {
      closeSync(this.#descriptor);
    }
  }

  #writeBlock(): void {
    const { opening, ending } = this.framing;
    this.#payload.set(opening);
    this.#payload.set(ending, opening.length + this.#used);
    const payload = this.#payload.subarray(0, opening.length + this.#used + ending.length);
    const block = wrapPayload(payload, { sequence: this.#blocks++, stream: 1, payloadOrder: 'big' }, BLOCK_BYTES);
    checkRoom(this.target.reserve, dirname(this.target.path), BLOCK_BYTES, 'the filter file');
    attempt('write the filter file', () => writeFileSync(this.#descriptor, block));
    this.#used = 0;
  }
}
