import { endianness } from 'node:os';
import type { Counts, Spectrum } from '../items.js';
import { checkSize } from '../spectrum.js';
import { type Bytes, swapBytes } from './bytes.js';
import { foreignSpectrum } from './format.js';

/** These files have no header, so the extension gives the layout. */
export interface MatrixLayout {
  name: string;
  columns: number;
  /** Absent when there may be any number. */
  rows?: number;
  bytesPerCount: 2 | 4;
}

export const MAT: MatrixLayout = { name: 'RadWare .mat', columns: 4096, rows: 4096, bytesPerCount: 2 };
export const M4B: MatrixLayout = { name: 'RadWare .m4b', columns: 4096, rows: 4096, bytesPerCount: 4 };
export const SPN: MatrixLayout = { name: 'RadWare .spn', columns: 4096, bytesPerCount: 4 };
export const SEC: MatrixLayout = { name: 'RadWare .sec', columns: 8192, bytesPerCount: 4 };
export const MATRIX_LAYOUTS = new Map(Object.entries({ mat: MAT, m4b: M4B, spn: SPN, sec: SEC }));

const SAMPLES_WANTED = 2048;
const TOP_BITS_WANTED = 2 ** 16;
const BLOCK_BYTES = 2 ** 14;
const EMPTY_BLOCK = Buffer.alloc(BLOCK_BYTES);
/** Subtracting a background leaves small negative counts. Read as unsigned, they start here. */
const SMALL_NEGATIVES = 0xf000;

export function fitsLayout({ columns, rows, bytesPerCount }: MatrixLayout, sizeBytes: number): boolean {
  const found = sizeBytes / (columns * bytesPerCount);
  return rows ? found === rows : found >= 1 && Number.isInteger(found);
}

export function readMatrix(bytes: Bytes, layout: MatrixLayout): Spectrum {
  const { name, columns, bytesPerCount } = layout;
  const rowBytes = columns * bytesPerCount;
  if (!fitsLayout(layout, bytes.length)) {
    const size = layout.rows ? `${layout.rows * rowBytes} bytes` : `whole rows of ${rowBytes} bytes`;
    throw bytes.damage(bytes.length, `the file ends here, but a ${name} has ${size}: it is cut short or misnamed`);
  }
  const rows = bytes.length / rowBytes;
  const dims = rows === 1 ? [columns] : [columns, rows];
  const stored = bytes.counts<Counts>(bytesPerCount === 2 ? Uint16Array : Int32Array, 0, checkSize(dims, bytes.file));
  const storage = Buffer.from(stored.buffer, stored.byteOffset, stored.byteLength);
  const swapped = isSmootherSwapped(stored, storage);
  if (swapped) swapBytes(storage, bytesPerCount);
  const comments = swapped ? ['Read as big-endian, judging by the counts.'] : [];
  const { least, high, negative } = surveyTopBits(stored);
  if (bytesPerCount === 4 || high === 0) {
    return foreignSpectrum(stored, { dims, comments, errors: high === 0 ? 'counting' : null });
  }
  // A sorter that stops at the top leaves only 65535, which is also how -1 is stored.
  if (negative >= 0.9 * high && least < 0xffff) {
    const signed = new Int16Array(stored.buffer, stored.byteOffset, stored.length);
    comments.push('Read as signed: the counts with the top bit set look like small negative ones.');
    return foreignSpectrum(signed, { dims, comments, errors: null });
  }
  comments.push('Read as unsigned: some counts pass 32767, and any that passed 65535 have overflowed.');
  return foreignSpectrum(stored, { dims, comments });
}

/** A prime stride visits every block once, and spreads the first few over the matrix. */
function blockAt(turn: number, blocks: number): number {
  return (turn * 1_000_003) % blocks;
}

/** In the right byte order, neighbouring counts differ in their low bits. A close call goes to little-endian. */
function isSmootherSwapped(counts: Counts, storage: Buffer): boolean {
  const width = counts.BYTES_PER_ELEMENT;
  const shift = 32 - 8 * width;
  const bitsOf = (difference: number): number => 32 - Math.clz32(Math.abs((difference << shift) >> shift));
  const other = (index: number): number =>
    storage[endianness() === 'LE' ? 'readIntBE' : 'readIntLE'](index * width, width);
  const blocks = storage.length / BLOCK_BYTES;
  const perBlock = BLOCK_BYTES / width;
  let samples = 0;
  let bitsSaved = 0;
  for (let turn = 0; turn < blocks && samples < SAMPLES_WANTED; turn++) {
    const block = blockAt(turn, blocks);
    if (EMPTY_BLOCK.compare(storage, block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES) === 0) continue;
    const enough = samples + Math.max(64, SAMPLES_WANTED / blocks);
    for (let index = block * perBlock || 1; index < (block + 1) * perBlock && samples < enough; index++) {
      const step = (counts[index] ?? 0) - (counts[index - 1] ?? 0);
      if (step === 0) continue;
      bitsSaved += bitsOf(step) - bitsOf(other(index) - other(index - 1));
      samples++;
    }
  }
  if (samples > 0) return bitsSaved > 2 * samples;
  return bitsOf(counts[0] ?? 0) - bitsOf(other(0)) > 2;
}

/** Of a sample of the counts whose top bit is set: how many, the least, and how many look like small negative ones. */
function surveyTopBits(counts: Counts): { high: number; least: number; negative: number } {
  const words = new Int32Array(counts.buffer, counts.byteOffset, counts.byteLength / 4);
  const perWord = 4 / counts.BYTES_PER_ELEMENT;
  const topBits = perWord === 2 ? 0x80008000 : 0x80000000;
  const survey = { high: 0, least: Infinity, negative: 0 };
  const blocks = counts.byteLength / BLOCK_BYTES;
  for (let turn = 0; turn < blocks && survey.high < TOP_BITS_WANTED; turn++) {
    const start = (blockAt(turn, blocks) * BLOCK_BYTES) / 4;
    const end = start + BLOCK_BYTES / 4;
    if ((bitsInAny(words, start, end) & topBits) === 0) continue;
    for (let index = start * perWord; index < end * perWord; index++) {
      const count = counts[index] ?? 0;
      if (perWord === 2 ? count < 0x8000 : count >= 0) continue;
      survey.high++;
      survey.least = Math.min(survey.least, count);
      if (count >= SMALL_NEGATIVES) survey.negative++;
    }
  }
  return survey;
}

/** Unrolled, since this loop over a whole matrix would otherwise cost more than reading it. */
function bitsInAny(words: Int32Array, start: number, end: number): number {
  let bits = 0;
  for (let index = start; index < end; index += 4) {
    bits |= (words[index] ?? 0) | (words[index + 1] ?? 0) | (words[index + 2] ?? 0) | (words[index + 3] ?? 0);
  }
  return bits;
}
