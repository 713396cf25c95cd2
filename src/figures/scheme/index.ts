// Level schemes: a short text of bands, levels and transitions, and its drawing.
import { hasPositions, type Scheme } from '../../nuclides/scheme/model.js';
import { type Drawing, grown, type Rect } from '../drawing.js';
import { A4, onItsSide, type Size } from '../paper.js';
import { markup } from '../text.js';
import { fitScheme, type Look, naturalSize } from './fit.js';
import type { Stroke } from './geometry.js';
import { TYPE_SIZE } from './labels.js';
import { MIN_LEGIBLE_SIZE, positionedPages, positionedSize } from './pages.js';

export type { Scheme } from '../../nuclides/scheme/model.js';
export { readScheme } from '../../nuclides/scheme/read.js';

const MARGIN = 6;
/** Printers leave the edge of a sheet blank. */
const SHEET_MARGIN = 24;
const MAX_SIZE = 14;
/** The longest side that a PDF page may have. */
const MAX_SIDE_LENGTH = 14_400;

export interface SchemePage {
  colour?: boolean;
  /** In points. One that is left out suits the other. */
  width?: number;
  height?: number;
  /** The format holds pages, and any size that is given is a sheet of paper, which may be turned. */
  isOnSheets?: boolean;
}

export function drawScheme(scheme: Scheme, rect: Rect, look: Look = {}): Stroke[] {
  if (!hasPositions(scheme)) return fitScheme(scheme, rect, look).marks;
  const { colour, size = TYPE_SIZE } = look;
  return rect.width > 0 && rect.height > 0
    ? positionedPages(scheme, rect, { colour, largest: size, mayDivide: false }).pages.flat()
    : [];
}

const titleOf = ({ title, nuclide, name }: Scheme): string =>
  markup(title ?? nuclide?.name ?? '')
    .map(({ text }) => text)
    .join('') || name;

/** One that is larger than A4 goes on sheets of it, upright unless that would make the type too small. */
function positionedDrawing(
  scheme: Scheme,
  { colour, isOnSheets = false, ...asked }: SchemePage,
): Drawing & { remarks: string[] } {
  const natural = positionedSize(scheme);
  const on = (size: Size, margin: number, mayDivide: boolean): Drawing & { remarks: string[]; size: number } => ({
    ...{ title: titleOf(scheme), ...size },
    ...positionedPages(scheme, grown({ left: 0, bottom: 0, ...size }, -margin), {
      colour,
      largest: TYPE_SIZE,
      mayDivide,
    }),
  });
  if (!isOnSheets || (asked.width === undefined && natural.width < A4.width && natural.height < A4.height)) {
    const side = (length: number): number => Math.min(MAX_SIDE_LENGTH, Math.ceil(length) + 2 * MARGIN);
    return on(
      { width: asked.width ?? side(natural.width), height: asked.height ?? side(natural.height) },
      MARGIN,
      false,
    );
  }
  const { width = A4.width, height = A4.height } = asked;
  const sheet = { width: Math.min(width, height), height: Math.max(width, height) };
  const upright = on(sheet, SHEET_MARGIN, true);
  const turned = upright.size < 0.8 * TYPE_SIZE ? on(onItsSide(sheet), SHEET_MARGIN, true) : upright;
  return turned.remarks.length <= upright.remarks.length ? turned : upright;
}

/** `remarks` says so when the page is too small for type that can be read. */
export function schemeDrawing(scheme: Scheme, page: SchemePage = {}): Drawing & { remarks: string[] } {
  if (hasPositions(scheme)) return positionedDrawing(scheme, page);
  const natural = naturalSize(scheme);
  const [fullWidth, fullHeight] = [natural.width + 2 * MARGIN, natural.height + 2 * MARGIN].map(Math.ceil) as [
    number,
    number,
  ];
  const given = Math.min((page.width ?? Infinity) / fullWidth, (page.height ?? Infinity) / fullHeight);
  // A column's width alone does not enlarge the type, or a narrow scheme would outgrow the page.
  const largest = page.height === undefined ? 1 : MAX_SIZE / TYPE_SIZE;
  const zoom = Math.min(given === Infinity ? 1 : given, largest, MAX_SIDE_LENGTH / Math.max(fullWidth, fullHeight));
  const { width = fullWidth * zoom, height = fullHeight * zoom } = page;
  const margin = MARGIN * Math.min(1, zoom);
  const rect = { left: margin, bottom: margin, width: width - 2 * margin, height: height - 2 * margin };
  const { marks, size } = fitScheme(scheme, rect, { size: TYPE_SIZE * Math.max(1, zoom), colour: page.colour });
  const remarks =
    size < MIN_LEGIBLE_SIZE
      ? [`The labels had to shrink to ${size.toFixed(1)} pt: the scheme needs a larger page`]
      : [];
  return { title: titleOf(scheme), width, height, pages: [marks], remarks };
}
