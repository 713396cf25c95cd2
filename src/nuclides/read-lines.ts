// Tables of gamma-ray lines, as people type them and spreadsheets save them.
import { groupBy } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { printable } from '../common/words.js';
import { kevPerUnit } from '../spectra/calibration.js';
import { damageAt, type Excerpt } from '../spectra/formats/format.js';
import { cellsOf, type Delimiter, isComment } from '../spectra/formats/table/layout.js';
import { ColumnReader, isNumber } from '../spectra/formats/table/numbers.js';
import { roleOf, unitOf, wordsOfHeading } from '../spectra/formats/table/roles.js';
import { DAYS_PER_UNIT, fromPercent, type LineTable } from './lines.js';

const FIELDS = ['nuclide', 'energy', 'energy error', 'intensity', 'intensity error', 'half-life'] as const;
type Field = (typeof FIELDS)[number];
type Row = Excerpt & { cells: string[] };

const VERSION = 1;
const MAX_LINES = 20_000;

export function parseLines(text: string, file: string): LineTable {
  const version = Number(/^\W*egam-lines (\d+)/.exec(text)?.[1] ?? VERSION);
  if (version !== VERSION)
    throw new UserError(`${file} is a line table of version ${version}, which needs a newer egam`);
  const { headings, rows } = rowsOf(text, file);
  const fields = headings ? fieldsUnder(headings) : fieldsByCount(rows);
  const headingOf = (field: Field): string => headings?.cells[fields.indexOf(field)] ?? '';
  const column = (field: Field): (number | undefined)[] => numbersIn(rows, fields.indexOf(field));
  const [energies, energyErrors] = [column('energy'), column('energy error')];
  const [intensities, intensityErrors, halfLives] = [
    column('intensity'),
    column('intensity error'),
    column('half-life'),
  ];
  const kev = kevPerUnit(unitOf(headingOf('energy')) ?? '') ?? 1;
  const timeUnit = /\b(s(ec\w*)?|min\w*|h(ours?)?|d(ays?)?|y(ears?|r)?)\b/.exec(wordsOfHeading(headingOf('half-life')));
  const days = DAYS_PER_UNIT.find(([unit]) => timeUnit?.[0].startsWith(unit))?.[1] ?? 1;

  const lines = rows.map((row, index) => {
    const name = printable(row.cells[fields.indexOf('nuclide')] ?? '').trim();
    const [energy = 0, intensity = 100] = [energies[index], intensities[index]];
    if (!/\p{L}/u.test(name)) throw damageAt(row, 'the line has no nuclide');
    if (!(energy > 0 && intensity > 0)) throw damageAt(row, 'the energy and the intensity must be above zero');
    const halfLife = halfLives[index];
    return {
      name,
      halfLifeDays: halfLife ? halfLife * days : null,
      energyKev: [energy * kev, (energyErrors[index] ?? 0) * kev] as [number, number],
      intensity: [intensity, intensityErrors[index] ?? 0].map(fromPercent) as [number, number],
    };
  });
  return [...groupBy(lines, ({ name }) => name)].map(([name, own]) => ({
    name,
    halfLifeDays: own.find(({ halfLifeDays }) => halfLifeDays !== null)?.halfLifeDays ?? null,
    lines: own
      .map(({ energyKev, intensity }) => ({ energyKev, intensity }))
      .sort((a, b) => a.energyKev[0] - b.energyKev[0]),
  }));
}

function rowsOf(text: string, file: string): { headings: Row | undefined; rows: Row[] } {
  const filled = text
    .split('\n')
    .map((content, index) => ({ file, line: index + 1, text: content.replace(/(?<=\d\s)\s*#.*/, '').trimEnd() }))
    .filter((line) => /[\p{L}\d]/u.test(line.text) && !isComment(line.text) && !/^"?sep=/i.test(line.text));
  if (filled.length > MAX_LINES) throw new UserError(`${file} has over ${MAX_LINES} lines`);
  const fitting = (['\t', ';', '|', ',', ' '] as Delimiter[]).map((delimiter) => {
    const rows = filled.map((line) => ({ ...line, cells: cellsOf(line.text, delimiter) }));
    return { rows, score: rows.filter(isData).length };
  });
  const best = fitting.reduce((a, b) => (b.score > a.score ? b : a));
  if (best.score === 0) throw new UserError(`${file} has no lines: each row needs a nuclide and an energy in keV`);
  const start = best.rows.findIndex(isData);
  const headings = best.rows.slice(0, start).findLast(({ cells }) => cells.some((cell) => fieldOf(cell) === 'energy'));
  const stray = best.rows.slice(headings ? best.rows.indexOf(headings) + 1 : start).find((row) => !isData(row));
  if (stray) throw damageAt(stray, 'a row needs a nuclide and then numbers');
  return { headings, rows: best.rows.slice(start) };
}

const isData = ({ cells }: Row): boolean => cells.length > 1 && cells.some(isNumber);

function fieldOf(heading: string): Field | undefined {
  const words = wordsOfHeading(heading);
  if (/nu[ck]lid|isotop|source|name/.test(words)) return 'nuclide';
  if (/half|t ?1\/2/.test(words)) return 'half-life';
  if (/intens|yield|branch|probab|abund|%|^d?i\b/.test(words)) return 'intensity';
  return /energ|[km]ev|^d?e\b/.test(words) ? 'energy' : undefined;
}

/** A column headed only "error" belongs to the one before it. */
function fieldsUnder(headings: Row): (Field | undefined)[] {
  const fields = headings.cells.map((heading, index, all) => {
    if (roleOf(heading) !== 'error' && !/^di\b/i.test(heading)) return fieldOf(heading);
    const of = fieldOf(heading) ?? fieldOf(all[index - 1] ?? '');
    return FIELDS.find((field) => field === `${of ?? ''} error`);
  });
  if (fields.includes('nuclide') && fields.includes('energy')) return fields;
  throw damageAt(headings, 'the header needs columns named nuclide and energy');
}

function fieldsByCount(rows: readonly Row[]): readonly Field[] {
  const widest = rows.reduce((a, b) => (b.cells.length > a.cells.length ? b : a));
  if (widest.cells.length <= 3) return ['nuclide', 'energy', 'intensity'];
  if (rows.every(({ cells }) => cells.length === 5 || cells.length === 6)) return FIELDS;
  throw damageAt(widest, 'the columns are not clear, so name them in a header such as "nuclide energy intensity"');
}

/** Undefined for an empty cell. */
function numbersIn(rows: readonly Row[], place: number): (number | undefined)[] {
  const reader = new ColumnReader();
  const values = rows.map((row, index) => {
    const cell = row.cells[place]?.replace(/\s*%$/, '');
    const value = cell ? reader.read(cell, row, index) : undefined;
    if (value !== undefined && value < 0) throw damageAt(row, 'no number here can be negative');
    return value;
  });
  for (const mark of ['.', ','] as const) {
    // Energies usually have three decimals, so only the other mark in the same column shows grouped thousands.
    if (!reader.shown || reader.shown.mark === mark) continue;
    for (const index of reader.doubtful[mark]) values[index] = Math.round(1000 * (values[index] ?? 0));
  }
  return values;
}
