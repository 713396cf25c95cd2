import { at } from '../../../common/collections.js';
import { copying, findingExtremes, typeOf } from '../../arrays.js';
import type { Counts, Spectrum } from '../../items.js';
import { inRows, type Work } from '../../turns.js';
import { Bytes, littleEndianBytes } from '../bytes.js';
import { type MatrixLayout, readMatrix } from '../radware-matrix.js';
import { RADWARE_SPE, radwareSpe } from '../radware-spe.js';
import type { Job, Writer } from './writer.js';

const MAX_FLOAT32 = 3.4e38;
/** As many as make a file of 256 MiB, in rows of 8192. */
const MAX_ROWS = 8192;

export const radwareSpeWriter: Writer = {
  name: radwareSpe.name,
  write(items, job) {
    const { headerRecordBytes, name, nameBytes, sizes, counts: start } = RADWARE_SPE;
    const spectrum = job.spectrum(items, 1, ['title']);
    job.checkCounts(spectrum, -MAX_FLOAT32, MAX_FLOAT32, false);
    const counts = new Float32Array(spectrum.counts);
    if (counts.some((count, index) => count !== spectrum.counts[index])) {
      job.lost.add('digits of the counts past the seventh, which were rounded');
    }
    const header = Buffer.alloc(start, ' ');
    header.writeInt32LE(headerRecordBytes);
    job.titleField(spectrum.title, nameBytes).copy(header, name);
    const words = [counts.length, 1, 1, 1, headerRecordBytes, counts.byteLength];
    words.forEach((word, index) => header.writeInt32LE(word, sizes + 4 * index));
    return Buffer.concat([header, littleEndianBytes(counts), header.subarray(-4)]);
  },
};

/** A smaller matrix is filled out with zeros, and each channel keeps its number. Several spectra make a row each. */
export function matrixWriter(layout: MatrixLayout): Writer {
  return {
    name: layout.name,
    *write(items, job) {
      const kept = ['first channel number'] as const;
      const asRows = !layout.rows && items.length > 1;
      const spectra = asRows ? job.spectra(items, 1, kept) : [job.spectrum(items, 2, kept)];
      const [, y] = at(spectra, 0).axes;
      if (layout.rows && !y) throw job.refusal(`${job.source}, which is not a matrix`, 'write .spe or .spn instead');
      const rows = layout.rows ?? (y ? y.first + y.length : spectra.length);
      if (rows < 1 || rows > MAX_ROWS) throw job.refusal(`${rows} rows`, 'write .npy instead');
      const grid = new (layout.bytesPerCount === 2 ? Uint16Array : Int32Array)(layout.columns * rows);
      for (const [row, spectrum] of spectra.entries()) yield* place(spectrum, grid, layout, row, job);
      const file = littleEndianBytes(grid);
      // Nothing in the file says its byte order or sign, so it must be plain from the counts.
      const copy = littleEndianBytes(yield* copying(grid, typeOf(grid)));
      const readBack = readMatrix(new Bytes(copy, job.source), layout).counts;
      yield;
      const signed = readBack instanceof Int16Array;
      const sameSign = layout.bytesPerCount === 4 || signed === (yield* findingExtremes(at(spectra, 0).counts)).low < 0;
      if (sameSign && littleEndianBytes(readBack).equals(file)) return file;
      const cure = `write ${layout.bytesPerCount === 2 ? '.m4b or ' : ''}.npy instead`;
      throw job.refusal('these counts in a way that shows their sign and byte order', cure);
    },
  };
}

function* place(
  spectrum: Spectrum,
  grid: Counts,
  { columns, bytesPerCount }: MatrixLayout,
  row: number,
  job: Job,
): Work {
  const { counts, axes } = spectrum;
  const [x, y = { first: row, length: 1 }] = [at(axes, 0), axes[1]];
  const rows = grid.length / columns;
  if (x.first < 0 || y.first < 0 || x.first + x.length > columns || y.first + y.length > rows) {
    throw job.refusal(`channels outside 0-${columns - 1}`, 'write .npy instead');
  }
  const half = 2 ** (8 * bytesPerCount - 1);
  const least = bytesPerCount === 2 && (yield* findingExtremes(counts)).low >= 0 ? 0 : -half;
  if (x.length < columns || (axes[1] && y.length < rows)) job.lost.add('size, which was filled out with zeros');
  yield* inRows(y.length, x.length, (line) => {
    const [start, end] = [line * x.length, (line + 1) * x.length];
    job.checkCounts(spectrum, least, least + 2 * half - 1, true, start, end);
    grid.set(counts.subarray(start, end), (y.first + line) * columns + x.first);
  });
}
