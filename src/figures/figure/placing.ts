// Adds objects and changes their settings. What was given no place gets one where it can be seen.
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import { grown, POINTS_PER_MM, type Rect } from '../drawing.js';
import { frameOf } from '../panel/index.js';
import { hostsFirst, move } from './edits.js';
import {
  changed,
  type Figure,
  type FigureObject,
  hasPoints,
  isPanel,
  MIN_SIZE_MM,
  objectNamed,
  type Place,
  type Settings,
  withPlaces,
} from './figure.js';
import { laidNamed, layOut, looksOf } from './layout.js';
import { fromCorner, type Host, placeAt, pointOf, scaled, shifted } from './places.js';

const MARGIN_MM = 1;
const FIRST_REACH_MM: Readonly<Record<string, Point>> = {
  AXIS: { x: 30, y: 0 },
  BOX: { x: 15, y: 10 },
  ELLIPSE: { x: 15, y: 10 },
};
/** From the place where a new object is put. */
const FIRST_POINTS_MM: Readonly<Record<string, readonly Point[]>> = {
  POLYGON: [
    { x: 0, y: 0 },
    { x: 16, y: 0 },
    { x: 8, y: 12 },
  ],
  CURVE: [
    { x: 0, y: 0 },
    { x: 7, y: 8 },
    { x: 14, y: 2 },
    { x: 21, y: 10 },
  ],
};

function hostFor(figure: Figure, { kind, name, settings }: FigureObject): Host | undefined {
  if (settings.in === undefined) return undefined;
  const { object, hosting } = laidNamed(figure, settings.in);
  if (!hosting) throw new UserError(`${object.name} is not a panel, so nothing can be tied to it`);
  if (isPanel({ kind }) && object.kind !== 'PANEL')
    throw new UserError(`${name} can lie in a panel, but not in an inset`);
  return hosting;
}

const sizeOf = ({ width, height }: Rect): Point => ({
  x: Math.max(MIN_SIZE_MM, Math.floor(width)),
  y: Math.max(MIN_SIZE_MM, Math.floor(height)),
});

/** The first fills the page. For each further one the page grows at the foot, and the frames line up. */
function withRoomFor(figure: Figure, object: FigureObject): [Figure, Settings] {
  const { page, objects } = figure;
  const large = layOut(figure).filter(({ object: { kind } }) => kind === 'PANEL' || kind === 'SCHEME');
  const height = Math.round(page.height / Math.max(1, large.length));
  const room = grown({ left: 0, bottom: 0, width: page.width, height }, -MARGIN_MM);
  const { panel } = object.plotted ?? {};
  const own = panel
    ? scaled(frameOf(panel, scaled(room, POINTS_PER_MM), looksOf(object, page)), 1 / POINTS_PER_MM)
    : room;
  const above = panel && large.findLast(({ object: { plotted } }) => plotted?.panel.kind === panel.kind)?.bounds;
  // Numbers may grow by a figure when the scale or the range changes.
  const left = above && above.left >= own.left ? above.left : Math.ceil(own.left + (panel ? 2 : 0));
  const right = above?.left === left ? left + above.width : own.left + own.width;
  const place = { at: placeAt({ x: left, y: Math.ceil(own.bottom) }), size: sizeOf({ ...own, width: right - left }) };
  if (large.length === 0 || object.settings.at) return [figure, place];
  const raised = move(
    figure,
    objects.map(({ name }) => name),
    { x: 0, y: height },
  );
  return [{ ...raised, page: { ...page, height: page.height + height } }, place];
}

export function add(before: Figure, object: FigureObject): Figure {
  const { kind, settings } = object;
  const host = hostFor(before, object);
  const { left, bottom, width, height } = host?.frame ?? { left: 0, bottom: 0, ...before.page };
  const within = (across: number, up: number): Place => {
    const point = { x: left + Math.round(across * width), y: bottom + Math.round(up * height) };
    return host ? fromCorner(point, host) : placeAt(point);
  };
  if (hasPoints(object)) {
    const points = settings.points ?? FIRST_POINTS_MM[kind]?.map((by) => shifted(within(0.45, 0.6), by, host));
    return { ...before, objects: [...before.objects, changed(object, { points })] };
  }
  let [figure, first]: [Figure, Settings] = [before, { at: within(0.45, 0.6) }];
  if (kind === 'INSET' || (kind === 'SCHEME' && host))
    first = { at: within(0.6, 0.55), size: sizeOf({ left, bottom, width: 0.36 * width, height: 0.38 * height }) };
  else if (kind === 'PANEL' || kind === 'SCHEME') [figure, first] = withRoomFor(before, object);
  const reach = FIRST_REACH_MM[kind] ?? { x: -8, y: -8 };
  const at = settings.at ?? (settings.to ? shifted(settings.to, { x: -reach.x, y: -reach.y }, host) : (first.at ?? {}));
  const to = first.size || kind === 'TEXT' ? undefined : (settings.to ?? shifted(at, reach, host));
  return { ...figure, objects: [...figure.objects, changed(object, { at, to, size: settings.size ?? first.size })] };
}

/** Tying or freeing an object leaves it where it is, unless it is also given a new place. */
export function replace(figure: Figure, name: string, object: FigureObject, given: Settings): Figure {
  const old = objectNamed(figure, name);
  const [was, host] = [hostFor(figure, old), hostFor(figure, object)];
  const carried = (place: Place, setting: keyof Settings): Place => {
    if (setting in given || was?.name === host?.name) return place;
    const point = pointOf(place, was);
    return host && object.settings.size ? fromCorner(point, host) : placeAt(point, host);
  };
  const objects = figure.objects.map((each) => {
    if (each === old) return withPlaces(object, carried);
    return each.settings.in === name && name !== object.name ? changed(each, { in: object.name }) : each;
  });
  return { ...figure, objects: hostsFirst(objects) };
}
