import { checkSize } from '../spectrum.js';
import { type BinaryFormat, foreignSpectrum } from './format.js';

/** Two Fortran records, each with its length before and after it. */
export const RADWARE_SPE = {
  headerRecordBytes: 24,
  name: 4,
  nameBytes: 8,
  sizes: 12,
  headerEnd: 28,
  counts: 36,
} as const;
const { headerRecordBytes, name, nameBytes, sizes, headerEnd, counts } = RADWARE_SPE;

export const radwareSpe: BinaryFormat = {
  name: 'RadWare .spe',
  recognises: (head) =>
    head.length >= 4 &&
    [head.readUInt32LE(), head.readUInt32BE()].includes(headerRecordBytes) &&
    (head.length < headerEnd + 4 || head.readUInt32LE(headerEnd) === head.readUInt32LE()),
  read(bytes) {
    bytes.bigEndian = bytes.u32(0) !== headerRecordBytes;
    const channels = checkSize([bytes.i32(sizes) * bytes.i32(sizes + 4)], bytes.file);
    const checkRecordLength = (offset: number): void => {
      const length = bytes.u32(offset, 'the record of counts');
      if (length === 4 * channels) return;
      throw bytes.damage(offset, `the record has ${length} bytes, but ${channels} channels need ${4 * channels}`);
    };
    checkRecordLength(counts - 4);
    checkRecordLength(counts + 4 * channels);
    return [foreignSpectrum(bytes.counts(Float32Array, counts, channels), { title: bytes.text(name, nameBytes) })];
  },
};
