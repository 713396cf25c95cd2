import type { ByteOrder } from '../../src/spy/block.js';

export function bytesOf(words: readonly number[], order: ByteOrder = 'big') {
  const bytes = Buffer.alloc(2 * words.length);
  words.forEach((word, index) => bytes.writeUInt16BE(word, 2 * index));
  return order === 'big' ? bytes : bytes.swap16();
}

export const event = (...words: number[]) => [0xffff, 4 + 2 * words.length, ...words];
export const END_OF_BLOCK = [0xffff, 0];

interface Layout {
  size?: number;
  sequence?: number;
  headerOrder?: ByteOrder;
  payloadOrder?: ByteOrder;
  filler?: number;
}

export function block(words: readonly number[], layout: Layout = {}) {
  const { size = 2048, sequence = 0, headerOrder = 'little', payloadOrder = 'big', filler = 0x5e } = layout;
  const bytes = Buffer.alloc(size, filler);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const little = headerOrder === 'little';
  bytes.write('EBYEDATA');
  view.setUint32(8, sequence, little);
  bytes.set(bytesOf([1, 0, 1], headerOrder), 12);
  bytes.set(bytesOf([1], payloadOrder), 18);
  view.setUint32(20, 2 * words.length, little);
  bytes.set(bytesOf(words, payloadOrder), 24);
  return bytes;
}
