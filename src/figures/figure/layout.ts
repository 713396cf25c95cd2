// Turns each object of a figure into marks, and says where it lies.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import type { TaskControl } from '../../common/task.js';
import { box, type Drawing, grown, type Mark, POINTS_PER_MM, type Rect, WHITE } from '../drawing.js';
import { drawPanel, placingOf } from '../panel/index.js';
import type { Looks } from '../panel/panel.js';
import { moved } from '../scheme/geometry.js';
import { boundsOf } from '../text.js';
import { curveThrough } from './curve.js';
import {
  DEFAULTS_OF,
  type Figure,
  type FigureObject,
  type Handle,
  hasCorners,
  isClosed,
  MAX_LENGTH_MM,
  objectNamed,
  type Page,
  placesOf,
  type Plotted,
} from './figure.js';
import { axisMarks } from './free-axis.js';
import { anchorOf, cornersOf, holds, type Host, pointOf, rectAround, rectOver, scaled } from './places.js';
import { boxMarks, closedMarks, ellipseIn, openMarks, textMark } from './shapes.js';

/** Marks are in points, and all else is in millimetres. */
export interface Laid {
  object: FigureObject;
  host: Host | undefined;
  marks: readonly Mark[];
  /** What is aligned and resized: of a panel, its frame. */
  bounds: Rect;
  /** With all its lettering. */
  extent: Rect;
  handles: Partial<Record<Handle, Point>>;
  /** Of a polygon or a curve. */
  points?: readonly Point[];
  /** Of a panel, for what is tied to it. */
  hosting?: Host;
}

const INSET_TYPE = 0.8;
const PAGE_SLACK_MM = 0.2;

const inPoints = ({ x, y }: Point): Point => ({ x: x * POINTS_PER_MM, y: y * POINTS_PER_MM });
const inMm = (rect: Rect): Rect => scaled(rect, 1 / POINTS_PER_MM);

export function looksOf({ kind, settings }: FigureObject, { font, colour }: Page): Looks {
  const inset = kind === 'INSET';
  return { size: settings.font ?? (inset ? INSET_TYPE * font : font), colour: colour === 'on', inset };
}

/** Paths lie within their object's bounds, or nearly. */
function lettering(marks: readonly Mark[]): Rect[] {
  return marks.flatMap((mark) => (mark.kind === 'text' && mark.runs.length > 0 ? [inMm(boundsOf(mark))] : []));
}

function panelParts(
  object: FigureObject,
  plotted: Plotted,
  bounds: Rect,
  looks: Looks,
): Pick<Laid, 'marks' | 'hosting'> {
  const { panel } = plotted;
  const frame = scaled(bounds, POINTS_PER_MM);
  const { yAxis, frame: area } = placingOf(panel, frame, looks);
  const hosting = { name: object.name, plotted, frame: bounds, area: inMm(area), x: panel.x, y: yAxis };
  // Where panels are stacked, the next one has the space under the frame.
  const isBelow = (mark: Mark): boolean =>
    mark.kind === 'text' && mark.y < frame.bottom - looks.size / 2 && !mark.degrees;
  const all = drawPanel(panel, frame, looks, frame);
  const marks = object.settings.xnumbers === 'off' ? all.filter((mark) => !isBelow(mark)) : all;
  if (!looks.inset) return { marks, hosting };
  const ground = scaled(rectOver([bounds, ...lettering(marks)]), POINTS_PER_MM);
  return { marks: [box(ground, { fill: WHITE }), ...marks], hosting };
}

type Parts = Omit<Laid, 'object' | 'host' | 'extent'>;

function outlineParts(object: FigureObject, points: readonly Point[]): Parts {
  const { kind, name, settings } = object;
  const closed = isClosed(object);
  if (points.length < (closed ? 3 : 2))
    throw new UserError(`${name} needs at least ${closed ? '3 points, as it is closed' : '2 points'}`);
  if (closed && (settings.heads ?? 'none') !== 'none')
    throw new UserError(`${name} is closed, and so has no end for an arrowhead: give closed=off or heads=none`);
  const outline = kind === 'CURVE' ? curveThrough(points.map(inPoints), closed) : points.map(inPoints);
  const bounds = inMm(rectAround(outline));
  return { marks: (closed ? closedMarks : openMarks)(outline, settings), bounds, handles: cornersOf(bounds), points };
}

