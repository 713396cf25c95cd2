// Points to fit, from a text table.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { columnsAsNamed, FEW_ROWS, plainColumns, type TableColumn } from '../../spectra/formats/table/column.js';
import { checkLastRow, type NumberTable, readNumberTable } from '../../spectra/formats/table/number-table.js';
import { readPoints } from '../../spectra/formats/table/points.js';
import { namesErrorOf, roleOf, wordsOfHeading } from '../../spectra/formats/table/roles.js';
import { absoluteErrors, type Bars, completeRows, seriesIn } from '../../spectra/formats/table/series.js';
import { medianOf, present } from '../../spectra/formats/table/shapes.js';
import { understoodColumns } from '../../spectra/formats/table/understand-columns.js';
import { quoted } from '../../spectra/formats/words.js';
import type { Column } from '../../spectra/items.js';
import { extremesOf } from '../../spectra/spectrum.js';
import { type CurvePoints, curvePoints } from './curve-points.js';

/** In NIST's reference files, this heads the data. Numbers come before it that are not data. */
const NIST_HEADING = /^Data: +y((?: +x\d*)+) *$/m;
const ERROR = /^(error|err|sigma)%?$/i;
/** Such a heading does not say enough: `dt` may be the error of a time, or a dead time. */
const MAY_BE_ERRORS = /^([dδ]\p{L}|err(or)?\d|w ?[xy]|([xy] )?weights?( [xy])?)( ?[([].*)?$/u;
const NAME_THEM =
  'say what each is, as in columns=x,y,x-error,error or columns=x,x-error,y,error, with - for a column to ignore';

/** With all the table's rows. */
interface Coordinate {
  label: string | null;
  values: ArrayLike<number>;
  errors: Record<keyof Bars, ArrayLike<number>> | null | undefined;
}

/** The columns that a fit takes. The last coordinate is the one that is fitted. */
interface Chosen {
  coordinates: Record<string, Coordinate>;
  columns: string[];
  remarks: string[];
}

const coordinateOf = ({ heading, values }: TableColumn, errors: Bars | undefined): Coordinate => ({
  label: heading,
  values,
  errors,
});

const unclear = ({ file, width }: NumberTable, advice = NAME_THEM): UserError =>
  new UserError(`${file} has ${counted(width, 'column')}: ${advice}`);

function tableIn(text: string, file: string): NumberTable {
  const heading = NIST_HEADING.exec(text);
  if (!heading) return readNumberTable(text, file, { withGaps: true });
  const end = heading.index + heading[0].length;
  const table = readNumberTable(text.slice(0, end).replace(/[^\n]/g, '') + text.slice(end), file);
  return { ...table, headings: heading[0].trim().split(/ +/).slice(1) };
}

/** In `x dx y`, what would be taken for the errors is greater than what would be taken for y, and than its whole spread. */
function looksLikeErrorsOfX(y: Float64Array, errors: Float64Array): boolean {
  const { low, high } = extremesOf(present(y));
  return low > 0 && medianOf(present(errors).map(Math.abs)) > high;
}

/** The x, y and errors that the table has as a spectrum or a graph. */
function asSeries(table: NumberTable, columns: readonly TableColumn[]): Chosen {
  const { file, width } = table;
  if (width === 1) throw new UserError(`${file} has one column, not x and y. To fit a spectrum, give range=`);
  const { series, columns: words, remarks } = seriesIn(table, columns);
  const [{ x: scale, channel, y, xErrors, yErrors }, other] = [at(series, 0), series[1]];
  const x = scale ?? channel;
  const isPlain =
    !other ||
    (y.role === 'counts' && other.y.role !== 'counts') ||
    (series.length === 2 && other.y.heading !== null && other.x === scale && other.y.role !== 'counts');
  if (!x || !isPlain) throw unclear(table);
  const used = columns.map(({ index, role }) => {
    if (index === x.index || index === y.index) return index === x.index ? 'x' : 'y';
    const followsAnother = series
      .slice(1)
      .some((each) => each.yErrors && each.y.index < index && each.y.index > y.index);
    const isOwn = role !== 'error' || (yErrors !== undefined && !followsAnother);
    const word = at(words, index);
    return (isOwn || word.startsWith('x-')) && /error|edge/.test(word) ? word : '-';
  });
  // Programs disagree on the order of x, y and their errors, so only a heading can tell it.
  const isBare = columns.every(({ heading, name }) => heading === null && !name);
  const hasSpareError = columns.some(
    ({ index, role, heading, name }) =>
      role === 'error' && words[index] === '-' && !name && !/\b(sys|tot)/.test(wordsOfHeading(heading ?? '')),
  );
  const unknown = columns.find(
    ({ index, role, heading, name }) =>
      used[index] === '-' && role !== 'error' && !name && MAY_BE_ERRORS.test(wordsOfHeading(heading ?? '')),
  );
  if (unknown)
    throw unclear(
      table,
      `${quoted({ text: unknown.heading ?? '' })} may hold errors or weights, and only errors can be used. For these columns, ${NAME_THEM}`,
    );
  const third = isBare && width === 3 && !y.errors ? at(columns, 2).values : undefined;
  if ((isBare && width > 3) || hasSpareError) throw unclear(table);
  if (third && y.index === 1 && looksLikeErrorsOfX(y.values, third))
    throw unclear(
      table,
      'the values in the last are too large to be errors. Say what each is, as in columns=x,x-error,y or columns=x,y,error',
    );
  const doubts = [
    other &&
      `Of the ${series.length} columns that could be y, "${y.heading ?? ''}" is fitted: use columns= to choose another`,
    x.role === 'energy' &&
      y.role === 'counts' &&
      y.values.length >= FEW_ROWS &&
      'Areas are integrals over the energy. To fit this as a spectrum, with areas in counts, give range=',
    isBare && x.index > 0 && `Column ${x.index + 1} is taken for x: use columns= to choose another`,
  ].filter((doubt) => typeof doubt === 'string');
  const coordinates = { x: coordinateOf(x, xErrors), y: coordinateOf(y, yErrors) };
  return { coordinates, columns: used, remarks: [...doubts, ...remarks] };
}

/** For several variables. Headings decide if they name them all. Otherwise those come first, then the response, then its error. */
function rolesOfSeveral(table: NumberTable, variables: readonly string[], response: string): string[] {
  const { headings, width } = table;
  const named = (headings ?? []).map((heading) => {
    const word = heading.replace(/\s*[([].*/, '').trim();
    const owner = [...variables, response].find((name) => namesErrorOf(heading, name));
    if (owner !== undefined) return owner === response ? 'error' : `${owner}-error`;
    if (roleOf(heading) === 'error' && !/(\b|[d_])x\d?(\b|_)/i.test(word)) return 'error';
    return /^([yz]|x\d?)$/i.test(word) ? word.toLowerCase() : '-';
  });
  if ([response, ...variables].every((name) => named.includes(name))) return named;
  const index = /^(|unnamed: 0)$/i.test(headings?.[0] ?? '-') ? ['-'] : [];
  const inOrder = [...index, ...variables, response];
  const last = plainColumns(table).at(-1);
  if (width === inOrder.length + 1 && (last?.heading === null || named.at(-1) === 'error')) inOrder.push('error');
  const agrees = named.every((name, column) => name === '-' || name === inOrder[column] || !/error|^[yz]$/.test(name));
  if (width === inOrder.length && agrees) return inOrder;
  throw unclear(table, `say what each is, as in columns=${variables.join()},-,${response},error`);
}

/** `used` are the names in the formula. One that is not among them may name an error, as `dx` does. */
function asNamed(table: NumberTable, names: readonly string[], used: readonly string[]): Chosen {
  const { file, width } = table;
  if (names.length > width) throw new UserError(`${file} has only ${counted(width, 'column')} of numbers`);
  const response =
    names.includes('z') && !used.includes('z') && (used.includes('y') || !names.includes('y')) ? 'z' : 'y';
  const roles = names.map((name) => {
    if (used.includes(name) && !ERROR.test(name)) return name;
    const owner = ERROR.test(name) ? response : names.find((other) => namesErrorOf(name, other));
    return owner === undefined ? name : owner === response ? 'error' : `${owner}-error`;
  });
  const twice = roles.find((role, index) => role !== '-' && roles.indexOf(role) < index);
  if (twice !== undefined) throw new UserError(`Two columns of ${file} would be ${twice}: ${NAME_THEM}`);
  if (!roles.includes(response)) throw new UserError('One of the columns must be y');
  const columns = plainColumns(table);
  const coordinateNamed = (name: string): Coordinate => {
    const [column, place] = [
      at(columns, roles.indexOf(name)),
      roles.indexOf(name === response ? 'error' : `${name}-error`),
    ];
    const own = columns[place];
    const errors = own
      ? absoluteErrors({ ...own, unit: names[place]?.endsWith('%') ? '%' : own.unit }, column, table)
      : column.errors;
    return coordinateOf(column, errors && { minus: errors, plus: errors });
  };
  const variables = roles.filter((role) => role !== response && !/^-$|(^|-)error$/.test(role));
  const idle = variables.find((name) => !used.includes(name) && name !== 'x');
  return {
    coordinates: Object.fromEntries([...variables, response].map((name) => [name, coordinateNamed(name)])),
    columns: roles,
    remarks:
      idle === undefined
        ? []
        : [`The column ${idle} is not in the formula, and is not used. If it holds the errors of x, call it x-error`],
  };
}

function choose(table: NumberTable, used: readonly string[], names: readonly string[] | undefined): Chosen {
  if (names) {
    const areOfSpectrum = names.includes('counts') && !names.includes('y');
    return areOfSpectrum ? asSeries(table, columnsAsNamed(table, names)) : asNamed(table, names, used);
  }
  const numbered = used.filter((name) => /^x\d$/.test(name)).sort();
  if (numbered.length > 0 && !used.includes('x')) return asNamed(table, rolesOfSeveral(table, numbered, 'y'), used);
  const map = table.headings?.some((heading) => heading.startsWith('z:')) ? readPoints(table, {}) : undefined;
  if (map?.type === 'map') {
    const columns = (table.headings ?? []).map((heading) =>
      heading
        .replace(/:.*| (below|above)$/, '')
        .replace('z error', 'error')
        .replace(' ', '-'),
    );
    return { coordinates: { x: map.x, y: map.y, z: map.z }, columns, remarks: [] };
  }
  if (used.includes('y') && table.width > 2) return asNamed(table, rolesOfSeveral(table, ['x', 'y'], 'z'), used);
  return asSeries(table, understoodColumns(table));
}

/**
 * `names` gives each column in turn: `y`, `error`, `-` to pass over, a variable, or its error such as `x-error`. `used` are
 * the names in the formula that could be variables. If `y` is among them, the table is a map of z.
 */
export function readCurveTable(
  text: string,
  file: string,
  used: readonly string[],
  names?: readonly string[],
): CurvePoints & { columns: string[] } {
  const table = tableIn(text, file);
  checkLastRow(table);
  const { coordinates, columns, remarks } = choose(table, used, names);
  const needed = Object.values(coordinates).flatMap(({ values, errors }) => [
    values,
    ...(errors ? [errors.minus, errors.plus] : []),
  ]);
  const { rows, remarks: leftOut } = completeRows(
    table,
    needed.map((values) => Float64Array.from(values)),
  );
  const kept = (values: ArrayLike<number>): number[] => rows.map((row) => at(values, row));
  const complete = ({ label, values, errors }: Coordinate): Column => ({
    label,
    values: kept(values),
    errors: errors ? { minus: kept(errors.minus), plus: kept(errors.plus) } : null,
  });
  const points = curvePoints(
    Object.fromEntries(Object.entries(coordinates).map(([name, own]) => [name, complete(own)])),
  );
  const { errors, variableErrors = {} } = points;
  const bad =
    errors?.findIndex(
      (error, point) => error <= 0 && !Object.values(variableErrors).some((own) => at(own, point) > 0),
    ) ?? -1;
  if (bad >= 0) {
    throw new UserError(
      `${file}, line ${at(table.rows, at(rows, bad)).line}: an error must be above zero. To fit without the errors, give columns=x,y`,
    );
  }
  const notes = table.notes.filter((note) => note.startsWith('Column '));
  return { ...points, columns, remarks: [...table.notices, ...leftOut, ...remarks, ...points.remarks, ...notes] };
}
