// What the editor does to a figure. Each gives a new one, and leaves the old as it was.
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import type { Rect } from '../drawing.js';
import {
  changed,
  type Edge,
  type Figure,
  type FigureObject,
  FONTS,
  type Handle,
  hasCorners,
  hasPoints,
  MIN_SIZE_MM,
  NO_COMMENTS,
  objectNamed,
  type Order,
  rounded,
  withPlaces,
  withTied,
} from './figure.js';
import { freshName, groupsOf, type Unit, unitsOf, wholeGroups, withGroups } from './groups.js';
import { boundsOver, type Laid, laidNamed, layOut } from './layout.js';
import { pointOf, rectOver, shifted } from './places.js';
import { stretch } from './stretch.js';

const COPY_OFFSET: Point = { x: 3, y: -3 };

function eachOf(figure: Figure, names: readonly string[], change: (laid: Laid) => FigureObject): Figure {
  return {
    ...figure,
    objects: layOut(figure).map((laid) => (names.includes(laid.object.name) ? change(laid) : laid.object)),
  };
}

function moved({ object, host }: Laid, by: Point): FigureObject {
  return withPlaces(object, (place) => shifted(place, by, host));
}

/** What is tied to something that moves goes with it, and must not move a second time. */
export function move(figure: Figure, names: readonly string[], by: Point): Figure {
  const carried = withTied(figure, names);
  return eachOf(figure, names, (laid) => (laid.host && carried.has(laid.host.name) ? laid.object : moved(laid, by)));
}

function resized(laid: Laid, by: Point, handle: Handle | undefined, pageFont: number): FigureObject {
  const { object, host, handles } = laid;
  const { kind, name, settings } = object;
  const { at = {}, to, size, font = pageFont } = settings;
  if (kind === 'TEXT')
    return changed(object, { font: Math.min(FONTS[1], Math.max(FONTS[0], font + Math.sign(by.x + by.y))) });
  if (handle && !handles[handle]) throw new UserError(`The handles of ${name} are ${Object.keys(handles).join(', ')}`);
  if (to && !hasCorners(object))
    return changed(object, handle === 'AT' ? { at: shifted(at, by, host) } : { to: shifted(to, by, host) });
  const [west, south] = [handle?.endsWith('W') ?? false, handle?.startsWith('S') ?? false];
  if (to) {
    const [first, second] = [pointOf(at, host), pointOf(to, host)];
    const own = { x: first.x <= second.x === west ? by.x : 0, y: first.y <= second.y === south ? by.y : 0 };
    return changed(object, { at: shifted(at, own, host), to: shifted(to, { x: by.x - own.x, y: by.y - own.y }, host) });
  }
  const { x: width = 0, y: height = 0 } = size ?? {};
  const x = rounded(Math.max(MIN_SIZE_MM, width + (west ? -by.x : by.x)));
  const y = rounded(Math.max(MIN_SIZE_MM, height + (south ? -by.y : by.y)));
  return changed(object, {
    at: shifted(at, { x: west ? width - x : 0, y: south ? height - y : 0 }, host),
    size: { x, y },
  });
}

/** Moves a handle: by default the top right corner, or the end of a line. Text goes up or down by a point. */
export function resize(figure: Figure, names: readonly string[], by: Point, handle?: Handle): Figure {
  return unitsOf(figure, names).reduce((now, unit) => {
    if (unit.isGroup || hasPoints(objectNamed(now, unit.name))) return stretch(now, unit, by, handle);
    return eachOf(now, unit.members, (laid) => resized(laid, by, handle, figure.page.font));
  }, figure);
}

const FRACTIONS = { LEFT: 0, CENTRE: 0.5, RIGHT: 1, BOTTOM: 0, MIDDLE: 0.5, TOP: 1 };

function gap(from: Rect, to: Rect, edge: Edge): Point {
  if (edge === 'WIDTH') return { x: to.width - from.width, y: 0 };
  if (edge === 'HEIGHT') return { x: 0, y: to.height - from.height };
  const part = FRACTIONS[edge];
  return edge === 'LEFT' || edge === 'CENTRE' || edge === 'RIGHT'
    ? { x: to.left - from.left + part * (to.width - from.width), y: 0 }
    : { x: 0, y: to.bottom - from.bottom + part * (to.height - from.height) };
}

/** To the frame of the panel that all of it is tied to, or else to the page with all its lettering. */
function alignAlone(figure: Figure, { members }: Unit, edge: Edge): Figure {
  const [host, ...others] = new Set(members.map((name) => laidNamed(figure, name).host));
  const page = { left: 0, bottom: 0, width: figure.page.width, height: figure.page.height };
  const by =
    host && others.length === 0
      ? gap(boundsOver(figure, members), host.frame, edge)
      : gap(boundsOver(figure, members, 'extent'), page, edge);
  return move(figure, members, by);
}

