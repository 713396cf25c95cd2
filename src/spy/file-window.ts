import { ByteSource, type SourceOptions } from '../common/byte-source.js';

const MIB = 2 ** 20;
/** Readers look ahead for the next header and then come back for the data. In a gzipped file, going back is slow. */
const PLAIN = { windowBytes: 2.25 * MIB, lookBackBytes: 0, stepBytes: MIB / 4 };
const GZIPPED = { windowBytes: 8 * MIB, lookBackBytes: 3 * MIB, stepBytes: 8 * MIB };
export const WINDOW_BYTES = PLAIN.windowBytes;

export interface WindowOptions extends Pick<SourceOptions, 'unpack'> {
  /** Of WINDOW_BYTES, to read a plain file into. */
  buffer?: Buffer | undefined;
}

/** Reads anywhere in a file of any size through one buffer. */
export class FileWindow {
  readonly source: ByteSource;
  /** How many bytes it can give. For a gzipped file this is Infinity until the end has been met. */
  length: number;
  readonly #buffer: Buffer;
  readonly #lookBackBytes: number;
  /** The least that is read at once. */
  readonly #stepBytes: number;
  #start = 0;
  #end = 0;

  constructor(
    path: string,
    readonly name: string,
    options: WindowOptions = {},
  ) {
    this.source = new ByteSource(path, name, options);
    const { windowBytes, lookBackBytes, stepBytes } = this.source.compressed ? GZIPPED : PLAIN;
    this.length = this.source.compressed ? Infinity : this.size;
    this.#buffer = options.buffer?.length === windowBytes ? options.buffer : Buffer.allocUnsafeSlow(windowBytes);
    this.#stepBytes = stepBytes;
    this.#lookBackBytes = lookBackBytes;
  }

  /** On the disk. */
  get size(): number {
    return this.source.size;
  }

  /** Up to 2 MiB, fewer at the end of the file. The bytes are good until the next call. */
  bytesAt(offset: number, length: number): Buffer {
    if (offset < this.#start || Math.min(offset + length, this.length) > this.#end) {
      this.#moveTo(Math.max(0, offset - this.#lookBackBytes), Math.max(length, this.#stepBytes));
    }
    return this.#buffer.subarray(offset - this.#start, Math.min(offset + length, this.#end) - this.#start);
  }

  close(): void {
    this.source.close();
  }

  #moveTo(offset: number, length: number): void {
    const kept = offset >= this.#start ? Math.max(0, this.#end - offset) : 0;
    if (kept > 0) this.#buffer.copyWithin(0, offset - this.#start, this.#end - this.#start);
    this.#start = offset;
    this.#end = offset + kept;
    this.#end += this.source.read(this.#buffer.subarray(kept, length), this.#end);
    if (this.#end < offset + length) this.length = Math.min(this.length, this.#end);
  }
}
