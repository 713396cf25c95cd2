// How the lines of a table divide into cells.
import { groupBy } from '../../../common/collections.js';
import { damageAt, type Excerpt } from '../format.js';
import { quoted } from '../words.js';
import { isNumber } from './numbers.js';
import { roleOf } from './roles.js';

/** A space stands for any run of white space, and a newline for none at all: each line is then one cell. */
export type Delimiter = ';' | '\t' | '|' | ',' | ' ' | '\n';

export interface Layout {
  delimiter: Delimiter;
  /** The usual row, as `shapeOf` gives it. */
  shape: string;
}

export const MAX_CELLS_A_LINE = 2 ** 20;
const SAMPLE_LINES = 300;
const SAMPLE_CHARACTERS = 2 ** 18;

/** A spreadsheet's `#N/A` or `#DIV/0!` stands where a value should, so it is no comment. */
export function isComment(text: string): boolean {
  return /^\s*"?([#!%]|\/\/|;+ +\p{L})/u.test(text) && !/^\s*"?(#[A-Z/0]{3,6}[!?]|#N\/A|#NV\b)/.test(text);
}

/** Without quotes, padding, or empty cells at the end. */
export function cellsOf(line: string, delimiter: Delimiter): string[] {
  // A spreadsheet pads a single column with empty cells.
  const text = delimiter === '\n' ? line.replace(/(;|,""){1,64}$/, '') : line;
  let cells: string[];
  if (text.includes('"')) cells = splitQuoted(text, delimiter);
  else if (delimiter === ' ')
    cells = text
      .trim()
      .replace(/^(\d+):/, '$1 ')
      .split(/\s+/, MAX_CELLS_A_LINE + 1);
  else cells = text.split(delimiter, MAX_CELLS_A_LINE + 1).map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function splitQuoted(text: string, delimiter: Delimiter): string[] {
  const cells: string[] = [];
  const add = (raw: string): void => {
    const cell = raw.trim();
    if (cell !== '' || delimiter !== ' ')
      cells.push(/^=?"(.*)"$/.exec(cell)?.[1]?.replaceAll('""', '"').trim() ?? cell);
  };
  let start = 0;
  for (let index = 0, inQuotes = false; index < text.length && cells.length <= MAX_CELLS_A_LINE; index++) {
    if (text[index] === '"') inQuotes = !inQuotes;
    else if (!inQuotes && (text[index] === delimiter || (delimiter === ' ' && text[index] === '\t'))) {
      add(text.slice(start, index));
      start = index + 1;
    }
  }
  add(text.slice(start));
  return cells;
}

/** A letter for each cell: `n` for a number, `t` for text, `-` for nothing. */
export function shapeOf(cells: readonly string[]): string {
  return cells.map((cell) => (cell === '' ? '-' : isNumber(cell) ? 'n' : 't')).join('');
}

/** The layout that most lines fit, or undefined if they hold no table. */
export function findLayout(lines: readonly Excerpt[], oneColumn: boolean): Layout | undefined {
  const sample = sampleOf(lines.filter(({ text }) => !isComment(text)));
  const candidates = ([';', '\t', '|', ',', ' ', '\n'] as const).flatMap((delimiter) =>
    tryDelimiter(sample, delimiter),
  );
  const most = Math.max(...candidates.map(({ rows }) => rows));
  const good = candidates.filter(({ rows }) => rows >= 0.8 * most);
  // Splitting `0,5;12` at the comma gives a number too, so a layout that leaves text comes last.
  const best = good.find(({ shape }) => !shape.includes('t')) ?? good[0];
  const pairs = candidates.find(({ delimiter, shape }) => delimiter === ',' && shape === 'nn');
  if (!pairs || (best !== pairs && best?.delimiter !== '\n')) return best;
  // One line without a comma may be a pair that was cut short, but several show that the lines are single numbers.
  const singles = sample.filter(({ text }) => shapeOf(cellsOf(text, ',')) === 'n').length;
  const paired = !oneColumn && pairs.rows > singles && commaSeparates(sample, lines, singles > 1);
  return paired ? pairs : { delimiter: '\n', shape: 'n' };
}

/** Lines from all through the file. */
function sampleOf(lines: readonly Excerpt[]): Excerpt[] {
  const characters = lines.reduce((sum, { text }) => sum + text.length, 0);
  const stride = Math.ceil(Math.max(lines.length / SAMPLE_LINES, characters / SAMPLE_CHARACTERS));
  return lines.filter((_, index) => (lines.length - 1 - index) % stride === 0 || index === lines.length >> 1);
}

function tryDelimiter(sample: readonly Excerpt[], delimiter: Delimiter): (Layout & { rows: number })[] {
  const single = delimiter === '\n';
  const shapes = sample
    .map(({ text }) => shapeOf(cellsOf(text, delimiter)))
    .filter((shape) => shape.includes('n') && (single || shape.length > 1));
  const numeric = shapes.filter((shape) => !shape.includes('t'));
  // Columns of text are told from titles only by being many, and from prose only by a delimiter.
  const usable = delimiter !== ' ' && shapes.length > 4 * numeric.length + 1 ? shapes : numeric;
  const [commonest] = [...groupBy(usable, (shape) => shape)].sort(
    ([shapeA, a], [shapeB, b]) => b.length - a.length || shapeB.length - shapeA.length,
  );
  return commonest ? [{ delimiter, shape: commonest[0], rows: commonest[1].length }] : [];
}

/** Whether `12,5` is two numbers, and not one with a decimal comma or grouped thousands. */
function commaSeparates(sample: readonly Excerpt[], lines: readonly Excerpt[], amongSingles: boolean): boolean {
  const rows = sample.filter(({ text }) => shapeOf(cellsOf(text, ',')) === 'nn');
  const [first] = rows;
  if (!first || rows.some(({ text }) => !/^[+-]?\d+,\d+$/.test(text.trim()))) return true;
  const heading = lines.findLast(({ line, text }) => line < first.line && /^\W*\p{L}/u.test(text))?.text ?? '';
  const headings = shapeOf(cellsOf(heading, ','));
  if (headings === 'tt' || headings === '-t') return true;
  const leads = rows.map(({ text }) => parseInt(text));
  const rises = leads.filter((lead, index) => lead > (leads[index - 1] ?? -Infinity)).length;
  const padded = rows.some(({ text }) => /,0\d/.test(text));
  if (rises >= 0.9 * rows.length && (!padded || rows.length >= 8 || leads[0] === 0)) return true;
  if (padded || amongSingles || roleOf(heading) === 'counts') return false;
  const cure = 'put a header above it, such as "x,y" or "counts"';
  throw damageAt(first, `${quoted(first)} could be two numbers, or one with a comma in it: ${cure}`);
}
