import { PLAIN, type Style } from './style.js';
import { endOfPiece, indexAtColumn, sliceColumns, textWidth } from './width.js';

/** Text is only ever text here: styles travel beside it, so nothing in it can be read as markup. */
export type Span = string | { text: string; style: Style };
export type Line = readonly Span[];

/** The room and the abilities that a view draws for. */
export interface Viewport {
  width: number;
  /** A view may return more lines than this, and the display then scrolls. */
  height: number;
  unicode: boolean;
  colour: boolean;
  /** 256 of them, rather than eight. */
  manyColours?: boolean;
}

/** A phone's screen, for which the displays have layouts of their own. */
export const isNarrow = (width: number): boolean => width < 64;

export type View<Data> = (data: Data, viewport: Viewport) => Line[];

export const styled = (text: string, style: Style): Span => ({ text, style });
export const textOf = (span: Span): string => (typeof span === 'string' ? span : span.text);
export const styleOf = (span: Span): Style => (typeof span === 'string' ? PLAIN : span.style);
export const plainText = (line: Line): string => line.map(textOf).join('');

export function widthOf(line: Line): number {
  return line.reduce((width, span) => width + textWidth(textOf(span)), 0);
}

/** Whether two lines are made of equal spans. */
export function sameLine(a: Line, b: Line): boolean {
  const matches = (span: Span, index: number): boolean => {
    const other = b[index] ?? '';
    return textOf(span) === textOf(other) && styleOf(span) === styleOf(other);
  };
  return a.length === b.length && a.every(matches);
}

export function spaces(count: number): string {
  return ' '.repeat(Math.max(0, count));
}

/** Cut to a width, with `~` where something was lost. */
export function clip(line: Line, width: number): Line {
  if (widthOf(line) <= width) return line;
  let room = width - 1;
  const kept = line.map((span) => {
    const text = sliceColumns(textOf(span), 0, Math.max(0, room));
    room -= textWidth(text);
    return styled(text, styleOf(span));
  });
  return width > 0 ? [...kept, '~'] : [];
}

/** Whether `clip` has shortened a line, or a part of it. */
export const isClipped = (line: Line): boolean => line.includes('~');

/** What is left when the first columns have gone, with `~` in the place of a word that they divide. */
export function fromColumn(line: Line, column: number): Line {
  if (column === 0) return line;
  const text = plainText(line);
  const start = indexAtColumn(text, column);
  const lost = /\S/.test(text.charAt(start - 1)) ? (/^\S*/.exec(text.slice(start))?.[0] ?? '') : '';
  return [lost === '' ? '' : '~'.padStart(textWidth(lost)), ...between(line, start + lost.length, text.length)];
}

/** Padded or clipped to exactly this width. */
export function fit(line: Line, width: number, align: 'left' | 'right' = 'left'): Line {
  const spare = width - widthOf(line);
  if (spare < 0) return clip(line, width);
  return align === 'left' ? [...line, spaces(spare)] : [spaces(spare), ...line];
}

/** One part at each end of a line. The left one gives way when they do not both fit. */
export function spread(left: Line, right: Line, width: number): Line {
  return [...fit(left, width - widthOf(right) - 1), ' ', ...right];
}

export function joined(parts: readonly Line[], separator: string): Line {
  // Every frame comes here many times, and flatMap is several times slower than a loop.
  const line: Span[] = [];
  parts.forEach((part, index) => {
    if (index > 0) line.push(separator);
    for (const span of part) line.push(span);
  });
  return line;
}

/** Breaks prose at spaces, and a word longer than a line wherever it must. */
export function wrap(text: string, width: number): string[] {
  const room = Math.max(1, width);
  const lines: string[] = [];
  let remaining = text.trimEnd();
  for (let end; (end = endOfPiece(remaining, room)) < remaining.length;) {
    const space = remaining.lastIndexOf(' ', end);
    const cut = space > 0 ? space : end;
    lines.push(remaining.slice(0, cut).trimEnd());
    remaining = remaining.slice(cut).trimStart();
  }
  return [...lines, remaining];
}

/** On a narrow screen, a deeper indent would leave too little room. */
const MOST_NARROW_INDENT = 8;

/** Prose after a lead-in, with the later lines indented to match. */
export function hanging(lead: Line, text: string, width: number): Line[] {
  const indent = widthOf(lead);
  if (isNarrow(width) && indent > MOST_NARROW_INDENT) return folded([...lead, text], width - 1);
  return wrap(text, width - indent - 1).map((part, index) => [...(index === 0 ? lead : [spaces(indent)]), part]);
}

/** The part of a line between two places in its plain text. */
function between(line: Line, from: number, to: number): Line {
  let start = 0;
  return line.flatMap((span) => {
    const text = textOf(span).slice(Math.max(0, from - start), Math.max(0, to - start));
    start += textOf(span).length;
    return text === '' ? [] : [styled(text, styleOf(span))];
  });
}

/** A line with styles, broken to fit: at a wide gap, which parts its facts, or else at a space. Later lines are indented. */
export function folded(line: Line, width: number, ownIndent?: number): Line[] {
  const text = plainText(line).trimEnd();
  const indent = ownIndent ?? Math.max(0, text.search(/\S/)) + 2;
  const lines: Line[] = [];
  for (let start = 0; start < text.length || lines.length === 0;) {
    const margin = lines.length === 0 ? 0 : Math.min(indent, width >> 1);
    const rest = text.slice(start);
    const end = endOfPiece(rest, Math.max(1, width - margin));
    const least = lines.length === 0 ? Math.max(rest.search(/\S/), indent) : 0;
    const gap = rest.lastIndexOf('   ', end);
    const space = gap > least && gap > end / 3 ? gap : rest.lastIndexOf(' ', end);
    // Half of a number in a list would read as another.
    const afterComma = rest.lastIndexOf(',', end - 1) + 1;
    const cut = end >= rest.length ? end : space > least ? space : afterComma > least ? afterComma : end;
    lines.push([spaces(margin), ...between(line, start, start + rest.slice(0, cut).trimEnd().length)]);
    start += rest.length - rest.slice(cut).trimStart().length;
  }
  return lines;
}
