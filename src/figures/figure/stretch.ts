// Resizes what has no two corners of its own: a group, a polygon or a curve. Type and pens keep their size.
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import type { Rect } from '../drawing.js';
import { changed, type Figure, type Handle, MIN_SIZE_MM, rounded, withPlaces } from './figure.js';
import type { Unit } from './groups.js';
import { boundsOver, laidNamed, layOut } from './layout.js';
import { pointOf, shifted } from './places.js';

/** So that its points stay apart, and it can be enlarged again. */
const MIN_SIDE_MM = 1;
const CLOSE_ENOUGH_MM = 0.015;

/** Takes the corner of something of a fixed size to the same share of the room that is left around it. */
function mapping(from: Rect, to: Rect, { width = 0, height = 0 }: Partial<Rect> = {}): (point: Point) => Point {
  const along = (offset: number, before: number, after: number): number =>
    before < CLOSE_ENOUGH_MM ? (after - before) / 2 : (offset * after) / before;
  return ({ x, y }) => ({
    x: to.left + along(x - from.left, from.width - width, to.width - width),
    y: to.bottom + along(y - from.bottom, from.height - height, to.height - height),
  });
}

function mapped(figure: Figure, members: readonly string[], from: Rect, to: Rect): Figure {
  const factor = { x: to.width / from.width, y: to.height / from.height };
  const before = layOut(figure);
  // A panel comes before what is tied to it, which is then placed in the panel as that has become.
  return before.reduce((now, { object, host, bounds }, index) => {
    if (!members.includes(object.name)) return now;
    const newHost = host && laidNamed(now, host.name).hosting;
    const corner = { x: bounds.left, y: bounds.bottom };
    const textCorner = mapping(from, to, bounds)(corner);
    const target = (point: Point): Point =>
      object.kind === 'TEXT'
        ? { x: point.x + textCorner.x - corner.x, y: point.y + textCorner.y - corner.y }
        : mapping(from, to)(point);
    const placed = withPlaces(object, (place) => {
      // What marks a place in the data of a panel of the group goes on marking it.
      if (place.x && host && members.includes(host.name)) return place;
      const [wanted, present] = [target(pointOf(place, host)), pointOf(place, newHost)];
      return shifted(place, { x: rounded(wanted.x - present.x), y: rounded(wanted.y - present.y) }, newHost);
    });
    const { size } = object.settings;
    const side = (axis: 'x' | 'y'): number => Math.max(MIN_SIZE_MM, rounded((size?.[axis] ?? 0) * factor[axis]));
    const resized = size ? changed(placed, { size: { x: side('x'), y: side('y') } }) : placed;
    return { ...now, objects: now.objects.with(index, resized) };
  }, figure);
}

/** No text may stand out of it, and no panel may fall below its least size. */
function leastSide(figure: Figure, members: readonly string[], whole: Rect, side: 'width' | 'height'): number {
  const leasts = members.map((name) => {
    const { object, bounds } = laidNamed(figure, name);
    if (object.kind === 'TEXT') return bounds[side];
    return object.settings.size ? (whole[side] * MIN_SIZE_MM) / bounds[side] : 0;
  });
  return Math.min(whole[side], Math.max(MIN_SIDE_MM, ...leasts));
}

/** Moves one corner of the unit's bounds, and leaves the opposite one. */
export function stretch(figure: Figure, { name, members }: Unit, by: Point, handle: Handle = 'NE'): Figure {
  if (handle === 'AT' || handle === 'TO') throw new UserError(`The handles of ${name} are SW, SE, NW, NE`);
  const [west, south] = [handle.endsWith('W'), handle.startsWith('S')];
  const first = boundsOver(figure, members);
  const sideAfter = (side: 'width' | 'height', more: number): number => {
    if (first[side] >= CLOSE_ENOUGH_MM) return Math.max(leastSide(figure, members, first, side), first[side] + more);
    if (more > 0) throw new UserError(`${name} has no ${side} to stretch, as all its points are in a line`);
    return first[side];
  };
  const [width, height] = [sideAfter('width', west ? -by.x : by.x), sideAfter('height', south ? -by.y : by.y)];
  const left = first.left + (west ? first.width - width : 0);
  const wanted = { left, bottom: first.bottom + (south ? first.height - height : 0), width, height };
  return mapped(figure, members, first, wanted);
}
