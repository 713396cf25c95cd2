// The certificate of a calibration source, as people type it and spreadsheets save it.
import { readingsOfDate, type WrittenDate } from '../common/dates.js';
import { UserError } from '../common/errors.js';
import { printable } from '../common/words.js';
import { kevPerUnit } from '../spectra/calibration.js';
import { damageAt, type Excerpt } from '../spectra/formats/format.js';
import { cellsOf, type Delimiter, isComment } from '../spectra/formats/table/layout.js';
import { ColumnReader, isNumber } from '../spectra/formats/table/numbers.js';
import { unitOf, wordsOfHeading } from '../spectra/formats/table/roles.js';
import { bqPerUnit } from './activity-units.js';

export interface CertificateRow extends Excerpt {
  nuclide: string;
  /** In becquerels, or with an energy in gamma rays a second. */
  amount: number;
  energyKev: number | undefined;
  /** A standard error, as a part of the amount. */
  error: number | undefined;
  reference: WrittenDate;
}

type Row = Excerpt & { cells: string[] };

/** The first that matches a heading says what its column holds. */
const FIELDS = [
  ['coverage', /^k$|^coverage/],
  ['error', /err|unc|sigma|±|\+\/?-|fehler|unsicher|^u\b|^%$/],
  ['other', /half|t ?1\/2|intens|yield|probab|branch/],
  ['nuclide', /nu[ck]lid|nucl[eé]ide|isotop/],
  ['date', /dat[eu]|ref|time|zeit/],
  ['rate', /gamma.*(per|\/|sec| s\b)|photon|emission|\bgps\b|γ/],
  ['activity', /a[ck]tivit|bq\b|ci\b/],
  ['energy', /energ|[km]ev\b/],
  ['unit', /^unit|einheit/],
] as const;
type Field = (typeof FIELDS)[number][0];

const MAX_ROWS = 500;
const EXAMPLE = 'nuclide,activity_bq,error_percent,reference_time';

const fieldOf = (heading: string): Field | undefined =>
  FIELDS.find(([, pattern]) => pattern.test(wordsOfHeading(heading)))?.[0];

class Table {
  readonly fields: (Field | undefined)[];

  constructor(
    readonly headings: Row,
    readonly rows: readonly Row[],
    readonly delimiter: Delimiter,
  ) {
    this.fields = headings.cells.map(fieldOf);
  }

  /** The column of the errors of the amounts is the first that follows theirs. */
  placeOf(field: Field, after = -1): number {
    return this.fields.findIndex((each, place) => each === field && place > after);
  }

  /** Each cell's number, and any unit that follows it. */
  numbersIn(place: number): ({ value: number; unit: string } | undefined)[] {
    const reader = new ColumnReader();
    const cells = this.rows.map((row, index) => {
      const [, digits = '', unit = ''] =
        /^(?:±|\+\/?-)?\s*(.*?[\d.,])\s*([^\d\s.,]*)$/.exec(row.cells[place] ?? '') ?? [];
      if (!row.cells[place]) return undefined;
      return { value: reader.read(digits || row.cells[place], row, index), unit };
    });
    const others = this.rows.flatMap((row) => row.cells.filter(isNumber));
    const elsewhere = (['.', ','] as const).find((mark) =>
      others.some((cell) => cell.includes(mark) && /[.,](\d\d?|\d{4,})$/.exec(cell)?.[0].startsWith(mark)),
    );
    for (const mark of ['.', ','] as const) {
      if (!reader.groupsThousands(mark, elsewhere, this.delimiter)) continue;
      for (const cell of reader.doubtful[mark].map((index) => cells[index]))
        if (cell) cell.value = Math.round(1000 * cell.value);
    }
    return cells;
  }
}

