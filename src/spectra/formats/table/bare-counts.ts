// Tables that hold nothing but counts: one a line, several a line, or the rows of a matrix.
import { at } from '../../../common/collections.js';
import { counted } from '../../../common/words.js';
import type { Spectrum } from '../../items.js';
import { damageAt, type Details, foreignSpectrum } from '../format.js';
import { quoted } from '../words.js';
import { FEW_ROWS } from './column.js';
import { columnOf, missingAt, type NumberTable, withoutGaps } from './number-table.js';
import { isFarAbove, isScale, isWhole, medianOf, runsOneWay, stepsBy, stepsOf } from './shapes.js';

/** Heads the column of y channels in a matrix, whose other columns are headed by their x channels. */
export const MATRIX_CORNER = 'y\\x';
/** Programs that list a spectrum put up to this many counts on a line. A longer one is the row of a matrix. */
const MAX_COUNTS_A_LINE = 32;
/** With more than this many values a line, and no header, the first is a count unless it plainly is not. */
const MAX_BARE_TABLE_WIDTH = 4;

/** Whether each line starts with the number of its first channel. */
export function hasLineLabels(table: NumberTable): boolean {
  const { width, values } = table;
  const labels = columnOf(table, 0);
  return width > 3 && labels.length > 2 && stepsBy(labels, width - 1) && !stepsBy(values.subarray(0, width), 1);
}

/** Whether the columns of a table without a header are different things, and not one list that has been folded. */
export function hasColumns(table: NumberTable): boolean {
  const { width, values, rows, errors, units, layout } = table;
  if (width === 1 || errors || units.some(Boolean) || layout.shape.includes('t')) return true;
  if (rows.length < 2) return false;
  const first = columnOf(table, 0);
  if (stepsBy(first, 1)) return rows.length > 2 || width <= MAX_BARE_TABLE_WIDTH;
  if (width === 2) return runsOneWay(first) || !isWhole(values) || rows.length >= FEW_ROWS;
  if (
    runsOneWay(first) &&
    (!isWhole(first) || (isScale(first) && rows.length >= 8) || (width <= MAX_BARE_TABLE_WIDTH && rows.length >= 8))
  )
    return true;
  if (width > MAX_COUNTS_A_LINE || rows.length < 3) return false;
  const columns = Array.from({ length: width }, (_, index) => columnOf(table, index));
  const isSure = rows.length >= 8 || width <= MAX_BARE_TABLE_WIDTH;
  if (isSure && columns.some((a) => columns.some((b) => isFarAbove(a, b)))) return true;
  // In a folded list, a count is more like the next on its line than the one below it.
  const typical = (steps: Float64Array): number => medianOf(steps.map(Math.abs));
  const down = medianOf(Float64Array.from(columns, (column) => typical(stepsOf(column))));
  return rows.length >= 2 * FEW_ROWS && 2 * down + 1 < typical(stepsOf(values));
}

/** All the values, in the order in which they are read. The last line may be short. */
function listedIn(table: NumberTable): Float64Array {
  const { values, width } = table;
  const end = Math.max(values.findLastIndex((value) => !Number.isNaN(value)) + 1, values.length - width + 1);
  const gap = values.subarray(0, end).findIndex(Number.isNaN);
  if (gap >= 0) throw missingAt(table, Math.floor(gap / width), gap % width);
  return values.subarray(0, end);
}

function afterLabels(table: NumberTable): Float64Array {
  return listedIn(table).filter((_, index) => index % table.width !== 0);
}

export function readLabelledLines(table: NumberTable, details: Details): Spectrum {
  return foreignSpectrum(afterLabels(table), { ...details, firsts: [at(table.values, 0)] });
}

