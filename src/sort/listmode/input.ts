import type { ByteSource } from '../../common/byte-source.js';

export const BUFFER_BYTES = 2 ** 18;

/** A cursor that goes forwards through a file, with one buffer for the bytes ahead of it. */
export class Input {
  bytes = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  view = viewOf(this.bytes);
  /** The unread bytes are those from `at` to `end`. All four change when more are asked for. */
  at = 0;
  end = 0;
  /** Set whenever a look ahead meets the end of the file, for a reader that should then wait for it to grow. */
  metEnd = false;
  #bufferOffset = 0;

  constructor(
    readonly source: ByteSource,
    readonly growing: boolean,
  ) {}

  /** Of the cursor, in the unpacked file. */
  get offset(): number {
    return this.#bufferOffset + this.at;
  }

  get left(): number {
    return this.end - this.at;
  }

  /** Whether this many bytes follow the cursor, which it reads if it must. The caller bounds the number. */
  has(length: number): boolean {
    return this.at + length <= this.end || this.#fill(length);
  }

  /** Up to this many bytes from the cursor on. */
  peek(length: number): Buffer {
    this.has(length);
    return this.bytes.subarray(this.at, Math.min(this.end, this.at + length));
  }

  /** The 32-bit word this far after the cursor, which `has` has found to be there. */
  wordAt(ahead: number): number {
    return this.view.getInt32(this.at + ahead, true);
  }

  /** Whether a look ahead since `metEnd` was cleared could turn out otherwise once the file has grown. */
  get undecided(): boolean {
    return this.growing && this.metEnd;
  }

  #fill(length: number): boolean {
    const { bytes, at, end } = this;
    if (length > bytes.length) {
      this.bytes = Buffer.allocUnsafeSlow(Math.ceil(1.5 * length));
      this.view = viewOf(this.bytes);
    }
    if (at > 0 || this.bytes !== bytes) bytes.copy(this.bytes, 0, at, end);
    this.#bufferOffset += at;
    this.at = 0;
    this.end = end - at;
    this.end += this.source.read(this.bytes.subarray(this.end), this.#bufferOffset + this.end);
    if (length > this.end) this.metEnd = true;
    return length <= this.end;
  }
}

export const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
