// Puts calibrations into the text of a detector table, and leaves all else in it as it is.
import { at } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { fromOrigin, inKev, polynomialProduct } from '../spectra/calibration.js';
import { cellsOf } from '../spectra/formats/table/layout.js';
import type { Calibration } from '../spectra/items.js';
import { type DetectorTable, TERM_COLUMNS } from './detectors.js';

export interface GainRow {
  detector: number;
  run: string | null;
  terms: number[];
}

const LEGEND = '# Energy in keV = offset + gain * channel, with any higher terms, at the centre of a raw ADC channel.';

/** The terms in y of a polynomial in x, where y = shift + factor * x. */
export function termsAfter(terms: readonly number[], factor: number, shift: number): number[] {
  const polynomial: Calibration = { form: 'polynomial', coefficients: [...terms], covariance: null, unit: '' };
  return fromOrigin(polynomial, -shift / factor).coefficients.map((term, power) => term / factor ** power);
}

/** A spectrum's calibration as the table holds it: a polynomial in raw channels, in keV. It is exact, or refused. */
export function rawTermsOf(calibration: Calibration, compression: number): number[] {
  const scale = inKev(calibration);
  if (!scale) throw new UserError(`The calibration is in ${calibration.unit}, and the table holds only energies`);
  if (scale.deviations?.some(([, offset]) => offset !== 0))
    throw new UserError(
      'The calibration has deviations from its polynomial, which the table cannot hold: CALIBRATE it again',
    );
  const { coefficients, form } = scale;
  const all = form === 'square-root' ? polynomialProduct(coefficients, coefficients) : coefficients;
  const own = all.slice(0, all.findLastIndex((term) => term !== 0) + 1);
  if (own.length > TERM_COLUMNS.length)
    throw new UserError(
      `The calibration is of order ${own.length - 1}, and the table holds no more than a cubic: CALIBRATE it again`,
    );
  return checkedTerms(termsAfter(own, compression, (compression - 1) / 2));
}

export function checkedTerms(terms: number[]): number[] {
  if ((terms[1] ?? 0) > 0 && terms.every(Number.isFinite)) return terms;
  throw new UserError('The calibration does not rise at channel 0, and the table needs a gain above 0');
}

/** The text of a table with these rows in it. Each takes the place of any calibration of its detector and run. */
export function withGainRows(table: DetectorTable | null, added: readonly GainRow[], isCsv: boolean): string {
  const fresh = { lines: [LEGEND, 'detector'], headingAt: 1, separator: isCsv ? ',' : '\t', rowsAt: [] } as const;
  const { lines, headingAt, separator, rowsAt } = table?.layout ?? fresh;
  const cellsAt = new Map([headingAt, ...rowsAt].map((index) => [index, cellsOf(at(lines, index), separator)]));
  const titles = cellsAt.get(headingAt) ?? [];
  const placeOf = (column: string): number => titles.findIndex((title) => title.toLowerCase() === column);
  const termCount = added.reduce((most, { terms }) => Math.max(most, terms.length), 2);
  const needed = [...(added.some(({ run }) => run !== null) ? ['run'] : []), ...TERM_COLUMNS.slice(0, termCount)];
  titles.push(...needed.filter((column) => placeOf(column) < 0));

  const keyOf = ({ detector, run }: Omit<GainRow, 'terms'>): string => `${detector} ${run ?? ''}`;
  const lineOf = new Map(table?.rows.map((row, index) => [keyOf(row), at(rowsAt, index)]));
  const text = lines.slice(0, lines.findLastIndex((line) => line.trim() !== '') + 1);
  for (const row of added) {
    const index = lineOf.get(keyOf(row)) ?? text.push('') - 1;
    const cells = cellsAt.get(index) ?? [];
    const put = (column: string, value: string | number | null | undefined): void => {
      if (placeOf(column) >= 0) cells[placeOf(column)] = String(value ?? '');
    };
    if (!cellsAt.has(index)) {
      put('detector', row.detector);
      put('run', row.run);
    }
    TERM_COLUMNS.forEach((column, power) => put(column, row.terms[power] ?? 0));
    cellsAt.set(index, cells);
  }
  // Spaces could not show an empty cell.
  const joiner = separator === ' ' ? '\t' : separator;
  const quoted = (cell = ''): string =>
    cell.includes(joiner) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
  for (const [index, cells] of cellsAt) text[index] = titles.map((_, column) => quoted(cells[column])).join(joiner);
  return `${text.join('\n')}\n`;
}