export function readMatrix(table: NumberTable, headings: readonly string[], details: Details): Spectrum {
  const [x, y] = [Float64Array.from(headings.slice(1), Number), columnOf(withoutGaps(table), 0)];
  if (x.length === 0 || x.some(Number.isNaN) || !stepsBy(x, 1) || !stepsBy(y, 1)) {
    throw damageAt(at(table.rows, 0), "the matrix's channel numbers do not rise in steps of 1");
  }
  return foreignSpectrum(afterLabels(table), { ...details, dims: [x.length, y.length], firsts: [at(x, 0), at(y, 0)] });
}

export function readFolded(table: NumberTable, details: Details): Spectrum {
  const { width, rows, remarks } = table;
  const values = listedIn(table);
  if (width === 2 && rows.length > 1) throw ambiguousPairs(table);
  // RadWare's listing starts with the name and size of its spectrum.
  const [, name, announced] = /^(\S.{0,7}?) +(\d+) +1 +1 +1$/.exec(remarks.at(-1) ?? '') ?? [];
  if (announced && Number(announced) !== values.length) {
    throw damageAt(at(rows, rows.length - 1), `there are ${values.length} counts, not the ${announced} announced`);
  }
  if (announced) return foreignSpectrum(values, { title: name });
  if (rows.length === 1) return foreignSpectrum(values, details);
  if (width > MAX_COUNTS_A_LINE)
    return foreignSpectrum(withoutGaps(table).values, { ...details, dims: [width, rows.length] });
  return foreignSpectrum(values, {
    ...details,
    comments: [`Read as one spectrum, with ${width} counts a line.`, ...(details.comments ?? [])],
  });
}

export function ambiguousPairs({ values, rows }: NumberTable): Error {
  const cause = `${at(values, 0)} and ${at(values, 1)} could be x and y, two spectra or two channels`;
  return damageAt(at(rows, 0), `${cause}: add a header, or put one count on each line`);
}

/**
 * In a single column, an empty line may be an empty row or a missing count, and only the second moves the later
 * channels. Throws if the signs are of a missing count, and gives a notice if there are no signs.
 */
export function checkEmptyLines({ rows, file, headerLine }: NumberTable, text: string): string[] {
  const [first, last] = [(headerLine ?? at(rows, 0).line - 1) + 1, at(rows, rows.length - 1).line];
  const isUsualSize = (channels: number): boolean => Number.isInteger(Math.log2(channels)) || channels % 1000 === 0;
  if (
    headerLine === undefined &&
    rows.length > 64 &&
    at(rows, 0).text === '0' &&
    Number.isInteger(Math.log2(rows.length - 1))
  ) {
    return [`${file} has ${rows.length} counts. If its first 0 is a heading, as pandas writes, take that line out.`];
  }
  const [before = '', over = ''] = ['', '', ...text.split('\n', at(rows, 0).line - 1)].slice(-2);
  if (/^(#{3,20}|\*{3,20})\s*$/.test(over) && !/^[#*]/.test(before) && !isUsualSize(rows.length)) {
    const cure = 'mend it if it stands for a count that was too wide to print, or take the line out';
    throw damageAt({ file, line: at(rows, 0).line - 1 }, `${quoted({ text: over.trim() })} is not a number: ${cure}`);
  }
  if (last - first < rows.length || isUsualSize(rows.length)) return [];
  const empty = text
    .split('\n', last)
    .flatMap((content, index) =>
      index + 1 >= first && !/[^\s,;|"]/.test(content) ? { content, line: index + 1 } : [],
    );
  const [one] = empty;
  if (!one || empty.length >= rows.length - 1) return [];
  if (isUsualSize(rows.length + empty.length) || one.content.includes('"')) {
    throw damageAt(
      { file, line: one.line },
      'a count is missing: write 0 if that channel is empty, or take the line out',
    );
  }
  const among = empty.filter(({ line }) => line > at(rows, 0).line);
  if (!among[0]) return [];
  return [
    `The counts of ${file} have ${counted(among.length, 'empty line')} among them, from line ${among[0].line}, and egam does not count an empty line as a channel.`,
  ];
}
