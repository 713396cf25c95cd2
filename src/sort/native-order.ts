import { endianness } from 'node:os';
import type { ByteOrder } from '../spy/block.js';

export const NATIVE_ORDER: ByteOrder = endianness() === 'LE' ? 'little' : 'big';

/** A copy, in the order that most run files have. */
export function bigEndian(units: Int32Array): Uint8Array {
  const bytes = Buffer.from(units.slice().buffer);
  return NATIVE_ORDER === 'big' ? bytes : bytes.swap32();
}
