// Which of the lines above a table's numbers is its header.
import { at } from '../../../common/collections.js';
import { damageAt, type Excerpt } from '../format.js';
import { isValue } from './cells.js';
import { cellsOf, isComment, type Layout, placesOf } from './layout.js';
import { namesErrorOf, roleOf, unitOf } from './roles.js';

export interface Header {
  /** For each column of numbers, with its unit. */
  headings: string[];
  /** The cells of the header that are over no numbers, by their place in the line. */
  others: Map<number, string>;
  /** The first column is R's row names, which start from 1 whatever the channels do. */
  hasRowNames: boolean;
  line?: number;
}

const MAX_NOTES_IN_HEADER = 2 ** 15;
/** White space, other than that before the unit in `E (MeV)`, `E / MeV` or `E in MeV`. */
const GAP_BETWEEN_HEADINGS = /(?<![\s/])\s+(?![\s([/%]|(?:in )?[kMG]?eV\b)/;

const isUnit = (heading: string): boolean => /^([([].*[)\]]|[kM]?eV|cts|counts|ch|s|deg|%|-|#|)$/i.test(heading);
const isKnown = (heading: string): boolean => roleOf(heading) !== 'other';
const hasCounts = (cells: readonly string[]): boolean => cells.some((cell) => roleOf(cell) === 'counts');

/** Takes the header, and any row of units under it, off the end of the lines above the numbers. */
export function takeHeader(above: Excerpt[], layout: Layout, rows: readonly Excerpt[]): Header | null {
  const firstRow = at(rows, 0);
  // Comments may lie between the header and the numbers, or the header may itself be one.
  const plain = above.findLastIndex(({ text }) => !isComment(text));
  for (const index of new Set([plain, above.length - 1])) {
    const line = above[index];
    const header = line && headerIn(line.text, layout, firstRow.text);
    if (!header) continue;
    const { headings } = header;
    const mayBeTitle = isComment(line.text) || [' ', '\n'].includes(layout.delimiter);
    const names = headings.every(isUnit) ? headerIn(above[index - 1]?.text ?? '', layout, firstRow.text) : undefined;
    const twoRows = names !== undefined && !isTitle(names.headings);
    if (
      mayBeTitle &&
      !twoRows &&
      !header.hasRowNames &&
      (isTitle(headings) || isTitleAboutEnergy(headings, rows, layout))
    )
      continue;
    const unfilled = [...header.others.values()].filter((cell) => !cell.includes(':'));
    if (!mayBeTitle && !hasCounts(headings) && hasCounts(unfilled)) {
      throw damageAt(line, 'the column of counts has no numbers in it');
    }
    above.splice(twoRows ? index - 1 : index, twoRows ? 2 : 1);
    if (!twoRows) return { ...header, line: line.line };
    const withUnit = (name: string, column: number): string => {
      const unit = headings[column] ?? '';
      return name === '' || /^([([].*|)$/.test(unit) ? `${name} ${unit}`.trim() : `${name} (${unit})`;
    };
    return { ...names, line: line.line, headings: names.headings.map(withUnit) };
  }
  return null;
}

/** A title may have as many words as the table has columns. */
function isTitle(words: readonly string[]): boolean {
  const known = words.filter(isKnown).length;
  if (words.length === 1 || 2 * known > words.length) return known === 0;
  if (words.length < 16 && words.some((word) => words.some((other) => namesErrorOf(word, other)))) return false;
  if (words.some((word) => /^[=:]$|^[\d(]|=/.test(word))) return true;
  const hasProse = words.some((word) =>
    /^(by|of|the|with|for|from|and|in|at|on|my|data|spectrum|run|test)$|[:,]$/i.test(word),
  );
  const isSentence = words.every((word, index) => (index === 0 ? /^\p{Lu}\S+$/u : /^\p{L}\p{Ll}{2,}$/u).test(word));
  return known === 0 ? hasProse || isSentence : hasProse && isSentence;
}

/** Over channel numbers, `Energy calibration` is a title. As a header it would give the spectrum 1 keV a channel. */
function isTitleAboutEnergy(
  [first = '', ...others]: readonly string[],
  rows: readonly Excerpt[],
  layout: Layout,
): boolean {
  if (roleOf(first) !== 'energy' || unitOf(first) !== undefined || others.length === 0) return false;
  if (others.some((word) => isKnown(word) || !/^\p{L}{3,}$/u.test(word))) return false;
  const firstColumn = rows
    .slice(0, 3)
    .map(({ text }) => Number(cellsOf(text, layout.delimiter)[placesOf(layout)[0] ?? 0]));
  return ['0,1,2', '1,2,3'].includes(firstColumn.join());
}

function headerIn(line: string, layout: Layout, firstRow: string): Header | undefined {
  // A # in a cell of its own heads the row numbers.
  const isCell =
    line.startsWith(`#${layout.delimiter}`) &&
    layout.delimiter !== ' ' &&
    cellsOf(line, layout.delimiter).length === layout.shape.length;
  const text = isComment(line) && !isCell ? line.replace(/^\s*[#!%/;]+ */, '') : line;
  if (/^\W*(elapsed )?(live|real)[ _-]?time[^,;\t]*[,;\t:= ]\s*\d/i.test(text.slice(0, 80))) return undefined;
  const { delimiter, shape } = layout;
  const places = placesOf(layout);
  const own = cellsOf(text, delimiter);
  const hasRowNames = /^"[^"]*"/.test(firstRow) && /^"/.test(text) && !firstRow.endsWith('"');
  // R and pandas can both leave their row numbers without a heading, and pandas lines up the rest on the right.
  const isShifted =
    own.length === shape.length - 1 && (hasRowNames || (/^ /.test(text) && text.length === firstRow.length));
  if (isShifted) own.unshift('');
  const isShort = own.length < shape.length && !(own.length > 1 && own.some(isKnown));
  const delimited = isShifted || (delimiter !== ' ' && !isShort && own.length <= shape.length + MAX_NOTES_IN_HEADER);
  // A spaced heading such as `Energy (keV)` is one, though white space divides the numbers.
  const spaced = [/\s*[\t;,]\s*|\s{2,}/, GAP_BETWEEN_HEADINGS].map((gap) => text.trim().split(gap, places.length + 1));
  const headings = delimited
    ? places.map((place) => own[place] ?? '')
    : [own, ...spaced].find((cells) => cells.length === places.length);
  // The columns of a matrix are headed by their channel numbers, and those that pandas has no names for by their own.
  const isNumbered = headings?.every((heading, column) => heading === (column === 0 ? '' : String(column - 1)));
  if (!headings || !(headings[0]?.includes('\\') || isNumbered || !headings.some(isValue))) return undefined;
  const others = delimited ? [...own.entries()].filter(([place, cell]) => cell !== '' && shape[place] !== 'n') : [];
  return { headings, others: new Map(others), hasRowNames: hasRowNames && headings[0] === '' };
}
