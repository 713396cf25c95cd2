// Level schemes: a short text of bands, levels and transitions, and its drawing.
import type { Scheme } from '../../nuclides/scheme/model.js';
import type { Drawing, Rect } from '../drawing.js';
import { markup } from '../text.js';
import { fitScheme, type Look, naturalSize } from './fit.js';
import type { Stroke } from './geometry.js';
import { TYPE_SIZE } from './labels.js';

export type { Scheme } from '../../nuclides/scheme/model.js';
export { readScheme } from '../../nuclides/scheme/read.js';

const MARGIN = 6;
const MIN_LEGIBLE_SIZE = 5;
const MAX_SIZE = 14;
/** The longest side that a PDF page may have. */
const MAX_SIDE_LENGTH = 14_400;

export interface SchemePage {
  colour?: boolean;
  /** In points. One that is left out suits the other. */
  width?: number;
  height?: number;
}

export function drawScheme(scheme: Scheme, rect: Rect, look: Look = {}): Stroke[] {
  return fitScheme(scheme, rect, look).marks;
}

/** `remarks` says so when the page is too small for type that can be read. */
export function schemeDrawing(scheme: Scheme, page: SchemePage = {}): Drawing & { remarks: string[] } {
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
  const title = markup(scheme.title ?? scheme.nuclide?.name ?? '')
    .map(({ text }) => text)
    .join('');
  const remarks =
    size < MIN_LEGIBLE_SIZE
      ? [`The labels had to shrink to ${size.toFixed(1)} pt: the scheme needs a larger page`]
      : [];
  return { title: title || scheme.name, width, height, pages: [marks], remarks };
}