function tableIn(lines: readonly Excerpt[], file: string): Table {
  const isHeader = ({ cells }: Row): boolean =>
    cells.map(fieldOf).includes('nuclide') &&
    cells.map(fieldOf).some((field) => field === 'activity' || field === 'rate');
  for (const delimiter of ['\t', ';', '|', ',', ' '] as const) {
    const rows = lines
      .filter(({ text }) => !isComment(text))
      .map((line) => ({ ...line, cells: cellsOf(line.text, delimiter) }));
    const headings = rows.findLast(isHeader);
    if (headings) return new Table(headings, rows.slice(rows.indexOf(headings) + 1), delimiter);
  }
  throw new UserError(
    `${file} needs a header that names a nuclide and an activity or gammas a second, such as ${EXAMPLE}`,
  );
}

/** One date for each row. A date such as 03/04/2020 is taken only if another shows the order of day and month. */
function referencesIn(table: Table, above: readonly Excerpt[]): WrittenDate[] {
  const places = [...table.fields.keys()].filter((place) => table.fields[place] === 'date');
  const isLast = places.at(-1) === table.fields.length - 1;
  const stated = above
    .map((line) => ({
      ...line,
      text: /ref[a-z_ .]*?(?:date|time)[^:=,;\t]*[\s:=,;"]+(.*?)[\s,;"]*$/i.exec(line.text)?.[1] ?? '',
    }))
    .findLast(({ text }) => text !== '');
  const own = table.rows.map((row) => {
    const cells = [
      ...places.map((place) => row.cells[place] ?? ''),
      ...(isLast ? row.cells.slice(table.fields.length) : []),
    ];
    return { ...row, text: cells.join(' ').trim() };
  });
  const given = own.filter(({ text }) => text !== '');
  const shared = stated ?? (new Set(given.map(({ text }) => text)).size === 1 ? given[0] : undefined);
  const cells = own.map((cell) => (cell.text === '' ? (shared ?? cell) : cell));
  const readings = cells.map(({ text }) => readingsOfDate(text));
  const isTelling = (index: number): boolean =>
    readings[index]?.length === 1 &&
    /^\d\d?\W\d/.test(cells[index]?.text ?? '') &&
    !/^(\d+)\W\1\W/.test(cells[index]?.text ?? '');
  const orders = new Set(
    readings.flatMap((each, index) => (isTelling(index) ? each.map(({ isMonthFirst }) => isMonthFirst) : [])),
  );
  return cells.map((cell, index) => {
    const all = readings[index] ?? [];
    // Those who write dots put the day first.
    const isMonthFirst = /^\d+\./.test(cell.text) ? false : orders.size === 1 ? [...orders][0] : undefined;
    const reading = all.length === 1 ? all[0] : all.find((each) => each.isMonthFirst === isMonthFirst);
    if (reading) return reading;
    const example = 'such as 2002-11-01 17:00';
    if (cell.text === '')
      throw damageAt(cell, `the row has no reference time: add a column reference_time with one ${example}`);
    const trouble = all.length > 1 ? 'could have its day or its month first' : 'is not a date';
    throw damageAt(cell, `"${printable(cell.text)}" ${trouble}: write a date ${example}`);
  });
}

/** How many standard errors a heading says that its uncertainties are. */
function coverageIn(heading: string): number {
  const [, factor, sigmas] =
    /\bk ?=? ?(\d(?:[.,]\d+)?)\b|\b([123]) ?(?:sigma|σ|s\b)/.exec(wordsOfHeading(heading)) ?? [];
  if (factor ?? sigmas) return Number((factor ?? sigmas)?.replace(',', '.'));
  return /\b99\b/.test(heading) ? 2.576 : /\b95\b|expanded/i.test(heading) ? 2 : 1;
}

const activityUnitIn = (heading: string): string | undefined =>
  /(?<![a-z])[a-zµμ\ufffd]?(?:bq|ci)\b|\bdp[sm]\b/i.exec(heading.replaceAll('_', ' '))?.[0];

