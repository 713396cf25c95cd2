import zlib from 'node:zlib';

let table: Uint32Array | undefined;

function remainderOf(byte: number): number {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
}

export function crc32ByTable(bytes: Uint8Array, before = 0): number {
  const remainders = (table ??= Uint32Array.from({ length: 256 }, (_, byte) => remainderOf(byte)));
  let crc = ~before;
  for (let index = 0; index < bytes.length; index++) {
    crc = (remainders[(crc ^ (bytes[index] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
  }
  return ~crc >>> 0;
}

/** The CRC-32 of gzip and PNG. Node has had its own, much faster, only since 20.15. */
export const crc32: typeof crc32ByTable = (zlib as Partial<typeof zlib>).crc32 ?? crc32ByTable;
