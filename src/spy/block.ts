export type ByteOrder = 'little' | 'big';

export const MAGIC = Buffer.from('EBYEDATA', 'latin1');
export const HEADER_BYTES = 24;
export const FILLER = 0x5e;
/** The most that a tape server agrees to take. */
export const MAX_BLOCK_BYTES = 1025 * 1024;

export interface BlockHeader {
  sequence: number;
  stream: number;
  /** Independent of the header's own order: real runs have a little-endian header on big-endian data. */
  payloadOrder: ByteOrder;
  payloadBytes: number;
}

/** The header at the start of these bytes, if a sound one is there. Writers disagree on stream and sequence, so any pass. */
export function readHeader(bytes: Buffer): BlockHeader | undefined {
  if (bytes.length < HEADER_BYTES || MAGIC.compare(bytes, 0, MAGIC.length) !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, HEADER_BYTES);
  const headerOrder = orderMarkedAt(view, 16);
  const payloadOrder = orderMarkedAt(view, 18);
  if (!headerOrder || !payloadOrder) return undefined;
  const little = headerOrder === 'little';
  const payloadBytes = view.getUint32(20, little);
  if (payloadBytes > MAX_BLOCK_BYTES - HEADER_BYTES) return undefined;
  return { sequence: view.getUint32(8, little), stream: view.getUint16(12, little), payloadOrder, payloadBytes };
}

/** A mark is the number 1, written in the order that it announces. */
function orderMarkedAt(view: DataView, offset: number): ByteOrder | undefined {
  if (view.getUint16(offset, true) === 1) return 'little';
  return view.getUint16(offset, false) === 1 ? 'big' : undefined;
}