export function parseCertificate(text: string, file: string): CertificateRow[] {
  const lines = text
    .split('\n')
    .map((content, index) => ({ file, line: index + 1, text: content.trimEnd() }))
    .filter((line) => /[\p{L}\d]/u.test(line.text));
  if (lines.length > MAX_ROWS) throw new UserError(`${file} has over ${MAX_ROWS} lines, too many for a certificate`);
  const table = tableIn(lines, file);
  const { headings, rows, fields, delimiter } = table;
  if (rows.length === 0) throw damageAt(headings, 'no nuclide follows the header');
  const isRate = fields.includes('rate') && (fields.includes('energy') || !fields.includes('activity'));
  if (isRate && !fields.includes('energy'))
    throw damageAt(headings, 'gammas a second need a column energy_kev to say which line they belong to');
  const place = table.placeOf(isRate ? 'rate' : 'activity');
  const errorPlace = Math.max(
    table.placeOf('error', place),
    fields.filter((each) => each === 'error').length === 1 && fields[table.placeOf('error') - 1] !== 'energy'
      ? table.placeOf('error')
      : -1,
  );
  const [heading = '', errorHeading = ''] = [headings.cells[place], headings.cells[errorPlace]];
  if (!isRate && /(\/|per|bq) ?(k?g|m?l)\b/.test(wordsOfHeading(heading)))
    throw damageAt(
      headings,
      `"${printable(heading)}" is for each gram or litre: give the activity of the whole source`,
    );
  const wide = rows.find(
    ({ cells }) => cells.length > fields.length && (delimiter !== ' ' || fields.at(-1) !== 'date'),
  );
  if (wide) throw damageAt(wide, 'the row has more cells than the header, as it would with a comma inside a number');
  const [amounts, errors, energies, coverages] = [
    place,
    errorPlace,
    isRate ? table.placeOf('energy') : -1,
    table.placeOf('coverage'),
  ].map((each) => table.numbersIn(each));
  const references = referencesIn(
    table,
    lines.filter(({ line }) => line < headings.line),
  );
  const kev = kevPerUnit(unitOf(headings.cells[table.placeOf('energy')] ?? '') ?? '') ?? 1;

  return rows.map((row, index): CertificateRow => {
    const [amount, error, energy] = [amounts?.[index], errors?.[index], energies?.[index]];
    const nuclide =
      printable(row.cells[table.placeOf('nuclide')] ?? '').trim() ||
      (isRate
        ? rows
            .slice(0, index)
            .map(({ cells }) => cells[table.placeOf('nuclide')])
            .findLast(Boolean)
        : undefined);
    if (!nuclide) throw damageAt(row, 'the row has no nuclide');
    if (!amount || !(amount.value > 0))
      throw damageAt(row, `${printable(nuclide)} needs ${isRate ? 'gammas a second' : 'an activity'} above zero`);
    if (isRate && !energy) throw damageAt(row, 'gammas a second need the energy of their line');
    const sizeOf = (unit: string | undefined): number => {
      const size = isRate ? (unit ? undefined : 1) : bqPerUnit(unit ?? '');
      if (size) return size;
      throw damageAt(
        row,
        unit
          ? `"${printable(unit)}" is not a unit such as Bq, kBq or uCi`
          : 'the activity has no unit: head its column activity_bq or activity (kBq)',
      );
    };
    const size = sizeOf(
      amount.unit || (isRate ? undefined : (row.cells[table.placeOf('unit')] ?? activityUnitIn(heading))),
    );
    const errorOf = ({ value, unit }: { value: number; unit: string }): number => {
      if (unit === '%' || (unit === '' && /%|per ?cent|pct/i.test(errorHeading))) return value / 100;
      const absolute = unit || activityUnitIn(errorHeading);
      if (absolute) return (value * sizeOf(absolute)) / (amount.value * size);
      if (isRate && /per|\/|gps/i.test(errorHeading)) return value / amount.value;
      throw damageAt(
        headings,
        `"${printable(errorHeading)}" could be in percent or not: head it error_percent or error_bq`,
      );
    };
    const fraction = error && errorOf(error) / (coverages?.[index]?.value ?? coverageIn(errorHeading));
    if (fraction !== undefined && !(fraction >= 0 && fraction < 1))
      throw damageAt(row, 'the error must be from 0 to 100%');
    const { file: name, line, text: written } = row;
    return {
      ...{ file: name, line, text: written, nuclide, error: fraction },
      amount: amount.value * size,
      energyKev: energy && energy.value * kev,
      reference: references[index] as WrittenDate,
    };
  });
}
