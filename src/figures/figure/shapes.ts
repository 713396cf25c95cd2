// The marks of the objects that hold no data. All is in points here.
import { at, sumOf } from '../../common/collections.js';
import type { Point } from '../../common/geometry.js';
import { BLACK, box, type Colour, type Mark, type Pen, type Rect, type Text } from '../drawing.js';
import { markup } from '../text.js';
import type { Settings } from './figure.js';

const DEFAULT_PEN = 0.6;
/** What is curved is drawn as straight pieces, the same for every device. Those of an ellipse stray from it by this much. */
const MAX_SAG = 0.01;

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

const flattened = (points: readonly Point[]): number[] => points.flatMap(({ x, y }) => [x, y]);

/** Its number of sides is a multiple of four, so that it touches each side of the rectangle. */
export function ellipseIn({ left, bottom, width, height }: Rect): Point[] {
  const radius = Math.max(width, height) / 2;
  const sides = 4 * Math.ceil((Math.PI / 2) * Math.sqrt(radius / (8 * MAX_SAG)) || 1);
  return Array.from({ length: sides }, (_, side) => {
    const angle = (2 * Math.PI * side) / sides;
    return { x: left + (width / 2) * (1 + Math.cos(angle)), y: bottom + (height / 2) * (1 + Math.sin(angle)) };
  });
}

export function closedMarks(outline: readonly Point[], settings: Settings): Mark[] {
  const pen = settings.pen === 0 ? undefined : penOf(settings);
  return [{ kind: 'path', pieces: [flattened(outline)], closed: true, fill: settings.fill, pen }];
}

const distance = (from: Point, to: Point): number => Math.hypot(to.x - from.x, to.y - from.y);

/** What is left of a line when so much is cut from its start. */
function withoutStart(points: readonly Point[], length: number): Point[] {
  let left = length;
  for (let index = 1; index < points.length; index++) {
    const [from, to] = [at(points, index - 1), at(points, index)];
    const share = left / distance(from, to);
    if (share < 1)
      return [{ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) }, ...points.slice(index)];
    left -= distance(from, to);
  }
  return points.slice(-1);
}

/** The head at the start of a line points from where its base meets the line. */
function headMark(points: readonly Point[], length: number, fill: Colour): Mark {
  const [tip, meeting] = [at(points, 0), at(withoutStart(points, length), 0)];
  const scale = length / (distance(tip, meeting) || 1);
  const [dx, dy] = [scale * (meeting.x - tip.x), scale * (meeting.y - tip.y)];
  const corner = (aside: number): Point => ({ x: tip.x + dx + aside * dy, y: tip.y + dy - aside * dx });
  return { kind: 'path', pieces: [flattened([tip, corner(1 / 3), corner(-1 / 3)])], closed: true, fill };
}

/** A line with its arrowheads and its fill. It stops inside a head, so that a wide pen does not blunt the tip. */
export function openMarks(points: readonly Point[], settings: Settings): Mark[] {
  const { heads = 'none', fill } = settings;
  const pen = penOf(settings);
  const length = sumOf(points.slice(1).map((to, index) => distance(at(points, index), to)));
  if (length === 0) return [];
  const head = Math.min(3 + 3 * pen.width, length / (heads === 'both' ? 2 : 1));
  const fromStart = heads === 'both' ? withoutStart(points, 0.9 * head) : points;
  const shaft = heads === 'none' ? fromStart : withoutStart(fromStart.toReversed(), 0.9 * head).reverse();
  const tips = { none: [], end: [points.toReversed()], both: [points.toReversed(), points] }[heads];
  return [
    ...(fill ? closedMarks(points, { fill, pen: 0 }) : []),
    ...(settings.pen === 0 ? [] : [{ kind: 'path', pieces: [flattened(shaft)], pen } as const]),
    ...tips.map((each) => headMark(each, head, pen.colour)),
  ];
}
