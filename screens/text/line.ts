import { PLAIN, type Style } from './style.js';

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

export type View<Data> = (data: Data, viewport: Viewport) => Line[];

export const styled = (text: string, style: Style): Span => ({ text, style });
export const textOf = (span: Span): string => (typeof span === 'string' ? span : span.text);
export const styleOf = (span: Span): Style => (typeof span === 'string' ? PLAIN : span.style);
export const plainText = (line: Line): string => line.map(textOf).join('');

export function widthOf(line: Line): number {
  return line.reduce((width, span) => width + textOf(span).length, 0);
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
    const text = textOf(span).slice(0, Math.max(0, room));
    room -= text.length;
    return styled(text, styleOf(span));
  });
  return width > 0 ? [...kept, '~'] : [];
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

export function centred(line: Line, width: number): Line {
  return [spaces((width - widthOf(line)) >> 1), ...line];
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
  while (remaining.length > room) {
    const space = remaining.lastIndexOf(' ', room);
    const cut = space > 0 ? space : room;
    lines.push(remaining.slice(0, cut).trimEnd());
    remaining = remaining.slice(cut).trimStart();
  }
  return [...lines, remaining];
}

/** Prose after a lead-in, with the later lines indented to match. */
export function hanging(lead: Line, text: string, width: number): Line[] {
  const indent = widthOf(lead);
  return wrap(text, width - indent - 1).map((part, index) => [...(index === 0 ? lead : [spaces(indent)]), part]);
}
