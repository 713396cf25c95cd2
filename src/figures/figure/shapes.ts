// The marks of the objects that hold no data. All is in points here.
import type { Point } from '../../common/geometry.js';
import { BLACK, box, line, type Mark, type Pen, type Rect, type Text } from '../drawing.js';
import { markup } from '../text.js';
import type { Settings } from './figure.js';

const DEFAULT_PEN = 0.6;

export function penOf({ colour = BLACK, pen = DEFAULT_PEN, dash }: Settings): Pen {
  const unit = Math.max(pen, DEFAULT_PEN);
  const lengths = dash === 'dashed' ? [5 * unit, 3 * unit] : dash === 'dotted' ? [unit, 2 * unit] : undefined;
  return { colour, width: pen, ...(lengths && { dash: lengths }) };
}

export function textMark({ x, y }: Point, size: number, { text = '', face, align, angle, colour }: Settings): Text {
  const runs = markup(text).map((run) => (face && run.face === 'plain' ? { ...run, face } : run));
  return { kind: 'text', runs, x, y, size, align, degrees: angle, colour };
}

export function boxMarks(rect: Rect, settings: Settings): Mark[] {
  return [box(rect, { fill: settings.fill, ...(settings.pen !== 0 && { pen: penOf(settings) }) })];
}

export function lineMarks(from: Point, to: Point, settings: Settings): Mark[] {
  return settings.pen === 0 ? [] : [line(penOf(settings), from.x, from.y, to.x, to.y)];
}

/** The shaft stops inside the head, so that a wide pen does not blunt the tip. */
export function arrowMarks(from: Point, to: Point, settings: Settings): Mark[] {
  const { colour, width } = penOf(settings);
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  if (length === 0) return [];
  const both = settings.heads === 'both';
  const head = Math.min(3 + 3 * width, length / (both ? 2 : 1));
  const [ux, uy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const point = (along: number, aside = 0): Point => ({
    x: from.x + along * ux - aside * uy,
    y: from.y + along * uy + aside * ux,
  });
  const headAt = (tip: number, base: number): Mark => {
    const corners = [point(tip), point(base, head / 3), point(base, -head / 3)];
    return { kind: 'path', pieces: [corners.flatMap(({ x, y }) => [x, y])], closed: true, fill: colour };
  };
  const shaft = lineMarks(point(both ? 0.9 * head : 0), point(length - 0.9 * head), settings);
  return [...shaft, headAt(length, length - head), ...(both ? [headAt(0, head)] : [])];
}
