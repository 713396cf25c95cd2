// A table as series of values, each with its own x and errors. Spectra, graphs and CURVEFIT all start from these.
import { at } from '../../../common/collections.js';
import { counted } from '../../../common/words.js';
import { kevPerUnit } from '../../calibration.js';
import { damageAt } from '../format.js';
import { quoted } from '../words.js';
import { isAbscissa, isOrdinate, isTime, type TableColumn } from './column.js';
import { groupsByName, groupsOf } from './groups.js';
import { placesOf } from './layout.js';
import type { NumberTable } from './number-table.js';
import { abbreviatesErrorOf, namesErrorOf, wordsOfHeading } from './roles.js';
import { present, runsOneWay, stepsBy } from './shapes.js';

/** Distances below and above each value, in its own unit. */
export type Bars = Record<'minus' | 'plus', Float64Array>;

export interface Series {
  channel: TableColumn | undefined;
  /** Energies, or whatever else the values are measured against. Of bins, it has the centres. */
  x: TableColumn | undefined;
  /** Of bins, if the table gives them: the lower and upper edge of each. */
  edges: [lower: Float64Array, upper: Float64Array] | undefined;
  y: TableColumn;
  xErrors: Bars | undefined;
  yErrors: Bars | undefined;
  /** What the line above the header calls its table, where there are several. */
  caption: string | undefined;
}

export interface Understood {
  series: Series[];
  /** What each column of numbers was taken for, in the words that name them. */
  columns: string[];
  /** Says which columns are not used. */
  remarks: string[];
}

const MAX_COLUMNS_WITH_EDGES = 128;
const WORDS = { index: '-', unused: '-', other: 'y', derived: 'y' } as Partial<Record<TableColumn['role'], string>>;

export function seriesIn(table: NumberTable, columns: readonly TableColumn[]): Understood {
  const words = columns.map(() => '-');
  const use = <T extends TableColumn | undefined>(column: T, word?: string): T => {
    if (column) words[column.index] = word ?? WORDS[column.role] ?? column.role;
    return column;
  };
  const used = columns.filter(({ role }) => role !== 'unused');
  const groups = groupsByName(used) ?? groupsOf(used);
  const places = placesOf(table.layout);
  let earlier: TableColumn | undefined;
  const series = groups.flatMap((group) => {
    const bins = binsIn(group);
    for (const edge of bins?.columns ?? []) use(edge, 'edge');
    const rest = group.filter((column) => !bins?.columns.includes(column));
    const scales = rest.filter((column) => isAbscissa(column) && column.role !== 'channel');
    let x = bins?.centres ?? scales.find(({ role }) => role === 'energy') ?? scales[0];
    const own = rest.find(({ role }) => role === 'channel');
    const isAsLong = earlier && x && present(earlier.values).length === present(x.values).length;
    const channel = (earlier = own ?? (isAsLong ? earlier : undefined));
    let ordinates = rest.filter(isOrdinate).sort((a, b) => Number(b.role === 'counts') - Number(a.role === 'counts'));
    // A table of two scales, such as calibration points, is the later one against the earlier.
    const [first, second] = rest.filter(isAbscissa);
    const areTwoScales = ordinates.length === 0 && first && second;
    if (areTwoScales) [x, ordinates] = [first, [{ ...second, role: 'other', name: 'y' }]];
    if (!bins) use(x);
    if (!areTwoScales) use(own);
    // An x that steps by one passes for channels, and may still have errors.
    const along = x ?? own;
    const barsOf = (column: TableColumn | undefined): Bars | undefined => {
      const found = column ? errorColumnsOf(column, rest) : [];
      for (const each of found)
        use(each, (column === along ? 'x-error' : 'error') + (isPercent(each, column) ? '%' : ''));
      const [minus = column?.errors, plus = minus] = found.map((each) => absoluteErrors(each, column ?? each, table));
      return minus && plus && { minus, plus };
    };
    const over = groups.length > 1 ? table.overHeadings[at(places, at(group, 0).index)] : undefined;
    const caption = /^(live|real)[ _-]?time|^[\d.,]*$/i.test(over ?? '') ? undefined : over;
    const common = {
      channel: areTwoScales ? undefined : channel,
      x,
      edges: bins?.edges,
      caption,
      xErrors: barsOf(along),
    };
    return ordinates.map((y): Series => ({ ...common, y: use(y), yErrors: barsOf(y) }));
  });
  if (series.length === 0) {
    const header = quoted({ text: table.headings?.join(' ') ?? '' });
    throw damageAt(
      at(table.rows, 0),
      `no column holds counts${table.headings ? `: the header has only ${header}` : ''}`,
    );
  }
  const unused = columns.filter(
    (column) => words[column.index] === '-' && !column.name && column.heading !== null && !isTime(column),
  );
  const names = unused.slice(0, 8).map(({ heading }) => quoted({ text: heading ?? '' }));
  const remarks =
    unused.length > 0
      ? [`Not used: the ${unused.length > 1 ? counted(unused.length, 'column') : 'column'} ${names.join(', ')}.`]
      : [];
  return { series, columns: words, remarks };
}

