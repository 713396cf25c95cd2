// Which column of a table is which.
import { at } from '../../../common/collections.js';
import { smoothScale } from '../fit.js';
import { damageAt } from '../format.js';
import { columnOf, type NumberTable } from './number-table.js';
import { type Role, roleOf } from './roles.js';

export interface TableColumn {
  heading: string | null;
  role: Role;
  values: Float64Array;
}

/** With more than this many values a line, and no header, the first is a count unless it plainly is not. */
const MAX_BARE_TABLE_WIDTH = 4;
const MAX_COLUMNS_WITH_EDGES = 128;

export function stepsBy(values: Float64Array, step: number): boolean {
  return values.every((value, row) => Number.isInteger(value) && value === at(values, 0) + row * step);
}

/** Nearly always in one direction, so that a single wrong value does not turn channel numbers into counts. */
function runsOneWay(values: Float64Array): boolean {
  const steps = values.subarray(1).map((value, row) => Math.sign(value - at(values, row)));
  const [rises, falls] = [1, -1].map((sign) => steps.filter((step) => step === sign).length) as [number, number];
  return Math.max(rises, falls) > steps.length / 4 && Math.min(rises, falls) <= steps.length / 20;
}

function isWhole(values: Float64Array): boolean {
  return values.every(Number.isInteger);
}

/** Whether a table without a header starts each row with a channel or an energy. */
export function startsWithScale(table: NumberTable): boolean {
  const first = columnOf(table, 0);
  if (table.width === 1 || first.length < 2) return false;
  if (stepsBy(first, 1)) return first.length > 2 || table.width <= MAX_BARE_TABLE_WIDTH;
  if (table.width === 2) return runsOneWay(first) || !isWhole(table.values);
  if (!runsOneWay(first)) return false;
  return !isWhole(first) || (table.width <= MAX_BARE_TABLE_WIDTH && first.length >= 8);
}

/** Whether every column rises smoothly, as channels and energies do and counts do not. */
export function holdsOnlyScales(table: NumberTable): boolean {
  if (table.lines.length < 3 || table.width > MAX_BARE_TABLE_WIDTH) return false;
  return Array.from({ length: table.width }, (_, index) => columnOf(table, index)).every(
    (values) =>
      values.every((value, row) => value > (values[row - 1] ?? -Infinity)) &&
      (stepsBy(values, 1) || smoothScale(values)),
  );
}

/** A histogram may give both edges of each bin, each upper one being the next lower. They become one column of centres. */
function withEdgesJoined(columns: TableColumn[]): TableColumn[] {
  if (columns.length < 3 || columns.length > MAX_COLUMNS_WITH_EDGES) return columns;
  const edges = columns.filter(({ heading, role, values }, index) => {
    const isCounts = role === 'counts' && (heading !== null || index === columns.length - 1);
    return !isCounts && !(role === 'channel' && stepsBy(values, 1)) && values.length > 2 && runsOneWay(values);
  });
  const upperOf = (lower: TableColumn): TableColumn | undefined =>
    edges.find(({ values }) =>
      lower.values.subarray(1).every((low, row) => low === values[row] && low !== lower.values[row]),
    );
  const lower = edges.find(upperOf);
  const upper = lower && upperOf(lower);
  if (!lower || !upper) return columns;
  const values = lower.values.map((low, row) => (low + at(upper.values, row)) / 2);
  // A heading that says only which edge it is must not become the unit.
  const bare = /^([ex]|bin)?[ _]?(low(er)?|lo|min|left|from|start)([ _]?edge)?$/i.test(lower.heading ?? '');
  const centres: TableColumn = { heading: bare ? null : lower.heading, role: 'energy', values };
  return columns.filter((column) => column !== upper).map((column) => (column === lower ? centres : column));
}

export function namedColumns(table: NumberTable, headings: readonly string[]): TableColumn[] {
  const columns = headings.map((heading, index) => ({
    heading,
    role: roleOf(heading),
    values: columnOf(table, index),
  }));
  const has = (role: Role): boolean => columns.some((column) => column.role === role);
  const first = at(columns, 0);
  if (first.role === 'other' && columns.length > 1) {
    // A data frame is saved with its row numbers in front.
    const numbersRows = stepsBy(first.values, 1) && /^(|#|i|index|no\.?|nr\.?|row|x)$/i.test(first.heading);
    if (numbersRows && has('channel')) columns.shift();
    else if (numbersRows) first.role = 'channel';
    else if (!has('channel') && !has('energy') && (/^x\b/i.test(first.heading) || runsOneWay(first.values))) {
      first.role = 'energy';
    }
  }
  return withEdgesJoined(has('counts') ? columns.filter(({ role }) => role !== 'derived') : columns);
}

/** For a table that `startsWithScale`. */
export function guessedColumns(table: NumberTable): TableColumn[] {
  const columns = withEdgesJoined(
    Array.from({ length: table.width }, (_, index): TableColumn => {
      const values = columnOf(table, index);
      return { heading: null, role: index > 0 ? 'counts' : stepsBy(values, 1) ? 'channel' : 'energy', values };
    }),
  );
  const [first, second] = [at(columns, 0), at(columns, 1)];
  if (columns.length > 2 && first.values.length > 2) {
    if (first.role === 'channel' && smoothScale(second.values)) second.role = 'energy';
    else if (first.role === 'energy' && stepsBy(second.values, 1)) second.role = 'channel';
  }
  const [counts, next, ...more] = columns.filter(({ role }) => role === 'counts');
  if (!counts || !next || more.length > 0) return columns;
  if (areErrorsOf(counts.values, next.values)) next.role = 'error';
  else if (isWhole(counts.values) && isProportional(counts.values, next.values) && !isWhole(next.values)) {
    const cause = `column ${table.width} could be errors, a rate or a second spectrum`;
    throw damageAt({ ...table, line: at(table.lines, 0) }, `${cause}: add a header such as "channel counts error"`);
  } else if (!isWhole(next.values) && next.values.every((value) => value >= 0)) next.role = 'error';
  return columns;
}

function areErrorsOf(counts: Float64Array, errors: Float64Array): boolean {
  const nearRoot = errors.every(
    (error, row) => error >= 0 && Math.abs(error - Math.sqrt(Math.abs(at(counts, row)))) <= 1,
  );
  return nearRoot && counts.some((count) => count > 4);
}

function isProportional(a: Float64Array, b: Float64Array): boolean {
  const [sumA, sumB] = [a, b].map((values) => values.reduce((sum, value) => sum + value, 0)) as [number, number];
  return a.every(
    (value, row) => Math.abs(value / sumA - at(b, row) / sumB) <= 0.01 * Math.max(value / sumA, 1 / a.length),
  );
}
