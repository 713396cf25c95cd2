import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { inKev, polynomial } from '../../calibration.js';
import type { Calibration, Column, Item, Spectrum } from '../../items.js';
import { smoothScale } from '../fit.js';
import { damageAt, type Details, foreignSpectrum, type TextFormat, tidy, tidyComments } from '../format.js';
import { quoted } from '../words.js';
import {
  guessedColumns,
  holdsOnlyScales,
  namedColumns,
  startsWithScale,
  stepsBy,
  type TableColumn,
} from './columns.js';
import { columnOf, type NumberTable, readNumberTable } from './number-table.js';
import { readPoints } from './points.js';
import { roleOf, unitOf, wordsOfHeading } from './roles.js';

/** Heads the column of y channels in a matrix, whose other columns are headed by their x channels. */
export const MATRIX_CORNER = 'y\\x';
/** Programs that list a spectrum put up to this many counts on a line. A longer one is the row of a matrix. */
const MAX_COUNTS_A_LINE = 32;
const MAX_SPECTRA = 4096;

export const textTable: TextFormat = {
  name: 'text table',
  recognises: () => true,
  read(text, file) {
    if (/^\s*<[?!a-z]/i.test(text)) throw new UserError(`${file} is XML or HTML, but not N42`);
    const table = readNumberTable(text, file, { ragged: true });
    const { headings, width } = table;
    const details = detailsIn(table.remarks);
    checkCountsGiven(table, text);
    if (headings?.[0] === MATRIX_CORNER) return [readMatrix(whole(table), headings, details)];
    const points = headings && readPoints(whole(table), headings);
    if (points) return [points];
    if (headings) return readColumns(table, namedColumns(table, headings), details);
    const labels = columnOf(table, 0);
    if (width > 3 && labels.length > 2 && stepsBy(labels, width - 1) && !stepsBy(table.values.subarray(0, width), 1)) {
      return [foreignSpectrum(afterLabels(table), { ...details, firsts: [at(labels, 0)] })];
    }
    if (!startsWithScale(table)) return [readCounts(table, details)];
    const columns = guessedColumns(whole(table));
    const guess = `The file has no header, so its columns were read as: ${columns.map(({ role }) => role).join(', ')}.`;
    return readColumns(table, columns, width > 2 ? withComment(details, guess) : details);
  },
};