/** A histogram may give both edges of each bin, each upper one being the next lower, or headed as such. */
function binsIn(
  group: readonly TableColumn[],
): { columns: TableColumn[]; centres: TableColumn; edges: Series['edges'] } | undefined {
  if (group.length < 3 || group.length > MAX_COLUMNS_WITH_EDGES) return undefined;
  const candidates = group.filter(({ role, values, heading }, place) => {
    const isCounts = role === 'counts' || (heading === null && place === group.length - 1);
    const isNumbered =
      role === 'channel' && stepsBy(values, 1) && heading !== null && !/low|lo\b|left|high|up|right/i.test(heading);
    return !isCounts && !isNumbered && role !== 'error' && values.length > 1 && runsOneWay(values);
  });
  const isUpper = ({ heading }: TableColumn): boolean =>
    /\b(high|upper|up|hi|max|end|to|right)\b/.test(wordsOfHeading(heading ?? ''));
  const upperOf = (lower: TableColumn): TableColumn | undefined =>
    candidates.find((upper) => {
      const isAbove = upper !== lower && !upper.values.some((value, row) => value <= at(lower.values, row));
      const follows =
        upper.values.length > 2 &&
        !lower.values.subarray(1).some((low, row) => Math.abs(low - at(upper.values, row)) > 0);
      return (
        isAbove && (follows || (isUpper(upper) && isAbscissa(lower) && lower.role !== 'channel' && !isUpper(lower)))
      );
    });
  const lower = candidates.find(upperOf);
  const upper = lower && upperOf(lower);
  if (!lower || !upper) return undefined;
  const values = lower.values.map((low, row) => (low + at(upper.values, row)) / 2);
  // A heading that says only which edge it is must not become the unit.
  const bare = /^([ex]|bin)?[ _]?(low(er)?|lo|min|left|from|start)([ _]?edge)?$/i.test(lower.heading ?? '');
  const centres: TableColumn = {
    ...lower,
    heading: bare ? null : lower.heading,
    role: bare || lower.heading === null ? 'energy' : lower.role,
    values,
  };
  return { columns: [lower, upper], centres, edges: [lower.values, upper.values] };
}

/** One column, or two for the errors below and above. An error that names no column belongs to the one before it. */
function errorColumnsOf(column: TableColumn, group: readonly TableColumn[]): TableColumn[] {
  const errors = group.length > MAX_COLUMNS_WITH_EDGES ? group.slice(group.indexOf(column) + 1).slice(0, 1) : group;
  const own = errors.filter((each) => each.role === 'error' && ownerOf(each, group)?.index === column.index);
  const [below, above] = [/\b(below|low(er)?|minus|down)\b|(?<!\/)-$/, /\b(above|high|up(per)?|plus)\b|\+$/].map(
    (side) => own.find(({ heading }) => side.test(wordsOfHeading(heading ?? ''))),
  );
  return below && above ? [below, above] : own.slice(0, 1);
}

