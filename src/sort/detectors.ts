import { UserError } from '../common/errors.js';
import { packageFile } from '../common/package.js';
import { listed } from '../common/words.js';
import { readNumberTable, type TableLayout } from './number-table.js';

/** Where a detector is, in degrees from the beam. */
export interface Direction {
  detector: number;
  theta: number;
  phi: number;
}

export interface DetectorRow {
  detector: number;
  /** The run that the row is for, or null if it is for any. */
  run: string | null;
  direction: Direction | null;
  /** keV = the sum of terms[k] * channel^k. */
  terms: number[] | null;
}

export interface DetectorTable {
  rows: DetectorRow[];
  unknownColumns: string[];
  /** With the index of each row's line. */
  layout: TableLayout & { rowsAt: number[] };
}

/** The columns of a calibration, lowest power first. */
export const TERM_COLUMNS = ['offset', 'gain', 'quadratic', 'cubic'] as const;
const COLUMNS = {
  known: ['detector', 'run', 'theta', 'phi', ...TERM_COLUMNS],
  needed: [
    ['detector', 'gain'],
    ['detector', 'theta'],
  ],
} as const;

/** The 54 detectors of the shipped program and of the event generator. */
export function shippedDetectors(): (Direction & { gain: number; offset: number })[] {
  const { rows } = readDetectorTable(packageFile('config', 'sorts', 'egam2-detectors.tsv'));
  return rows.flatMap(({ direction, terms }) => {
    const [offset = 0, gain = 1] = terms ?? [];
    return direction ? [{ ...direction, gain, offset }] : [];
  });
}

export function readDirections(path: string, name = path): Direction[] {
  const directions = readDetectorTable(path, name).rows.flatMap(({ direction }) => direction ?? []);
  if (directions.length === 0) throw new UserError(`${name} has no heading with the columns detector, theta and phi`);
  return [...new Map(directions.map((each) => [each.detector, each])).values()];
}

/** A table of the detectors' directions, their calibrations, or both. A row may leave either wholly empty. */
export function readDetectorTable(path: string, name = path): DetectorTable {
  const table = readNumberTable(path, name, COLUMNS);
  const [hasDirections, hasTerms] = [
    table.has('theta') || table.has('phi'),
    TERM_COLUMNS.some((each) => table.has(each)),
  ];
  const wanted = ['detector', ...(hasDirections ? ['theta', 'phi'] : []), ...(hasTerms ? ['gain', 'offset'] : [])];
  const missing = COLUMNS.known.filter((column) => wanted.includes(column) && !table.has(column));
  if (missing.length > 0 || !(hasDirections || hasTerms))
    throw new UserError(
      `${name} has no heading with the columns ${listed(hasDirections || hasTerms ? wanted : ['detector', 'gain', 'offset'], 'and')}`,
    );
  const seen = new Set<string>();
  const rows = table.rows.map((row) => {
    const [detector, run] = [row.number('detector'), row.text('run') || null];
    if (!Number.isInteger(detector)) row.fail(`detector ${detector} is not a whole number`);
    const key = `${detector} ${run ?? ''}`;
    if (seen.has(key)) row.fail(`detector ${detector} is listed twice`);
    seen.add(key);
    const isPlaced = row.text('theta') !== '' || row.text('phi') !== '';
    const direction = isPlaced ? { detector, theta: row.number('theta'), phi: row.number('phi') } : null;
    if (TERM_COLUMNS.every((column) => row.text(column) === '')) return { detector, run, direction, terms: null };
    if (row.number('gain') <= 0) row.fail('the gain must be above 0');
    const terms = TERM_COLUMNS.map((column, power) => (power > 1 && row.text(column) === '' ? 0 : row.number(column)));
    return { detector, run, direction, terms: terms.slice(0, 1 + terms.findLastIndex((term) => term !== 0)) };
  });
  return {
    rows,
    unknownColumns: table.unknown,
    layout: { ...table.layout, rowsAt: table.rows.map(({ index }) => index) },
  };
}

/** What a detector's row for one of these runs has, or else its row for any run. */
export function valueFor<Key extends 'direction' | 'terms'>(
  { rows }: DetectorTable,
  key: Key,
  detector: number,
  runs: readonly string[],
): NonNullable<DetectorRow[Key]> | undefined {
  const own = rows.filter((row) => row.detector === detector && row[key] !== null);
  const values = (runs.length > 0 ? runs : [null]).map(
    (name) => (own.find(({ run }) => run === name) ?? own.find(({ run }) => run === null))?.[key] ?? undefined,
  );
  if (new Set(values.map((value) => JSON.stringify(value))).size > 1)
    throw new UserError(
      `Detector ${detector} has different rows for the runs ${listed(runs, 'and')}, which are in one spectrum`,
    );
  return values[0];
}