/** Channels or energies beside an empty column must not pass for counts. */
function checkCountsGiven(table: NumberTable, text: string): void {
  const { headings, width, lines } = table;
  const place = { ...table, line: at(lines, 0) };
  if (headings) {
    // Over a single column, the whole header line is taken as its heading.
    const roles = at(headings, 0)
      .split(/[,;\t|]/, 64)
      .filter((cell) => /[^\s"]/.test(cell))
      .map(roleOf);
    if (width > 1 || roles.length === 1 || !roles.includes('counts') || !holdsOnlyScales(table)) return;
    throw damageAt(place, 'the column of counts has no numbers in it');
  }
  const end = (text.split('\n', place.line).at(-1) ?? '').slice(-200).replace(/[ "\r]+$/, '');
  if (/([,;\t]|\|\s*\|)$/.test(end) && holdsOnlyScales(table)) {
    throw damageAt(place, 'the column of counts has no numbers in it. If these are counts, add a header to say so');
  }
}

function whole(table: NumberTable): NumberTable {
  const { values, width, lines } = table;
  if (values.length === lines.length * width) return table;
  const cause = `the last row has ${counted(values.length % width, 'value')} of ${width}: the file is cut short`;
  throw damageAt({ ...table, line: lines.at(-1) ?? 1 }, cause);
}

function withComment(details: Details, comment: string): Details {
  return { ...details, comments: [comment, ...(details.comments ?? [])] };
}

/** The first remark is the title, unless it gives a time. */
function detailsIn(remarks: readonly string[]): Details {
  const timeOf = (kind: string): RegExp =>
    new RegExp(
      `^(?:elapsed )?${kind}[ _]?time\\s?(?:[([]s(?:ec\\w*)?[)\\]])?[\\s:=,;-]+(\\d+(?:[.,]\\d+)?)\\s?(?:s|sec\\w*)?$`,
      'i',
    );
  const [live, real] = [timeOf('live'), timeOf('real')];
  const seconds = (pattern: RegExp): number | null => {
    const text = remarks.map((remark) => pattern.exec(remark)?.[1]).find(Boolean);
    return text === undefined || /,\d{3}$/.test(text) ? null : Number(text.replace(',', '.'));
  };
  const [title, ...comments] = remarks.filter((remark) => !live.test(remark) && !real.test(remark));
  return { title, comments, liveTimeS: seconds(live), realTimeS: seconds(real) };
}

function afterLabels({ values, width }: NumberTable): Float64Array {
  return values.filter((_, index) => index % width !== 0);
}

function readMatrix(table: NumberTable, headings: readonly string[], details: Details): Spectrum {
  const [x, y] = [Float64Array.from(headings.slice(1), Number), columnOf(table, 0)];
  if (x.length === 0 || !stepsBy(x, 1) || !stepsBy(y, 1)) {
    throw damageAt({ ...table, line: at(table.lines, 0) }, "the matrix's channel numbers do not rise in steps of 1");
  }
  return foreignSpectrum(afterLabels(table), { ...details, dims: [x.length, y.length], firsts: [at(x, 0), at(y, 0)] });
}

/** A table with nothing but counts in it. */
function readCounts(table: NumberTable, details: Details): Spectrum {
  const { values, width, lines, remarks } = table;
  if (width === 2 && lines.length > 1) {
    const cause = `${at(values, 0)} and ${at(values, 1)} could be x and y, two spectra or two channels`;
    throw damageAt({ ...table, line: at(lines, 0) }, `${cause}: add a header, or put one count on each line`);
  }
  // RadWare's listing starts with the name and size of its spectrum.
  const [, name, announced] = /^(\S.{0,7}?) +(\d+) +1 +1 +1$/.exec(remarks.at(-1) ?? '') ?? [];
  if (announced && Number(announced) !== values.length) {
    throw damageAt(
      { ...table, line: lines.at(-1) ?? 1 },
      `there are ${values.length} counts, not the ${announced} announced`,
    );
  }
  if (announced) return foreignSpectrum(values, { title: name });
  if (width === 1 || lines.length === 1) return foreignSpectrum(values, details);
  if (width > MAX_COUNTS_A_LINE)
    return foreignSpectrum(whole(table).values, { ...details, dims: [width, lines.length] });
  return foreignSpectrum(values, withComment(details, `Read as one spectrum, with ${width} counts a line.`));
}

function readColumns(table: NumberTable, columns: TableColumn[], details: Details): Item[] {
  const place = { ...table, line: at(table.lines, 0) };
  const [channel] = columns.filter(({ role }) => role === 'channel');
  const energy = energyIn(columns);
  let series = columns.filter(({ role }) => ['counts', 'derived', 'other'].includes(role));
  const x = energy ?? channel;
  if (series.length === 0 && channel && energy) return [graphOf(channel, energy, columns, details)];
  if (series.length === 0) {
    throw damageAt(
      place,
      `no column holds counts: the header has only ${quoted({ text: table.headings?.join(' ') ?? '' })}`,
    );
  }
  if (series.length > MAX_SPECTRA) throw damageAt(place, `a table can have at most ${MAX_SPECTRA} spectra`);
  if (x && x.values.length > 1 && x.values.every((value, row) => value < (x.values[row - 1] ?? Infinity))) {
    for (const { values } of new Set([...columns, x])) values.reverse();
  }
  const scale = scaleOf(channel, energy, details);
  series = series.toSorted((a, b) => Number(b.role === 'counts') - Number(a.role === 'counts'));
  return series.map((column) => {
    const title = [details.title, series.length > 1 ? column.heading : null].filter(Boolean).join(': ');
    if (!scale && x) return graphOf(x, column, columns, withComment({ ...details, title }, whyNoSpectrum(table, x)));
    const errors = errorsOf(column, columns);
    const negative = errors?.findIndex((error) => error < 0) ?? -1;
    if (negative >= 0) throw damageAt({ ...table, line: at(table.lines, negative) }, 'an error is negative');
    return foreignSpectrum(column.values, { ...details, ...scale, title, errors });
  });
}

/** A table may give both edges of each bin. */
function energyIn(columns: readonly TableColumn[]): TableColumn | undefined {
  const [first, second] = columns.filter(({ role }) => role === 'energy');
  if (!first || !/\b(high|upper|hi|max|end|to)\b/.test(wordsOfHeading(second?.heading ?? ''))) return first;
  return { ...first, values: first.values.map((low, row) => (low + (second?.values[row] ?? low)) / 2) };
}

/** Undefined if the rows are not the channels of a spectrum. */
function scaleOf(
  channel: TableColumn | undefined,
  energy: TableColumn | undefined,
  details: Details,
): Details | undefined {
  const numbered = channel && stepsBy(channel.values, 1);
  const first = numbered ? at(channel.values, 0) : 0;
  const x = energy ?? (numbered ? undefined : channel);
  // Analysers that were never calibrated export a column of zeros.
  if (!x || (numbered && (x.values.length === 1 || x.values.every((value) => value === 0)))) return { firsts: [first] };
  // Beside channel numbers, even a few energies are known to be a calibration.
  const coefficients = smoothScale(x.values, first, numbered ? 2 : undefined);
  if (coefficients) return { firsts: [first], calibrations: [calibrationOf(coefficients, x.heading)] };
  return numbered
    ? { firsts: [first], ...withComment(details, 'Uncalibrated: no polynomial follows the energies.') }
    : undefined;
}

function calibrationOf(coefficients: number[], heading: string | null): Calibration | null {
  const isEnergy = heading === null || roleOf(heading) === 'energy' || /^x$/i.test(heading);
  const stored = polynomial(coefficients, tidy(unitOf(heading ?? '') ?? (isEnergy ? null : heading)) ?? 'keV');
  return inKev(stored) ?? stored;
}

function whyNoSpectrum({ lines }: NumberTable, { values }: TableColumn): string {
  const step = (row: number): number => at(values, row) - at(values, row - 1);
  const row = values.findIndex((_, index) => index > 1 && Math.abs(step(index) / step(index - 1) - 1) > 0.2);
  return `Read as a graph, since x is not evenly binned${row < 0 ? '' : `: its step changes at line ${at(lines, row)}`}.`;
}

/** Errors follow their column, unless the table has only one of each. */
function errorsOf(column: TableColumn, columns: readonly TableColumn[]): Float64Array | undefined {
  const next = columns[columns.indexOf(column) + 1];
  if (next?.role === 'error') return next.values;
  const counts = columns.filter(({ role }) => role === 'counts');
  const errors = columns.filter(({ role, heading }) => role === 'error' && !/energ|ev\b|^d[xe]$/i.test(heading ?? ''));
  if (counts.length !== errors.length || !counts.includes(column)) return undefined;
  return errors[counts.indexOf(column)]?.values;
}

function graphOf(x: TableColumn, y: TableColumn, columns: readonly TableColumn[], details: Details): Item {
  const coordinate = (column: TableColumn): Column => {
    const errors = columns.includes(column) ? errorsOf(column, columns)?.map(Math.abs) : undefined;
    const bars = errors ? { minus: [...errors], plus: [...errors] } : null;
    return { label: tidy(column.heading), values: [...column.values], errors: bars };
  };
  const comments = tidyComments(details.comments ?? []);
  return { type: 'graph', title: tidy(details.title), comments, x: coordinate(x), y: coordinate(y) };
}