function ownerOf(error: TableColumn, group: readonly TableColumn[]): TableColumn | undefined {
  const others = group.filter(({ role }) => role !== 'error');
  const before = others.findLast(({ index }) => index < error.index);
  const scale = others.findLast((other) => isAbscissa(other) && other.role !== 'channel') ?? others.find(isAbscissa);
  if (error.name === 'x-error') return scale;
  if (error.name)
    return others.findLast((other) => isOrdinate(other) && other.index < error.index) ?? others.find(isOrdinate);
  const heading = error.heading ?? '';
  if (heading === '' || group.length > MAX_COLUMNS_WITH_EDGES) return before;
  const named = others.find((other) =>
    namesErrorOf(heading.replace(/ (below|above)$/, ''), other.heading?.replace(/(?<=^[xy]):.*/, '') ?? ''),
  );
  if (named) return named;
  const words = wordsOfHeading(heading);
  const ordinates = others.filter(isOrdinate);
  const [abbreviated, rival] = others.filter((other) => abbreviatesErrorOf(heading, other.heading ?? ''));
  if (abbreviated && !rival) return abbreviated;
  if (ordinates.length > 0 && /energ|^d ?[xe]\b|\bx\b|^xerr/.test(words)) return scale;
  if (before && isAbscissa(before) && ordinates.some(({ index }) => index < before.index)) return ordinates.at(-1);
  if (/^d ?[yn]\b|\by\b|^yerr|count/.test(words) && ordinates.length === 1) return ordinates[0];
  // All the errors may follow all the counts.
  const errors = group.filter(({ role }) => role === 'error');
  const follow = errors.length === ordinates.length && at(errors, 0).index > (ordinates.at(-1)?.index ?? 0);
  return follow ? ordinates[errors.indexOf(error)] : before;
}

const saysPercent = ({ heading, unit }: TableColumn): boolean =>
  unit === '%' || /%|per ?cent|\bpct\b|prozent/.test(wordsOfHeading(heading ?? ''));
const saysRelative = ({ heading }: TableColumn): boolean =>
  /\b(rel|relative?|frac\w*)\b/.test(wordsOfHeading(heading ?? ''));

/** The error of a value that is itself in percent is in the same unit, unless it is called relative. */
function isPercent(errors: TableColumn, of: TableColumn | undefined): boolean {
  return saysPercent(errors) && (saysRelative(errors) || !of || !saysPercent(of));
}

/** Where a value is 0, a spreadsheet cannot work out its relative error, and leaves a placeholder. */
export function absoluteErrors(errors: TableColumn, of: TableColumn, table: NumberTable): Float64Array {
  const negative = errors.values.findIndex((error) => error < 0);
  const isBelow = /below|low|minus|down|-$/i.test(errors.heading ?? '');
  if (negative >= 0 && !isBelow) throw damageAt(at(table.rows, negative), 'an error is negative');
  const share = isPercent(errors, of) ? 100 : saysRelative(errors) ? 1 : undefined;
  const factor = (kevPerUnit(errors.unit ?? '') ?? NaN) / (kevPerUnit(of.unit ?? '') ?? NaN) || 1;
  return errors.values.map((error, row) => {
    const value = Math.abs(at(of.values, row));
    if (share === undefined) return Math.abs(error) * factor;
    return value === 0 ? 0 : (Math.abs(error) * value) / share;
  });
}

export const meanOf = ({ minus, plus }: Bars): Float64Array =>
  minus === plus ? minus : minus.map((below, row) => (below + at(plus, row)) / 2);

/** The rows in which all these columns have values, and a remark on any others that have some. */
export function completeRows(
  table: NumberTable,
  columns: readonly Float64Array[],
): { rows: number[]; remarks: string[] } {
  const known = (row: number): number => columns.filter((values) => !Number.isNaN(values[row])).length;
  const all = [...table.rows.keys()];
  const rows = all.filter((row) => known(row) === columns.length);
  if (rows.length === 0) throw damageAt(at(table.rows, 0), 'no row has all the values that are needed');
  // A table beside a longer one simply ends.
  const lines = all
    .filter((row) => known(row) < columns.length && (known(row) > 0 || row < (rows.at(-1) ?? 0)))
    .map((row) => at(table.rows, row).line);
  if (lines.length === 0) return { rows, remarks: [] };
  const which = `${lines.length > 1 ? 'lines' : 'line'} ${lines.slice(0, 8).join(', ')}${lines.length > 8 ? ' and more' : ''}`;
  return {
    rows,
    remarks: [`Left out for a missing value: ${counted(lines.length, 'row')} of ${table.file}, on ${which}.`],
  };
}
