// A drawing made ready for any device: text is set, and every number is finite, bounded and in whole units.
import { clamp } from '../../common/collections.js';
import { printable } from '../../common/words.js';
import { BLACK, type Drawing, type Image, type Mark, type Path, type Pen, type Rect, type Text } from '../drawing.js';
import type { FontName } from '../type/fonts.js';
import { onPage, type Span, startOf, typeset } from '../type/typeset.js';
import { FAR, tidied, units } from './polyline.js';

export interface Lettering extends Required<Pick<Text, 'x' | 'y' | 'degrees' | 'colour' | 'align'>> {
  kind: 'lettering';
  /** Placed from x, y, before they are turned. */
  spans: Span[];
}

export type Shape = Path | Lettering | Image | { kind: 'clipped'; rect: Rect; shapes: Shape[] };

export interface PreparedDrawing {
  title: string;
  width: number;
  height: number;
  pages: Shape[][];
}

/** In points, and as PDF allows. */
const PAGE_SIDE = { least: 3, most: 14_400 };
/** Devices disagree about a line of no width. */
const THINNEST = 0.05;
const MAX_PEN_OR_TEXT = 2000;
const MAX_TITLE_LENGTH = 200;
const BAR_WIDTH = 0.055;

const colourOf = (colour: string = BLACK): Pen['colour'] =>
  /^#[0-9a-f]{6}$/i.test(colour) ? `#${colour.slice(1).toLowerCase()}` : BLACK;

/** Red, green and blue, from 0 to 255. */
export const bytesOf = (colour: string): Buffer => Buffer.from(colour.slice(1), 'hex');

/** The same from 0 to 1, as PostScript and PDF take them. */
export const fractionsOf = (colour: string): string =>
  Array.from(bytesOf(colour), (byte) => Number((byte / 255).toFixed(4))).join(' ');

function penOf({ colour, width, dash = [] }: Pen): Pen {
  const lengths = dash.map(units);
  const usable = lengths.every((length) => length >= 0) && lengths.some((length) => length > 0);
  return {
    colour: colourOf(colour),
    width: units(clamp(width || 0, THINNEST, MAX_PEN_OR_TEXT)),
    dash: usable ? lengths : [],
  };
}

function pathOf({ pieces, closed = false, pen, fill }: Path): Shape[] {
  const kept = pieces.flatMap((piece) => tidied(piece, closed || fill !== undefined));
  if (kept.length === 0 || !(pen ?? fill)) return [];
  return [{ kind: 'path', pieces: kept, closed, pen: pen && penOf(pen), fill: fill && colourOf(fill) }];
}

function letteringOf(text: Text): Shape[] {
  const { x, y, size, align = 'left' } = text;
  if (!(Math.abs(x) < FAR && Math.abs(y) < FAR && size >= THINNEST && size <= MAX_PEN_OR_TEXT)) return [];
  const setting = typeset(text.runs);
  const degrees = Number(((text.degrees ?? 0) % 360).toFixed(2)) || 0;
  const colour = colourOf(text.colour);
  const spans = setting.spans.map((span) => ({
    ...span,
    x: units((span.x + startOf(text, setting)) * size),
    y: units(span.y * size),
    size: units(span.size * size),
  }));
  if (spans.every((span) => span.text.trim() === '')) return [];
  const pieces = setting.bars.map(([x0 = 0, y0 = 0, x1 = 0, y1 = 0]) => [
    ...onPage(text, setting, x0, y0),
    ...onPage(text, setting, x1, y1),
  ]);
  return [
    { kind: 'lettering', x: units(x), y: units(y), degrees, colour, align, spans },
    ...pathOf({ kind: 'path', pieces, pen: { colour, width: BAR_WIDTH * size } }),
  ];
}

function rectOf({ left, bottom, width, height }: Rect): Rect | undefined {
  if (!(width > 0 && height > 0) || Number.isNaN(left + width + bottom + height)) return undefined;
  const [x, y] = [units(left), units(bottom)];
  const rect = { left: x, bottom: y, width: units(left + width) - x, height: units(bottom + height) - y };
  return rect.width > 0 && rect.height > 0 ? rect : undefined;
}

function imageOf(image: Image, rect: Rect): Shape[] {
  const { columns, rows } = image;
  const palette = image.palette.slice(0, 256).map(colourOf);
  if (![columns, rows, palette.length].every((count) => Number.isInteger(count) && count > 0)) return [];
  if (image.pixels.length < columns * rows) return [];
  const pixels = image.pixels.subarray(0, columns * rows).map((index) => Math.min(index, palette.length - 1));
  return [{ ...image, rect, palette, pixels }];
}

function shapesOf(mark: Mark): Shape[] {
  if (mark.kind === 'path') return pathOf(mark);
  if (mark.kind === 'text') return letteringOf(mark);
  const rect = rectOf(mark.rect);
  if (!rect) return [];
  return mark.kind === 'image'
    ? imageOf(mark, rect)
    : [{ kind: 'clipped', rect, shapes: mark.marks.flatMap(shapesOf) }];
}

export function prepareDrawing({ title, width, height, pages }: Drawing): PreparedDrawing {
  const side = (points: number): number => units(clamp(points || 0, PAGE_SIDE.least, PAGE_SIDE.most));
  return {
    title: Array.from(printable(title).replace(/[\p{Cs}\ufffe\uffff]/gu, '?'))
      .slice(0, MAX_TITLE_LENGTH)
      .join(''),
    width: side(width),
    height: side(height),
    pages: (pages.length > 0 ? pages : [[]]).map((marks) => marks.flatMap(shapesOf)),
  };
}

/** With those inside clips. */
export function everyShape(shapes: readonly Shape[]): Shape[] {
  return shapes.flatMap((shape) => (shape.kind === 'clipped' ? everyShape(shape.shapes) : shape));
}

export function fontsIn(shapes: readonly Shape[]): FontName[] {
  const spans = everyShape(shapes).flatMap((shape) => (shape.kind === 'lettering' ? shape.spans : []));
  return [...new Set(spans.map(({ font }) => font))];
}
