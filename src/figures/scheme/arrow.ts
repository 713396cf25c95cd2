// One transition: its arrow, and its label set into the shaft or else next to it.
import { type Colour, grown, line, type Rect, type Run } from '../drawing.js';
import { boundsOf } from '../text.js';
import { cornersOf, type Point, rectAround, type Stroke } from './geometry.js';
import { label } from './labels.js';

export interface ArrowPlan {
  tail: Point;
  tip: Point;
  width: number;
  dashed: boolean;
  colour: Colour;
  runs: readonly Run[];
  /** The label reads upward. */
  upright: boolean;
  /** The heights of lines that the label had better not break. */
  lines: readonly number[];
  /** The least distance from the middle of the shaft to a label beside it. */
  standOff: number;
}

export interface Arrow {
  plan: ArrowPlan;
  marks: Stroke[];
  /** Convex outlines, with a margin. */
  body: Point[];
  label?: Point[];
  extent: Rect;
}

const MARGIN = 1;
const MIN_STUB_LENGTH = 2;
const POSITIONS_TRIED = 60;
/** A label leaves its shaft sooner than break a line, which costs 1. */
const OUTSIDE_COST = 0.6;

export const headWidthOf = (width: number): number => 3 + 1.45 * width;

export function arrowOf(plan: ArrowPlan): Arrow {
  const { tail, tip, width, colour } = plan;
  const length = Math.hypot(tip[0] - tail[0], tip[1] - tail[1]);
  const way: Point = length > 0 ? [(tip[0] - tail[0]) / length, (tip[1] - tail[1]) / length] : [0, -1];
  const point = (along: number, across = 0): Point => [
    tail[0] + along * way[0] - across * way[1],
    tail[1] + along * way[1] + across * way[0],
  ];
  const neck = length - Math.min(4.5 + 0.4 * width, 0.65 * length);
  const barb = headWidthOf(width) / 2;
  const spot = plan.runs.length > 0 ? labelSpot(plan, way, neck, point) : undefined;
  // The shaft runs a little into the head, so that no seam shows.
  const end = neck + 0.1 * (length - neck);
  const stretches: Point[] = spot?.gap
    ? [
        [0, spot.gap[0]],
        [spot.gap[1], end],
      ]
    : [[0, end]];
  const pen = { colour, width, ...(plan.dashed && { dash: [2.5, 1.5] }) };
  const marks: Stroke[] = [
    ...stretches.map(([from, to]) => line(pen, ...point(from), ...point(to))),
    { kind: 'path', pieces: [[...point(neck, barb), ...tip, ...point(neck, -barb)]], closed: true, fill: colour },
  ];
  const reach = barb + MARGIN;
  const body = [point(0, reach), point(length, reach), point(length, -reach), point(0, -reach)];
  if (!spot) return { plan, marks, body, extent: rectAround(body) };
  const outline = cornersOf(grown(boundsOf(spot.text), 3 * MARGIN, MARGIN / 4));
  return { plan, marks: [...marks, spot.text], body, label: outline, extent: rectAround([...body, ...outline]) };
}

function labelSpot(
  { runs, upright, lines, width, standOff, tail, tip }: ArrowPlan,
  way: Point,
  neck: number,
  point: (along: number, across?: number) => Point,
): { text: ReturnType<typeof label>; gap?: Point } {
  const look = upright ? { degrees: 90 } : {};
  const bounds = boundsOf(label(runs, 0, 0, look));
  const [halfWidth, halfHeight] = [bounds.width / 2 + MARGIN, bounds.height / 2 + (upright ? 2.2 : 1.2) * MARGIN];
  const [sideways, upward] = [Math.abs(way[0]), Math.abs(way[1])];
  const near = lines.filter(
    (y) => y > Math.min(tail[1], tip[1]) - 3 * halfHeight && y < Math.max(tail[1], tip[1]) + 3 * halfHeight,
  );
  const broken = ([, y]: Point): number => near.filter((each) => Math.abs(each - y) < halfHeight - MARGIN / 2).length;

  const clearance = Math.max(standOff, headWidthOf(width) / 2) + MARGIN + halfWidth * upward + halfHeight * sideways;
  const outside: Point = upright
    ? [tail[0], Math.max(tail[1], tip[1]) + halfHeight + MARGIN]
    : point(Math.hypot(tip[0] - tail[0], tip[1] - tail[1]) / 2, way[0] < 0 ? -clearance : clearance);
  let best: { centre: Point; cost: number; gap?: Point } = { centre: outside, cost: broken(outside) + OUTSIDE_COST };

  const halfGap = Math.min(
    (halfWidth + (width / 2) * upward) / sideways,
    (halfHeight + (width / 2) * sideways) / upward,
  );
  const [first, last] = [MIN_STUB_LENGTH + halfGap, neck - halfGap - headWidthOf(width) * sideways * upward];
  for (let step = 0; first <= last && step <= POSITIONS_TRIED; step++) {
    const along = first + ((last - first) * step) / POSITIONS_TRIED;
    const centre = point(along);
    const grazed = near.some((y) => Math.abs(y - centre[1]) < halfHeight + 2 * MIN_STUB_LENGTH);
    const cost = broken(centre) + (grazed ? 0.25 : 0) + 0.3 * Math.abs(step / POSITIONS_TRIED - 0.5);
    if (cost < best.cost) best = { centre, cost, gap: [along - halfGap, along + halfGap] };
  }
  const [x, y] = best.centre;
  const text = label(runs, x - bounds.left - bounds.width / 2, y - bounds.bottom - bounds.height / 2, look);
  return { text, gap: best.gap };
}
