import { UserError } from '../common/errors.js';

export type ByteOrder = 'little' | 'big';

export const MAGIC: Uint8Array = Buffer.from('EBYEDATA', 'latin1');
export const STREAMS: readonly number[] = [1, 2, 3, 4];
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

export type BlockLabel = Omit<BlockHeader, 'payloadBytes'>;

/** The header at the start of these bytes, if a sound one is there. Writers disagree on stream and sequence, so any pass. */
export function readHeader(bytes: Buffer, at = 0): BlockHeader | undefined {
  if (bytes.length < at + HEADER_BYTES) return undefined;
  for (let index = 0; index < MAGIC.length; index++) if (bytes[at + index] !== MAGIC[index]) return undefined;
  const headerOrder = orderOfMark(bytes.readUInt16LE(at + 16));
  const payloadOrder = orderOfMark(bytes.readUInt16LE(at + 18));
  if (!headerOrder || !payloadOrder) return undefined;
  const little = headerOrder === 'little';
  const payloadBytes = little ? bytes.readUInt32LE(at + 20) : bytes.readUInt32BE(at + 20);
  if (payloadBytes > MAX_BLOCK_BYTES - HEADER_BYTES) return undefined;
  const sequence = little ? bytes.readUInt32LE(at + 8) : bytes.readUInt32BE(at + 8);
  const stream = little ? bytes.readUInt16LE(at + 12) : bytes.readUInt16BE(at + 12);
  return { sequence, stream, payloadOrder, payloadBytes };
}

/** Writes a little-endian header, as today's tape servers do. */
export function writeHeader(bytes: Buffer, { sequence, stream, payloadOrder, payloadBytes }: BlockHeader): void {
  bytes.set(MAGIC);
  bytes.writeUInt32LE(sequence >>> 0, 8);
  bytes.writeUInt16LE(stream, 12);
  bytes.writeUInt16LE(0, 14);
  bytes.writeUInt16LE(1, 16);
  bytes.writeUInt16LE(payloadOrder === 'little' ? 0x0001 : 0x0100, 18);
  bytes.writeUInt32LE(payloadBytes, 20);
}

/** A whole EBYEDATA block, padded with filler if a block size is given. */
export function wrapPayload(
  payload: Uint8Array,
  label: BlockLabel,
  blockBytes = HEADER_BYTES + payload.length,
): Buffer {
  if (HEADER_BYTES + payload.length > blockBytes) {
    throw new UserError(`${payload.length} bytes of data and their header do not fit a block of ${blockBytes}`);
  }
  const block = Buffer.allocUnsafe(blockBytes);
  writeHeader(block, { ...label, payloadBytes: payload.length });
  block.set(payload, HEADER_BYTES);
  return block.fill(FILLER, HEADER_BYTES + payload.length);
}

export function checkStream(stream: number): void {
  if (!STREAMS.includes(stream)) throw new UserError(`There is no stream ${stream}: the streams are 1 to 4`);
}

/** The stream, 1 to 4, that a stored header means. DataSink keeps its connection number in the upper byte. */
export function streamOf({ stream }: BlockHeader): number {
  return STREAMS.includes(stream & 0xff) ? stream & 0xff : 1;
}

/** A mark is the number 1, written in the order that it announces. */
export function orderMarkedAt(view: DataView, offset: number): ByteOrder | undefined {
  return orderOfMark(view.getUint16(offset, true));
}

function orderOfMark(littleEndian: number): ByteOrder | undefined {
  return littleEndian === 0x0001 ? 'little' : littleEndian === 0x0100 ? 'big' : undefined;
}
