// One header and rows of numbers, with nothing above them, so that any program can read it.
import { joining } from '../../arrays.js';
import { at } from '../../../common/collections.js';
import { csvText } from '../../../common/csv.js';
import { energyAt, inKev } from '../../calibration.js';
import type { Spectrum } from '../../items.js';
import { inRows, type Work } from '../../turns.js';
import { MAX_TABLE_VALUES } from '../table/number-table.js';
import { pointColumns } from '../table/points.js';
import { MATRIX_CORNER } from '../table/text-table.js';
import { errorsToWrite, type Job, type Writer } from './writer.js';

type Columns = [heading: string, values: ArrayLike<number>][];

export const csvWriter: Writer = {
  name: 'CSV',
  write(items, job) {
    const item = at(items, 0);
    if (items.length === 1 && (item.type === 'graph' || item.type === 'map')) {
      if (item.x.values.length === 0) throw job.refusal('a table with no points', 'EXPORT it instead');
      if (item.title !== null) job.lost.add('title');
      if (item.comments.length > 0) job.lost.add('comments');
      return tableText(pointColumns(item), job);
    }
    if (item.type === 'spectrum' && item.axes.length > 1)
      return matrixText(job.spectrum(items, 2, ['first channel number']), job);
    return tableText(
      spectrumColumns(job.spectra(items, 1, ['calibration', 'errors', 'first channel number']), job),
      job,
    );
  },
};

function checkSize(rows: number, columns: number, job: Job): void {
  job.checkLength(Math.max(rows, columns));
  job.checkLength(rows * columns, MAX_TABLE_VALUES);
}

function tableText(columns: Columns, job: Job): string {
  const { length } = at(columns, 0)[1];
  checkSize(length, columns.length, job);
  const rows = Array.from({ length }, (_, row) => columns.map(([, values]) => at(values, row)));
  return csvText([columns.map(([heading]) => heading), ...rows]);
}

function spectrumColumns(spectra: readonly Spectrum[], job: Job): Columns {
  const axes = spectra.map((spectrum) => at(spectrum.axes, 0));
  const { first, length, calibration: stored } = at(axes, 0);
  if (axes.some((axis) => axis.first !== first || axis.length !== length)) {
    throw job.refusal('spectra with different channels', `pick one, as in ${job.source}#1, or write .n42`);
  }
  job.checkLength(length);
  const channels = new Float64Array(length).map((_, index) => first + index);
  const columns: Columns = [['channel', channels]];
  const calibration = inKev(stored) ?? stored;
  if (axes.some((axis) => JSON.stringify(axis.calibration) !== JSON.stringify(stored))) job.lost.add('calibration');
  else if (calibration) {
    const heading = calibration.unit === 'keV' ? 'energy_keV' : `calibrated (${calibration.unit})`;
    columns.push([heading, channels.map((channel) => Number(energyAt(calibration, channel).toPrecision(15)))]);
  }
  spectra.forEach((spectrum, index) => {
    const [{ counts }, errors] = [spectrum, errorsToWrite(spectrum)];
    const suffix = spectra.length > 1 ? `_${index + 1}` : '';
    columns.push([`counts${suffix}`, counts]);
    if (errors) columns.push([`error${suffix}`, errors]);
  });
  return columns;
}

function* matrixText({ axes, counts }: Spectrum, job: Job): Work<Buffer> {
  const [x, y] = [at(axes, 0), at(axes, 1)];
  checkSize(y.length, x.length + 1, job);
  const header = csvText([[MATRIX_CORNER, ...Array.from({ length: x.length }, (_, index) => x.first + index)]]);
  const rows = [Buffer.from(header)];
  // Spelling a number takes some thirty times as long as adding it.
  yield* inRows(y.length, 30 * x.length, (row) =>
    rows.push(Buffer.from(`${y.first + row},${counts.subarray(row * x.length, (row + 1) * x.length).join(',')}\r\n`)),
  );
  return yield* joining(rows);
}
