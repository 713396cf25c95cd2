// Which channels a polygon holds: those whose centres lie inside it or on its edge.
import { at } from '../../common/collections.js';
import type { ChannelRange, Window2d } from '../items.js';

export type Polygon = Window2d['polygons'][number];
export type Corner = Polygon[number];

/** Covers the rounding of a crossing that lies exactly on a channel's centre. */
const SLACK = 1e-9;

/** The channels of row y that any of the polygons holds, as rising ranges that do not touch, within `limits`. */
export function rowInside(polygons: readonly Polygon[], y: number, limits: ChannelRange): ChannelRange[] {
  const pieces = polygons
    .flatMap((polygon) => chordsOf(polygon, y))
    .map(([from, to]) => ({
      first: Math.max(limits.first, Math.ceil(from - SLACK) + 0),
      last: Math.min(limits.last, Math.floor(to + SLACK)),
    }))
    .filter(({ first, last }) => first <= last)
    .sort((a, b) => a.first - b.first);
  const merged: ChannelRange[] = [];
  for (const piece of pieces) {
    const before = merged.at(-1);
    if (before && piece.first <= before.last + 1) before.last = Math.max(before.last, piece.last);
    else merged.push(piece);
  }
  return merged;
}

/** By the even-odd rule, with the corners and level edges that it leaves out added. */
function chordsOf(polygon: Polygon, y: number): [from: number, to: number][] {
  const chords: [number, number][] = [];
  const crossings: number[] = [];
  polygon.forEach(([x0, y0], index) => {
    const [x1, y1] = at(polygon, (index + 1) % polygon.length);
    if (y0 === y) chords.push(y1 === y ? [Math.min(x0, x1), Math.max(x0, x1)] : [x0, x0]);
    if (y0 > y !== y1 > y) crossings.push(x0 + ((y - y0) * (x1 - x0)) / (y1 - y0));
  });
  crossings.sort((a, b) => a - b);
  for (let index = 1; index < crossings.length; index += 2) {
    chords.push([at(crossings, index - 1), at(crossings, index)]);
  }
  return chords;
}

/** Each stretch of a row that the polygons hold, within a region. */
export function* rowsInside(
  polygons: readonly Polygon[],
  columns: ChannelRange,
  rows: ChannelRange,
): Generator<ChannelRange & { y: number }> {
  const heights = polygons.flatMap((polygon) => polygon.map(([, y]) => y));
  const lowest = heights.reduce((low, y) => Math.min(low, y), Infinity);
  const highest = heights.reduce((high, y) => Math.max(high, y), -Infinity);
  for (let y = Math.max(rows.first, Math.ceil(lowest)); y <= Math.min(rows.last, highest); y++) {
    for (const range of rowInside(polygons, y, columns)) yield { ...range, y };
  }
}

export function spellPolygon(polygon: Polygon): string {
  return polygon.map((corner) => corner.join(':')).join(',');
}