function partsOf(object: FigureObject, host: Host | undefined, page: Page): Parts {
  const { kind, settings, plotted } = object;
  if (settings.points)
    return outlineParts(
      object,
      settings.points.map((place) => pointOf(place, host)),
    );
  const looks = looksOf(object, page);
  const from = pointOf(settings.at ?? {}, host);
  if (kind === 'TEXT') {
    const mark = textMark(inPoints(from), looks.size, settings);
    return { marks: [mark], bounds: inMm(boundsOf(mark)), handles: {} };
  }
  if (settings.size) {
    const bounds = { left: from.x, bottom: from.y, width: settings.size.x, height: settings.size.y };
    const parts = plotted
      ? panelParts(object, plotted, bounds, looks)
      : { marks: object.drawn?.marks.map((mark) => moved(mark, inPoints(from).x, inPoints(from).y)) ?? [] };
    return { ...parts, bounds, handles: cornersOf(bounds) };
  }
  const to = pointOf(settings.to ?? {}, host);
  const bounds = rectAround([from, to]);
  if (hasCorners(object)) {
    const rect = scaled(bounds, POINTS_PER_MM);
    const marks = kind === 'BOX' ? boxMarks(rect, settings) : closedMarks(ellipseIn(rect), settings);
    return { marks, bounds, handles: cornersOf(bounds) };
  }
  const ends = [inPoints(from), inPoints(to)] as const;
  const marks =
    kind === 'AXIS'
      ? axisMarks(...ends, looks.size, settings)
      : openMarks(ends, { ...settings, heads: settings.heads ?? DEFAULTS_OF[kind]?.heads });
  return { marks, bounds, handles: { AT: from, TO: to } };
}

/** An edit replaces few objects, and the rest are not drawn again. */
const drawn = new WeakMap<FigureObject, { page: Page; laid: Laid }>();

function layOne(object: FigureObject, host: Host | undefined, page: Page): Laid {
  const known = drawn.get(object);
  if (known?.page === page && known.laid.host === host) return known.laid;
  const parts = partsOf(object, host, page);
  const reach = { left: -MAX_LENGTH_MM, bottom: -MAX_LENGTH_MM, width: 2 * MAX_LENGTH_MM, height: 2 * MAX_LENGTH_MM };
  if (!Object.values(cornersOf(parts.bounds)).every((corner) => holds(reach, corner)))
    throw new UserError(`${object.name} would reach more than ${MAX_LENGTH_MM} mm from the corner of the page`);
  const laid = { ...parts, object, host, extent: rectOver([parts.bounds, ...lettering(parts.marks)]) };
  drawn.set(object, { page, laid });
  return laid;
}

/** Throws a UserError for an object that cannot be placed. */
export function layOut({ objects, page }: Figure): Laid[] {
  const hosts = new Map<string | undefined, Host | undefined>();
  return objects.map((object) => {
    const laid = layOne(object, hosts.get(object.settings.in), page);
    hosts.set(object.name, laid.hosting);
    return laid;
  });
}

/** The figure with each scheme drawn at its present size. One that has only moved is not drawn again. */
export async function withSchemesDrawn(figure: Figure, control: TaskControl): Promise<Figure> {
  let { objects } = figure;
  for (const [index, object] of figure.objects.entries()) {
    const [{ source, settings }, looks] = [object, looksOf(object, figure.page)];
    const key = JSON.stringify([settings.size, looks]);
    if (!source?.draw || !settings.size || object.drawn?.key === key) continue;
    const { x: width, y: height } = inPoints(settings.size);
    objects = objects.with(index, {
      ...object,
      drawn: { key, marks: await source.draw({ width, height }, looks, control) },
    });
  }
  return objects === figure.objects ? figure : { ...figure, objects };
}

export function laidNamed(figure: Figure, name: string): Laid {
  return at(layOut(figure), figure.objects.indexOf(objectNamed(figure, name)));
}

export function boundsOver(figure: Figure, names: readonly string[], part: 'bounds' | 'extent' = 'bounds'): Rect {
  return rectOver(layOut(figure).flatMap((laid) => (names.includes(laid.object.name) ? laid[part] : [])));
}

/** What would spoil the print, though it can be drawn. */
export function warningsOf(figure: Figure): string[] {
  const page = grown({ left: 0, bottom: 0, width: figure.page.width, height: figure.page.height }, PAGE_SLACK_MM);
  return layOut(figure).flatMap(({ object: { name, settings, source }, extent, host }) => {
    const isOnPage = Object.values(cornersOf(extent)).every((corner) => holds(page, corner));
    const strays =
      host && placesOf(settings).some((place) => place.x && !holds(host.area, anchorOf(place, host), 0.01));
    return [
      ...(strays ? [`${name} is tied to a place that ${host.name} does not show`] : []),
      ...(isOnPage || strays ? [] : [`${name} runs off the page`]),
      ...(source?.warnings ?? []),
    ];
  });
}

export function drawingOf(figure: Figure, title: string): Drawing {
  const { x: width, y: height } = inPoints({ x: figure.page.width, y: figure.page.height });
  return { title, width, height, pages: [layOut(figure).flatMap(({ marks }) => marks)] };
}
