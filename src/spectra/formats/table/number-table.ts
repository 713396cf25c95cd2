import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { damageAt, type Excerpt, MAX_ANALYSER_CHANNELS } from '../format.js';
import { quoted } from '../words.js';
import { checkNothingLost, doubtsAboutFirstRow, findFirstRow, FOOTER, startsWithColumnNumbers } from './first-row.js';
import { takeHeader } from './header.js';
import { cellsOf, findLayout, isComment, type Layout, placesOf, shapeOf } from './layout.js';
import { readRows, type Rows } from './rows.js';
import { remarkIn, withoutSideNotes } from './side-notes.js';

/** The numbers of a text file, with no view on what they mean. Columns of text are left out. */
export interface NumberTable extends Rows {
  file: string;
  layout: Layout;
  /** Titles and comments above the numbers. */
  remarks: string[];
  /** Text beside the header, and beside or below the numbers. */
  notes: string[];
  /** What the user has to be told, whatever the table is used for. */
  notices: string[];
  /** A heading for each column, with its unit, or null if the file has none. */
  headings: string[] | null;
  /** The line above the header, which may name each of several tables. */
  overHeadings: string[];
  hasRowNames: boolean;
  /** The line on which the header ends. */
  headerLine: number | undefined;
  width: number;
  rows: Excerpt[];
}

interface Options {
  /** The format has one number a line, so a comma cannot be a delimiter. */
  oneColumn?: boolean;
  /** Values may be missing, and the last row may be short. */
  withGaps?: boolean;
  /** The lines before this one are known to be remarks, whatever numbers they hold. */
  firstLine?: number;
}

const MAX_TABLE_LINES = MAX_ANALYSER_CHANNELS + 2 ** 12;

/** Reads decoded text as people and spreadsheets save it, or throws a UserError with the line and the cause. */
export function readNumberTable(text: string, file: string, options: Options = {}): NumberTable {
  const all = filledLines(text, file);
  const preface = all.filter(({ line }) => line < (options.firstLine ?? 0));
  const layout = findLayout(all.slice(preface.length), options.oneColumn ?? false);
  const { lines, sideNotes } = withoutSideNotes(all.slice(preface.length), layout);
  const start = layout ? findFirstRow(lines, layout) : -1;
  if (!layout || start < 0) throw new UserError(`${file} is not in a known format, and has no table of numbers`);
  const above = lines.slice(0, start).filter((line) => /[\p{L}\p{N}]/u.test(line.text) && !/^"?sep=/i.test(line.text));
  let end = lines.length;
  while (end > start + 1 && isFooter(at(lines, end - 1), layout)) end--;
  const rows = lines.slice(start, end).filter(({ text }) => !isComment(text) || mayBeErrorCell(text, layout));
  if (startsWithColumnNumbers(rows, layout)) rows.shift();
  const header = takeHeader(above, layout, rows);
  const read = readRows(rows, layout, header?.headings);
  const width = placesOf(layout).length;
  if (!header)
    checkNothingLost(above, layout, [rows.length, read.values.length - width + (read.shortLastRow ?? width)]);
  const textColumns = Array.from(layout.shape.matchAll(/t/g), ({ index }) => index);
  const table: NumberTable = {
    ...read,
    file,
    layout,
    remarks: [...preface, ...above].map((line) => remarkIn(line.text, layout)),
    notes: [
      ...[...(header?.others ?? [])].flatMap(([place, cell]) => (textColumns.includes(place) ? [] : cell)),
      ...textColumns.map((place) => `Column ${place + 1} of the file holds text, which is not read.`),
      ...sideNotes,
      ...lines.slice(end).map((line) => remarkIn(line.text, layout)),
    ],
    notices: header ? [] : doubtsAboutFirstRow(rows, layout),
    headings: header?.headings ?? null,
    overHeadings: header ? cellsOf(above.at(-1)?.text ?? '', layout.delimiter) : [],
    hasRowNames: header?.hasRowNames ?? false,
    headerLine: header?.line,
    width,
    rows,
  };
  if (!header && textColumns.length > 0 && !options.withGaps) throw mixedWithText(table);
  return options.withGaps ? table : withoutGaps(table);
}

export function mixedWithText({ rows }: NumberTable): UserError {
  return damageAt(at(rows, 0), 'the table mixes text and numbers, so it needs a header that names its columns');
}

export function columnOf({ values, width }: Pick<NumberTable, 'values' | 'width'>, column: number): Float64Array {
  return new Float64Array(values.length / width).map((_, row) => at(values, row * width + column));
}

/** Throws if the file seems to stop inside its last row. */
export function checkLastRow({ shortLastRow, rows, width }: NumberTable): void {
  if (shortLastRow === undefined) return;
  const cause = `the last row has ${counted(shortLastRow, 'value')} of ${width}: the file is cut short`;
  throw damageAt(at(rows, rows.length - 1), cause);
}

/** The complaint about a cell that is needed and has no value. */
export function missingAt(table: NumberTable, row: number, column: number, cure = ''): UserError {
  const line = at(table.rows, row);
  const text = cellsOf(line.text, table.layout.delimiter)[at(placesOf(table.layout), column)] ?? '';
  return damageAt(line, (text === '' ? 'a value is missing' : `${quoted({ text })} is not a number`) + cure);
}

export function withoutGaps(table: NumberTable): NumberTable {
  checkLastRow(table);
  const index = table.values.findIndex(Number.isNaN);
  if (index >= 0) throw missingAt(table, Math.floor(index / table.width), index % table.width);
  return table;
}

/** Tabs at the start of a line are kept, since they stand for empty cells. */
function filledLines(text: string, file: string): Excerpt[] {
  const lines: Excerpt[] = [];
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const content = end - start > 1 || end === text.length ? text.slice(start, end).trimEnd() : '';
    start = end;
    if (!/[^\s,;|"]/.test(content) || content.startsWith('```')) continue;
    const remark = /^[\s"]*[+-]?\.?\d/.test(content) ? content.search(/\s(#|\/\/)(\s|[a-z]{2})/) : -1;
    if (lines.push({ file, line, text: remark < 0 ? content : content.slice(0, remark) }) > MAX_TABLE_LINES) {
      const events = 'If these are events, SORT makes spectra from the run files';
      throw damageAt({ file, line }, `a table can have at most ${MAX_ANALYSER_CHANNELS} rows. ${events}`);
    }
  }
  return lines;
}

/** A total, a comment, a rule, or words that stand where no row could start. */
function isFooter({ text }: Excerpt, { delimiter, shape }: Layout): boolean {
  if (isComment(text) || FOOTER.test(text) || /^[\s|+]*[-=_]{4}[-=_\s|+]*$/.test(text)) return true;
  return (
    shape.startsWith('n') &&
    /^[\s"]*\p{L}{3,}[ :,;\t]+[\p{L}(]/u.test(text) &&
    shapeOf(cellsOf(text, delimiter)).startsWith('t')
  );
}

/** Spreadsheets have error cells such as `#YOK` in every language. Among single counts, such a word is no comment. */
function mayBeErrorCell(text: string, { delimiter }: Layout): boolean {
  return delimiter === '\n' && /^"?#[^\s\p{Ll}\d]{2,24}$/u.test(text) && /\p{L}/u.test(text);
}
