import { closeSync, readSync } from 'node:fs';
import { attempt, UserError } from '../common/errors.js';
import { openSync, statSync } from '../common/file-system.js';

const WINDOW_BYTES = 4 * 2 ** 20;
/** Readers look ahead for the next header and then come back for the data. */
const LOOK_BACK_BYTES = 2 ** 18;

/** Reads anywhere in a file of any size through one buffer. */
export class FileWindow {
  readonly size: number;
  readonly #descriptor: number;
  readonly #buffer = Buffer.allocUnsafeSlow(WINDOW_BYTES);
  #start = 0;
  #end = 0;

  constructor(
    path: string,
    readonly name: string,
  ) {
    // Opening a named pipe would block beyond the reach of Ctrl-C.
    const stats = attempt(`read ${name}`, () => statSync(path));
    if (!stats.isFile()) {
      throw new UserError(`Cannot read ${name}: it is ${stats.isDirectory() ? 'a directory' : 'not a regular file'}`);
    }
    this.size = stats.size;
    this.#descriptor = attempt(`read ${name}`, () => openSync(path, 'r'));
  }

  /** Up to 2 MiB, fewer at the end of the file. The bytes are good until the next call. */
  bytesAt(offset: number, length: number): Buffer {
    const end = Math.max(offset, Math.min(offset + length, this.size));
    if (offset < this.#start || end > this.#end) this.#moveTo(Math.max(0, offset - LOOK_BACK_BYTES));
    return this.#buffer.subarray(offset - this.#start, end - this.#start);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #moveTo(offset: number): void {
    const wanted = Math.min(WINDOW_BYTES, this.size - offset);
    this.#start = this.#end = offset;
    for (let filled = 0; filled < wanted; this.#end = offset + filled) {
      const read = attempt(`read ${this.name}`, () =>
        readSync(this.#descriptor, this.#buffer, filled, wanted - filled, offset + filled),
      );
      if (read === 0) throw new UserError(`${this.name} became shorter while it was being read`);
      filled += read;
    }
  }
}
