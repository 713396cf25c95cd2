import { endianness } from 'node:os';
import { UserError } from '../../common/errors.js';
import { decodeText } from '../../common/text-file.js';
import type { Counts } from '../items.js';

export interface CountsType<T extends Counts = Counts> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A binary file whose every read is checked, so that one cut short is refused with the place. */
export class Bytes {
  bigEndian = false;

  constructor(
    readonly buffer: Buffer,
    readonly file: string,
  ) {}

  get length(): number {
    return this.buffer.length;
  }

  damage(offset: number, cause: string): UserError {
    return new UserError(`${this.file}, byte ${offset}: ${cause}`);
  }

  /** Not copied. `what` is a noun for the complaint. */
  slice(offset: number, length: number, what = 'the header'): Buffer {
    if (offset < 0 || length < 0) throw this.damage(0, `the header gives ${what} an impossible place`);
    const end = offset + length;
    if (end > this.length) throw this.damage(this.length, `the file is cut short: ${what} should reach byte ${end}`);
    return this.buffer.subarray(offset, end);
  }

  u16(offset: number, what?: string): number {
    return this.slice(offset, 2, what)[this.bigEndian ? 'readUInt16BE' : 'readUInt16LE']();
  }

  u32(offset: number, what?: string): number {
    return this.slice(offset, 4, what)[this.bigEndian ? 'readUInt32BE' : 'readUInt32LE']();
  }

  i32(offset: number, what?: string): number {
    return this.u32(offset, what) | 0;
  }

  /** A field of text, which a NUL ends early. */
  text(offset: number, length: number, what?: string, encoding?: string): string {
    const field = this.slice(offset, length, what);
    return decodeText(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field, encoding).trim();
  }

  /** Counts that fill the file stay where they were read, and are swapped in place. So read each stretch only once. */
  counts<T extends Counts>(Type: CountsType<T>, offset: number, length: number): T {
    const width = Type.BYTES_PER_ELEMENT;
    let stored = this.slice(offset, length * width, 'the counts');
    if (stored.byteOffset % width !== 0 || stored.length < 0.9 * stored.buffer.byteLength) {
      stored = Buffer.from(new Uint8Array(stored).buffer);
    }
    if (this.bigEndian !== (endianness() === 'BE')) swapBytes(stored, width);
    const counts = new Type(stored.buffer, stored.byteOffset, length);
    if (counts instanceof Float32Array || counts instanceof Float64Array) {
      for (let index = 0; index < length; index++) {
        if (!Number.isFinite(counts[index])) throw this.damage(offset + index * width, 'a count is not a number');
      }
    }
    return counts;
  }

  /** Counts of one byte each. */
  byteCounts(offset: number, length: number, signed: boolean): Int16Array {
    const stored = this.slice(offset, length, 'the counts');
    return new Int16Array(signed ? new Int8Array(stored.buffer, stored.byteOffset, length) : stored);
  }
}

export function swapBytes(buffer: Buffer, width: number): Buffer {
  if (width === 2) return buffer.swap16();
  return width === 4 ? buffer.swap32() : buffer.swap64();
}

/** Not copied, unless this machine is big-endian. */
export function littleEndianBytes(counts: Counts): Buffer {
  const bytes = Buffer.from(counts.buffer, counts.byteOffset, counts.byteLength);
  return endianness() === 'LE' ? bytes : swapBytes(Buffer.from(bytes), counts.BYTES_PER_ELEMENT);
}

/** The shortest decimal that is stored as the same 32-bit float, which is what its writer meant. */
export function shortestDecimal(single: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const decimal = Number(single.toPrecision(digits));
    if (Math.fround(decimal) === single) return decimal;
  }
  return single;
}
