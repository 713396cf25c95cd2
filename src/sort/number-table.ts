import { UserError } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { listed, printable } from '../common/words.js';
import { cellsOf } from '../spectra/formats/table/layout.js';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export interface TableRow<Column extends string> {
  /** Its place among the file's lines, from 0. */
  index: number;
  /** Empty if the table has no such column. */
  text(column: Column): string;
  number(column: Column): number;
  /** Throws with the file's name and the line. */
  fail(cause: string): never;
}

export interface NumberTable<Column extends string> {
  has(column: Column): boolean;
  /** The headings that are none of the columns asked for. */
  unknown: string[];
  rows: TableRow<Column>[];
  layout: TableLayout;
}

/** The file as it stands, for whatever rewrites it. */
export interface TableLayout {
  lines: string[];
  headingAt: number;
  separator: (typeof SEPARATORS)[number] | ' ';
}

/** A text table whose heading names its columns, in any order. All that is above the heading is ignored. */
export function readNumberTable<Column extends string>(
  path: string,
  name: string,
  { known, needed }: { known: readonly Column[]; needed: readonly (readonly Column[])[] },
): NumberTable<Column> {
  const lines = readTextFile(path, undefined, name).split('\n');
  // A title may use the columns' names too, and only figures follow the heading.
  const headingAt = lines.findLastIndex((line) => {
    const words = line.toLowerCase().split(/\W+/);
    return !isComment(line) && needed.some((columns) => columns.every((column) => words.includes(column)));
  });
  const heading = lines[headingAt];
  if (heading === undefined) {
    const choices = needed.map((columns) => listed(columns, 'and')).join(', or ');
    throw new UserError(`${name} has no heading with the columns ${choices}`);
  }
  const separator = SEPARATORS.find((each) => heading.includes(each)) ?? ' ';
  const titles = cellsOf(heading.toLowerCase(), separator);
  const twice = known.find((column) => titles.indexOf(column) !== titles.lastIndexOf(column));
  if (twice !== undefined) throw new UserError(`${name}:${headingAt + 1}: there are two columns called ${twice}`);

  const rows = lines.flatMap((line, index): TableRow<Column>[] => {
    const cells = cellsOf(line, separator);
    if (index <= headingAt || isComment(line) || cells.every((cell) => cell === '')) return [];
    const fail = (cause: string): never => {
      throw new UserError(`${name}:${index + 1}: ${cause}`);
    };
    if (cells.slice(titles.length).some((cell) => cell !== '')) fail('there are more cells than the heading has');
    const text = (column: Column): string => cells[titles.indexOf(column)] ?? '';
    const number = (column: Column): number => {
      // Nobody writes these figures with a mark at the thousands, so a comma is a decimal one.
      const figure = text(column).replace(',', '.').replace('\u2212', '-');
      const value = NUMBER.test(figure) ? Number(figure) : NaN;
      return Number.isFinite(value) ? value : fail(`${column} is "${printable(text(column))}", which is not a number`);
    };
    return [{ index, text, number, fail }];
  });
  const unknown = titles.filter((title) => title !== '' && !known.includes(title as Column)).map(printable);
  return { has: (column) => titles.includes(column), unknown, rows, layout: { lines, headingAt, separator } };
}

const SEPARATORS = ['\t', ';', ',', '|'] as const;
const isComment = (line: string): boolean => /^\s*"?#/.test(line);
