import { closeSync, readSync } from 'node:fs';
import { attempt, UserError } from './errors.js';
import { openSync, statSync } from './file-system.js';
import { Gunzip, GZIP_MAGIC, type GzipFault } from './gunzip.js';

export interface SourceOptions {
  /** A gzipped file gives its unpacked bytes. */
  unpack?: boolean | undefined;
  /** The file may become longer after it is opened. */
  growing?: boolean | undefined;
}

/** The bytes of a file of any size, gzipped or not. Going back in a gzipped file unpacks it again from its start. */
export class ByteSource {
  /** On the disk, when it was opened. */
  readonly size: number;
  /** How far into the file on the disk the last reading went. */
  bytesRead = 0;
  readonly #descriptor: number;
  readonly #growing: boolean;
  #gunzip: Gunzip | undefined;

  constructor(
    path: string,
    readonly name: string,
    { unpack = false, growing = false }: SourceOptions = {},
  ) {
    // Opening a named pipe would block beyond the reach of Ctrl-C.
    const stats = attempt(`read ${name}`, () => statSync(path));
    if (!stats.isFile()) {
      throw new UserError(`Cannot read ${name}: it is ${stats.isDirectory() ? 'a directory' : 'not a regular file'}`);
    }
    this.size = stats.size;
    this.#growing = growing;
    this.#descriptor = attempt(`read ${name}`, () => openSync(path, 'r'));
    try {
      const head = Buffer.alloc(GZIP_MAGIC.length);
      if (unpack && this.#readDisk(head, 0) > 0 && head.equals(GZIP_MAGIC)) this.#gunzip = this.#startGunzip();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get compressed(): boolean {
    return this.#gunzip !== undefined;
  }

  /** Fills `into` with the bytes from `offset` on, and gives their number, which is smaller only at the end. */
  read(into: Buffer, offset: number): number {
    if (!this.#gunzip) return this.#readDisk(into, offset);
    if (offset < this.#gunzip.offset) this.#gunzip = this.#startGunzip();
    while (this.#gunzip.offset < offset) {
      if (this.#gunzip.read(into.subarray(0, offset - this.#gunzip.offset)) === 0) return 0;
    }
    return this.#gunzip.read(into);
  }

  /** The faults of the compression that have been met up to this unpacked offset, and were not taken before. */
  takeFaults(upTo = Infinity): GzipFault[] {
    const faults = this.#gunzip?.faults ?? [];
    const later = faults.findIndex(({ offset }) => offset > upTo);
    return faults.splice(0, later < 0 ? faults.length : later);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #startGunzip(): Gunzip {
    return new Gunzip((into, offset) => this.#readDisk(into, offset), this.#growing);
  }

  #readDisk(into: Buffer, offset: number): number {
    const wanted = this.#growing ? into.length : Math.min(into.length, this.size - offset);
    let filled = 0;
    while (filled < wanted) {
      const read = attempt(`read ${this.name}`, () =>
        readSync(this.#descriptor, into, filled, wanted - filled, offset + filled),
      );
      if (read === 0 && this.#growing) break;
      if (read === 0) throw new UserError(`${this.name} became shorter while it was being read`);
      filled += read;
      this.bytesRead = offset + filled;
    }
    return filled;
  }
}
