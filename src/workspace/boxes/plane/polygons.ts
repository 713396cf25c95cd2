// Editing polygon windows. Each edit gives a new state, so that UNDO has only to keep the old one.
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { Point } from '../../../common/geometry.js';
import type { Corner, Polygon } from '../../../spectra/operations/polygon.js';
import type { WindowEdit } from '../box.js';

export interface Vertex {
  polygon: number;
  corner: number;
}

export interface Drawing {
  polygons: Polygon[];
  /** The corners so far of one that is not yet closed. */
  draft: Corner[];
  /** The vertex that is tied to the marker. */
  held: Vertex | null;
}

/** How far apart two corners look. */
export type Distance = (a: Corner, b: Corner) => number;

const same = (a: Corner, b: Corner | undefined): boolean => a[0] === b?.[0] && a[1] === b[1];

export function withVertexAt(polygons: readonly Polygon[], { polygon, corner }: Vertex, place: Corner): Polygon[] {
  return polygons.with(polygon, at(polygons, polygon).with(corner, place));
}

function nearestBy(polygons: readonly Polygon[], away: (corners: Polygon, corner: number) => number): Vertex {
  let best: (Vertex & { distance: number }) | undefined;
  for (const [polygon, corners] of polygons.entries()) {
    for (const corner of corners.keys()) {
      const distance = away(corners, corner);
      if (!best || distance < best.distance) best = { polygon, corner, distance };
    }
  }
  if (!best) throw new UserError('There is no polygon yet: press [ at each corner, and ] to close it');
  return { polygon: best.polygon, corner: best.corner };
}

function extended(draft: readonly Corner[], more: readonly Corner[]): Corner[] {
  return [...draft, ...more].filter((corner, index, all) => !same(corner, all[index - 1]));
}

function closed(corners: Corner[]): Polygon {
  const polygon = corners[0] && same(corners[0], corners.at(-1)) ? corners.slice(0, -1) : corners;
  if (polygon.length >= 3) return polygon;
  throw new UserError('A polygon needs three corners or more: move the marker, and press [ at each');
}

export function rectangle([left, bottom]: Corner, [right, top]: Corner): Polygon {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

export function edited(drawing: Drawing, edit: WindowEdit, places: readonly Point[], distance: Distance): Drawing {
  const { polygons, draft, held } = drawing;
  const corners = places.map(({ x, y }): Corner => [x, y]);
  const place = (index = 0): Corner => {
    const corner = corners[index];
    if (corner) return corner;
    throw new UserError(index > 0 ? `${edit} takes two places: from and to` : 'Put the marker somewhere, or give x,y');
  };
  const nearest = (): Vertex => nearestBy(polygons, (polygon, corner) => distance(at(polygon, corner), place()));
  const settled = (changed: Polygon[]): Drawing => ({ polygons: changed, draft, held: null });

  switch (edit) {
    case 'START':
      return { polygons, draft: extended(draft, [place(), ...corners]), held: null };
    case 'END':
      return { polygons: [...polygons, closed(extended(draft, corners))], draft: [], held: null };
    case 'ADD': {
      if (corners.length === 2) return settled([...polygons, rectangle(place(0), place(1))]);
      if (corners.length > 2) return settled([...polygons, closed(extended([], corners))]);
      // One more corner goes into the side that it lengthens least.
      const { polygon, corner } = nearestBy(polygons, (all, index) => {
        const [from, to] = [at(all, index), at(all, (index + 1) % all.length)];
        return distance(from, place()) + distance(place(), to) - distance(from, to);
      });
      return settled(polygons.with(polygon, at(polygons, polygon).toSpliced(corner + 1, 0, place())));
    }
    case 'GRAB':
      return { ...drawing, held: held ? null : nearest() };
    case 'MOVE':
      return settled(withVertexAt(polygons, nearest(), place(1)));
    case 'SHIFT': {
      const { polygon } = nearest();
      const [dx, dy] = [place(1)[0] - place(0)[0], place(1)[1] - place(0)[1]];
      const moved = at(polygons, polygon).map(([x, y]): Corner => [x + dx, y + dy]);
      return settled(polygons.with(polygon, moved));
    }
    case 'DELETE': {
      if (draft.length > 0) return { ...drawing, draft: draft.slice(0, -1) };
      const { polygon, corner } = nearest();
      const left = at(polygons, polygon).toSpliced(corner, 1);
      return settled(left.length >= 3 ? polygons.with(polygon, left) : polygons.toSpliced(polygon, 1));
    }
    case 'CLEAR':
      return { polygons: [], draft: [], held: null };
    case 'BACKGROUND':
      throw new UserError('Only a gate in one dimension can be background: COMBINE the slices of two polygons instead');
  }
}
