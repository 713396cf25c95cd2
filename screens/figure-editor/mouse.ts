// The command line that the mouse stands for in the figure editor.
import { at, clamp, groupBy, sumOf } from '../../src/common/collections.js';
import type { Point } from '../../src/common/geometry.js';
import { type Path, POINTS_PER_MM } from '../../src/figures/drawing.js';
import { hasCorners, hasPoints } from '../../src/figures/figure/figure.js';
import type { Preview } from '../../src/workspace/figure-editor/state.js';
import { type Mouse, seenFrom } from '../terminal/mouse.js';
import type { Viewport } from '../text/line.js';
import { lettersOf } from './lettering.js';
import { cellAt, HEADING_ROWS, type PageMapping, pageMappingOf } from './page-mapping.js';

type Shown = Preview['objects'][number];

const between = (value: number, a: number, b: number): boolean => value >= Math.min(a, b) && value <= Math.max(a, b);

function cornersOf({ bounds: { left, bottom, width, height } }: Shown, mapping: PageMapping): [Point, Point] {
  return [cellAt(mapping, { x: left, y: bottom + height }), cellAt(mapping, { x: left + width, y: bottom })];
}

function isNearLine({ x, y }: Point, from: Point, to: Point): boolean {
  const [dx, dy, px, py] = [to.x - from.x, to.y - from.y, x + 0.5 - from.x, y + 0.5 - from.y];
  const along = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(px - along * dx, py - along * dy) < 0.9;
}

/** By the number of times that the outline winds around it, as a fill goes. */
function isInside({ x, y }: Point, corners: readonly Point[]): boolean {
  const turns = corners.map((from, index) => {
    const to = corners[index + 1] ?? corners[0] ?? from;
    if (from.y <= y + 0.5 === to.y <= y + 0.5) return 0;
    const crossing = from.x + ((y + 0.5 - from.y) * (to.x - from.x)) / (to.y - from.y);
    return crossing > x + 0.5 ? Math.sign(to.y - from.y) : 0;
  });
  return sumOf(turns) !== 0;
}

function isOnPath({ pieces: [piece = []], closed, fill }: Path, cell: Point, { cellOf }: PageMapping): boolean {
  const corners = Array.from({ length: piece.length / 2 }, (_, n) =>
    cellOf({ x: at(piece, 2 * n) / POINTS_PER_MM, y: at(piece, 2 * n + 1) / POINTS_PER_MM }),
  );
  const isOnEdge = corners.some((from, index) =>
    isNearLine(cell, from, corners[index + 1] ?? (closed ? at(corners, 0) : from)),
  );
  return isOnEdge || (fill !== undefined && isInside(cell, corners));
}

/** Text is where its letters are shown. A shape with no fill is hit on its edge, so that what it surrounds can still be. */
function isAt(object: Shown, cell: Point, mapping: PageMapping, unicode: boolean): boolean {
  const { kind, ends, marks } = object;
  const [mark] = marks;
  if (kind === 'TEXT' && mark?.kind === 'text')
    return lettersOf(mark, mapping, unicode).some(({ x, y }) => x === cell.x && y === cell.y);
  if (ends) return isNearLine(cell, mapping.cellOf(ends[0]), mapping.cellOf(ends[1]));
  if (hasCorners(object) || hasPoints(object))
    return marks.some((each) => each.kind === 'path' && isOnPath(each, cell, mapping));
  const [first, last] = cornersOf(object, mapping);
  return between(cell.x, first.x, last.x) && between(cell.y, first.y, last.y);
}

function isShownAt(place: Point, cell: Point, mapping: PageMapping): boolean {
  const { x, y } = cellAt(mapping, place);
  return x === cell.x && y === cell.y;
}

/** A press selects, or picks a point. A drag moves what it began on, resizes by a handle, or on bare paper selects what it surrounds. */
export function commandForFigureMouse(onDisplay: Mouse, preview: Preview, viewport: Viewport): string | undefined {
  const event = seenFrom(onDisplay, { left: 0, top: HEADING_ROWS });
  const mapping = pageMappingOf(preview, viewport);
  const { from = event, kind } = event;
  const { objects, handles, points } = preview;
  if (kind === 'wheel')
    return event.by === 1 ? 'FIGURE ZOOM OUT' : objects.some(({ selected }) => selected) ? 'FIGURE ZOOM IN' : undefined;
  const underMouse = points.filter((each) => isShownAt(each, from, mapping));
  const point = underMouse.find(({ picked }) => picked) ?? underMouse.at(-1);
  const handle = point ? undefined : handles.findLast((each) => isShownAt(each, from, mapping));
  const hits = objects.filter((object) => isAt(object, from, mapping, viewport.unicode));
  // Letters are shown over everything.
  const hit = hits.findLast((each) => each.kind === 'TEXT') ?? hits.at(-1);
  if (kind === 'press') {
    if (event.double) return 'FIGURE SET';
    if (point) return `FIGURE POINT ${points.indexOf(point) + 1}`;
    if (handle || hit?.selected) return points.some(({ picked }) => picked) ? 'FIGURE POINT NONE' : undefined;
    const adds = event.shift === true || event.control === true || event.button === 'right';
    return adds ? hit && `FIGURE SELECT ${hit.unit} add=ON` : `FIGURE SELECT ${hit?.unit ?? 'NONE'}`;
  }
  if (kind !== 'release' || (from.x === event.x && from.y === event.y)) return undefined;
  const mm = (cells: number, each: number): number => Number((cells * each).toFixed(1));
  const by = `${mm(event.x - from.x, mapping.mmPerCell.x)},${mm(from.y - event.y, mapping.mmPerCell.y)}`;
  if (handle) return `FIGURE RESIZE ${by} handle=${handle.handle} of=${handle.of}`;
  if (point ?? hit) return `FIGURE MOVE ${by}`;
  const isSurrounded = (object: Shown): boolean =>
    cornersOf(object, mapping).every(({ x, y }) => between(x, from.x, event.x) && between(y, from.y, event.y));
  const units = [...groupBy(objects, ({ unit }) => unit)].filter(([, members]) => members.every(isSurrounded));
  return units.length > 0 ? `FIGURE SELECT ${units.map(([name]) => name).join(' ')}` : undefined;
}
