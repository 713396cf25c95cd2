// Points to fit, from a text table.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { columnOf, type NumberTable, readNumberTable } from '../../spectra/formats/table/number-table.js';
import { roleOf } from '../../spectra/formats/table/roles.js';
import type { CurveData } from './fit-curve.js';

/** In NIST's reference files, this heads the data. Numbers come before it that are not data. */
const NIST_HEADING = /^Data: +y((?: +x\d*)+) *$/m;
const ERROR = /^(error|err|dy|sigma|[es]_?y|y_?err(or)?)$/i;

function tableIn(text: string, file: string): NumberTable {
  const heading = NIST_HEADING.exec(text);
  if (!heading) return readNumberTable(text, file);
  const end = heading.index + heading[0].length;
  const table = readNumberTable(text.slice(0, end).replace(/[^\n]/g, '') + text.slice(end), file);
  return { ...table, headings: heading[0].trim().split(/ +/).slice(1) };
}

/** Headings decide if they name y and the formula's variables. Otherwise those come first, then y, then its error. */
function usualColumns({ headings, width, file }: NumberTable, used: readonly string[]): string[] {
  const numbered = used.filter((name) => /^x\d$/.test(name)).sort();
  const variables = numbered.length > 0 && !used.includes('x') ? numbered : ['x'];
  const named = (headings ?? []).map((heading) => {
    const word = heading.replace(/\s*[([].*/, '').trim();
    if (ERROR.test(word) || (roleOf(heading) === 'error' && !/(\b|[d_])x(\b|_)/i.test(word))) return 'error';
    return /^(y|x\d?)$/i.test(word) ? word.toLowerCase() : '-';
  });
  const isComplete = ['y', ...variables].every((name) => named.includes(name));
  if (isComplete && (named.includes('error') || width !== 3 || !named.join().startsWith('x,y'))) return named;
  const inOrder = [...variables, 'y', 'error'];
  if (width === 1) throw new UserError(`${file} has one column, not x and y. To fit a spectrum, give range=`);
  if (width >= inOrder.length - 1 && width <= inOrder.length && !named.slice(0, variables.length).includes('y')) {
    return inOrder.slice(0, width);
  }
  throw new UserError(`${file} has ${counted(width, 'column')}: say what each is, as in columns=x,-,y,error`);
}

/** `columns` names each in turn: `y`, `error`, `-` to pass over, or a variable. `used` are the names in the formula. */
export function readCurveTable(
  text: string,
  file: string,
  used: readonly string[],
  columns?: readonly string[],
): CurveData & { columns: string[] } {
  const table = tableIn(text, file);
  const roles = columns?.map((name) => (ERROR.test(name) ? 'error' : name)) ?? usualColumns(table, used);
  if (roles.length > table.width) throw new UserError(`${file} has only ${counted(table.width, 'column')} of numbers`);
  const twice = roles.find((role, index) => role !== '-' && roles.indexOf(role) < index);
  if (twice !== undefined) throw new UserError(`Two columns of ${file} would be ${twice}: say which with columns=`);
  if (!roles.includes('y')) throw new UserError('One of the columns must be y');
  const column = (role: string): Float64Array => columnOf(table, roles.indexOf(role));
  const errors = roles.includes('error') ? column('error') : null;
  const bad = errors?.findIndex((error) => error <= 0) ?? -1;
  if (bad >= 0) {
    throw new UserError(
      `${file}, line ${at(table.lines, bad)}: an error must be above zero. columns=x,y leaves them out`,
    );
  }
  const variables = roles
    .filter((role) => !['y', 'error', '-'].includes(role))
    .map((role) => [role, column(role)] as const);
  return { variables: Object.fromEntries(variables), observed: column('y'), errors, columns: roles };
}
