import type { Counts } from '../items.js';
import { checkSize, MAX_DIMENSIONS } from '../spectrum.js';
import type { Bytes, CountsType } from './bytes.js';
import { type BinaryFormat, foreignSpectrum } from './format.js';

// The order of the header's fields is published. The magic number, the codes of types other than 5 and the base
// of the pointer are not confirmed by a document or a file.
const MAGIC = 412900921;
const AT = { version: 4, name: 8, rank: 40, created: 44, bases: 84, ranges: 116, layout: 372, type: 376 };
const [POINTER, COUNTS_BASE, COUNTS_TOP] = [388, 424, 432];
const WIDE_TYPES: readonly CountsType[] = [Uint16Array, Int16Array, Uint32Array, Int32Array, Float32Array];

export const midas: BinaryFormat = {
  name: 'Eurogam/MIDAS (untried on a real file)',
  hasSignature: true,
  recognises: (head) => head.length >= 4 && [head.readUInt32BE(), head.readUInt32LE()].includes(MAGIC),
  read(bytes) {
    bytes.bigEndian = bytes.u32(0) !== MAGIC;
    if (bytes.i32(AT.version) !== 1) throw bytes.damage(AT.version, 'only version 1 of the header is known');
    const rank = bytes.i32(AT.rank);
    if (rank < 1 || rank > MAX_DIMENSIONS) throw bytes.damage(AT.rank, `a spectrum cannot have ${rank} dimensions`);
    if (bytes.i32(AT.layout) !== 0) throw bytes.damage(AT.layout, 'only a full histogram or matrix can be read');
    // The array is in C order, so the last dimension runs fastest and is x here.
    const perAxis = (start: number): number[] =>
      Array.from({ length: rank }, (_, axis) => bytes.i32(start + 4 * axis)).reverse();
    const dims = perAxis(AT.ranges);
    const spectrum = foreignSpectrum(readCounts(bytes, checkSize(dims, bytes.file)), {
      dims,
      firsts: perAxis(AT.bases),
      title: bytes.text(AT.name, 32),
      measured: bytes.text(AT.created, 20),
      comments: ['This reader is untried on a real file. Calibrations, strings and errors are not read.'],
    });
    return [spectrum];
  },
};

function readCounts(bytes: Bytes, channels: number): Counts {
  const [type, pointer, base] = [bytes.i32(AT.type), bytes.i32(POINTER), bytes.i32(COUNTS_BASE)];
  if (pointer < 0 || base <= COUNTS_TOP) throw bytes.damage(POINTER, 'the header points to no array of counts');
  const start = base + pointer;
  if (type === 0 || type === 1) return bytes.byteCounts(start, channels, type === 1);
  const Type = WIDE_TYPES[type - 2];
  if (!Type) throw bytes.damage(AT.type, `counts of type ${type} are not known`);
  return bytes.counts(Type, start, channels);
}