/** The others go to the first, and a group goes as one. */
export function align(figure: Figure, names: readonly string[], edge: Edge): Figure {
  const isSize = edge === 'WIDTH' || edge === 'HEIGHT';
  const [first, ...others] = unitsOf(figure, names);
  if (!first) return figure;
  if (others.length === 0) {
    if (isSize) throw new UserError(`Select the object to take the ${edge.toLowerCase()} from, and then the others`);
    return alignAlone(figure, first, edge);
  }
  // Panels go first, as they take what is tied to them along.
  const depthOf = ({ members }: Unit): number => figure.objects.findIndex(({ name }) => members.includes(name));
  return others
    .sort((a, b) => depthOf(a) - depthOf(b))
    .reduce((now, { name, isGroup, members }) => {
      const by = gap(boundsOver(now, members), boundsOver(now, first.members), edge);
      if (!isSize) return move(now, members, by);
      if (isGroup) return resize(now, members, by);
      const {
        object,
        handles: { AT, TO },
      } = laidNamed(now, name);
      if (object.kind === 'TEXT') throw new UserError(`${name} is text, so set its size with font=`);
      return resize(now, members, by, AT && TO && (edge === 'WIDTH' ? AT.x > TO.x : AT.y > TO.y) ? 'AT' : undefined);
    }, figure);
}

/** Puts each object that is tied to a later one straight after it, so that the file reads from the top. */
export function hostsFirst(objects: readonly FigureObject[]): FigureObject[] {
  const ordered: FigureObject[] = [];
  const waiting: FigureObject[] = [];
  const put = (object: FigureObject): void => {
    ordered.push(object);
    waiting.filter(({ settings }) => settings.in === object.name).forEach(put);
  };
  for (const object of objects) {
    const host = object.settings.in;
    if (host === undefined || ordered.some(({ name }) => name === host)) put(object);
    else waiting.push(object);
  }
  return ordered;
}

export function reorder(figure: Figure, names: readonly string[], order: Order): Figure {
  const going = withTied(figure, names);
  const goes = ({ name }: FigureObject): boolean => going.has(name);
  const { objects } = figure;
  const staying = objects.filter((object) => !goes(object));
  const index = {
    FRONT: staying.length,
    BACK: 0,
    UP: objects.findLastIndex(goes) + 2 - going.size,
    DOWN: Math.max(0, objects.findIndex(goes) - 1),
  }[order];
  return { ...figure, objects: hostsFirst(staying.toSpliced(index, 0, ...objects.filter(goes))) };
}

/** A panel is copied with what is tied to it. The copy of a whole group is a new group, and that of a part is in none. */
export function duplicate(figure: Figure, names: readonly string[]): { figure: Figure; copies: string[] } {
  const copied = withTied(figure, names);
  const renamed = new Map<string | undefined, string>();
  for (const each of wholeGroups(figure, [...copied])) renamed.set(each, freshName(figure, 'group', renamed.values()));
  let longer = figure;
  for (const object of figure.objects.filter(({ name }) => copied.has(name))) {
    const name = freshName(longer, object.kind);
    renamed.set(object.name, name);
    const groups = groupsOf(object).flatMap((each) => renamed.get(each) ?? []);
    const copy = changed(withGroups(object, groups), { in: renamed.get(object.settings.in) ?? object.settings.in });
    longer = { ...longer, objects: [...longer.objects, { ...copy, name, comments: NO_COMMENTS }] };
  }
  const copies = names.flatMap((name) => renamed.get(name) ?? []);
  return { figure: move(longer, copies, COPY_OFFSET), copies };
}

/** A panel goes with what is tied to it. Lines of comment stay where they were. */
export function remove(figure: Figure, names: readonly string[]): Figure {
  const going = withTied(figure, names);
  const left: string[] = [];
  const objects = figure.objects.flatMap((object) => {
    left.push(...object.comments.above);
    if (going.has(object.name)) return [];
    return [{ ...object, comments: { ...object.comments, above: left.splice(0) } }];
  });
  return { ...figure, objects, tail: [...left, ...figure.tail] };
}

/** Shrinks or widens the page to what is on it. */
export function crop(figure: Figure): Figure {
  if (figure.objects.length === 0) throw new UserError('The figure is empty, so there is nothing to crop to');
  const { left, bottom, width, height } = rectOver(layOut(figure).map(({ extent }) => extent));
  const names = figure.objects.map(({ name }) => name);
  const page = {
    ...figure.page,
    width: Math.max(10, Math.ceil(width + 1)),
    height: Math.max(10, Math.ceil(height + 1)),
  };
  return { ...move(figure, names, { x: rounded(0.5 - left), y: rounded(0.5 - bottom) }), page };
}
