// The command line that the mouse stands for in the figure editor.
import { clamp } from '../../src/common/collections.js';
import type { Point } from '../../src/common/geometry.js';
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

/** Text is where its letters are shown. A box is hit on its edge, so that what it surrounds can still be. */
function isAt(object: Shown, cell: Point, mapping: PageMapping, unicode: boolean): boolean {
  const { kind, handles, marks } = object;
  const [mark] = marks;
  if (kind === 'TEXT' && mark?.kind === 'text')
    return lettersOf(mark, mapping, unicode).some(({ x, y }) => x === cell.x && y === cell.y);
  if (handles.AT && handles.TO) return isNearLine(cell, mapping.cellOf(handles.AT), mapping.cellOf(handles.TO));
  const [first, last] = cornersOf(object, mapping);
  const isOnEdge = [first.x, last.x].includes(cell.x) || [first.y, last.y].includes(cell.y);
  const isSolid = kind !== 'BOX' || (mark?.kind === 'path' && mark.fill !== undefined);
  return between(cell.x, first.x, last.x) && between(cell.y, first.y, last.y) && (isSolid || isOnEdge);
}

function handleAt({ objects }: Preview, cell: Point, mapping: PageMapping): string | undefined {
  const all = objects.flatMap(({ name, selected, handles }) =>
    Object.entries(selected ? handles : {}).flatMap(([handle, point]) => {
      const { x, y } = cellAt(mapping, point ?? { x: NaN, y: NaN });
      return x === cell.x && y === cell.y ? [`handle=${handle} of=${name}`] : [];
    }),
  );
  return all.at(-1);
}

/** A press selects. A drag moves what it began on, resizes by a handle, or on bare paper selects what it surrounds. */
export function commandForFigureMouse(onDisplay: Mouse, preview: Preview, viewport: Viewport): string | undefined {
  const event = seenFrom(onDisplay, { left: 0, top: HEADING_ROWS });
  const mapping = pageMappingOf(preview, viewport);
  const { from = event, kind } = event;
  const { objects } = preview;
  if (kind === 'wheel')
    return event.by === 1 ? 'FIGURE ZOOM OUT' : objects.some(({ selected }) => selected) ? 'FIGURE ZOOM IN' : undefined;
  const handle = handleAt(preview, from, mapping);
  const hits = objects.filter((object) => isAt(object, from, mapping, viewport.unicode));
  // Letters are shown over everything.
  const hit = hits.findLast((each) => each.kind === 'TEXT') ?? hits.at(-1);
  if (kind === 'press') {
    if (event.double) return 'FIGURE SET';
    if (handle !== undefined || hit?.selected) return undefined;
    const adds = event.shift === true || event.control === true || event.button === 'right';
    return adds ? hit && `FIGURE SELECT ${hit.name} add=ON` : `FIGURE SELECT ${hit?.name ?? 'NONE'}`;
  }
  if (kind !== 'release' || (from.x === event.x && from.y === event.y)) return undefined;
  const mm = (cells: number, each: number): number => Number((cells * each).toFixed(1));
  const by = `${mm(event.x - from.x, mapping.mmPerCell.x)},${mm(from.y - event.y, mapping.mmPerCell.y)}`;
  if (handle !== undefined) return `FIGURE RESIZE ${by} ${handle}`;
  if (hit) return `FIGURE MOVE ${by}`;
  const surrounded = objects.filter((object) =>
    cornersOf(object, mapping).every(({ x, y }) => between(x, from.x, event.x) && between(y, from.y, event.y)),
  );
  return surrounded.length > 0 ? `FIGURE SELECT ${surrounded.map(({ name }) => name).join(' ')}` : undefined;
}
