// From places as they are written to points on the page, and back.
import { at, clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import type { Rect } from '../drawing.js';
import type { Axis } from '../panel/panel.js';
import { fractionOn } from '../panel/ticks.js';
import { type Place, type Plotted, type Quantity, rounded } from './figure.js';

export type Span = Pick<Axis, 'shown' | 'scale'>;

/** A panel as it lies on the page, for what is tied to it. */
export interface Host {
  name: string;
  plotted: Plotted;
  /** Of its corner, for places that have no data coordinates. */
  frame: Rect;
  /** The part of the frame that the data fills. */
  area: Rect;
  x: Span;
  y: Span;
}

const ORIGIN: Point = { x: 0, y: 0 };
/** A place on the curve takes the highest point this near, so that a peak need not be named to the channel. */
const REACH_MM = 0.4;
const CLOSE_ENOUGH_MM = 0.02;

/** What lies far outside the axis, or has no logarithm, is kept within sight of it. */
const fractionOf = (span: Span, value: number): number => clamp(fractionOn(span)(value), -1, 2);

function valueAt({ shown: { low, high }, scale }: Span, fraction: number): number {
  return scale === 'log' && low > 0 ? low * (high / low) ** fraction : low + fraction * (high - low);
}

export const holds = ({ left, bottom, width, height }: Rect, { x, y }: Point, slack = 0): boolean =>
  x >= left - slack && x <= left + width + slack && y >= bottom - slack && y <= bottom + height + slack;

function curveAt({ name, plotted: { panel }, x: span, area }: Host, fraction: number): number {
  if (panel.kind === 'plane') throw new UserError(`${name} has two dimensions: give a place in it as x,y`);
  const [reach, along, nearest] = [REACH_MM / area.width, fractionOn(span), { distance: Infinity, y: 0 }];
  let highest = -Infinity;
  for (const { xs, ys } of panel.traces) {
    for (let index = 0; index < xs.length; index++) {
      const distance = Math.abs(along(at(xs, index)) - fraction);
      if (distance <= reach && at(ys, index) > highest) highest = at(ys, index);
      if (distance < nearest.distance) Object.assign(nearest, { distance, y: at(ys, index) });
    }
  }
  return highest > -Infinity ? highest : nearest.y;
}

/** The point that a place names, before its offset. */
export function anchorOf({ x, y }: Place, host: Host | undefined): Point {
  if (!host) {
    if (x && y && !x.unit && !y.unit) return { x: x.value, y: y.value };
    throw new UserError('A place on the page is x,y in mm: for one in the data, name its panel with in=');
  }
  const { frame, area, plotted } = host;
  if (!x) return { x: frame.left, y: frame.bottom };
  const across = fractionOf(host.x, plotted.x.coordinateOf(x));
  const up = y ? fractionOf(host.y, plotted.y.coordinateOf(y)) : clamp(fractionOf(host.y, curveAt(host, across)), 0, 1);
  return { x: area.left + across * area.width, y: area.bottom + up * area.height };
}

export function pointOf(place: Place, host: Host | undefined): Point {
  const [{ x, y }, { offset = ORIGIN }] = [anchorOf(place, host), place];
  return { x: x + offset.x, y: y + offset.y };
}

const offsetBy = (from: Point, by: Point): Point => ({ x: rounded(from.x + by.x), y: rounded(from.y + by.y) });

/** With as few figures as put it in the same spot. */
function quantityAt(host: Host, axis: 'x' | 'y', mm: number): Quantity {
  const { area, plotted } = host;
  const [start, length] = axis === 'x' ? [area.left, area.width] : [area.bottom, area.height];
  const exact = plotted[axis].quantityAt(valueAt(host[axis], (mm - start) / length));
  for (let figures = 3; figures < 15; figures++) {
    const short = { ...exact, value: Number(exact.value.toPrecision(figures)) };
    const landing = start + length * fractionOf(host[axis], plotted[axis].coordinateOf(short));
    if (Math.abs(landing - mm) < CLOSE_ENOUGH_MM) return short;
  }
  return exact;
}

export function fromCorner(point: Point, { frame }: Host): Place {
  return { offset: offsetBy(point, { x: -frame.left, y: -frame.bottom }) };
}

/** In the host's data if it lies among them. */
export function placeAt(point: Point, host?: Host): Place {
  if (!host) return { x: { value: rounded(point.x) }, y: { value: rounded(point.y) } };
  if (!holds(host.area, point)) return fromCorner(point, host);
  return { x: quantityAt(host, 'x', point.x), y: quantityAt(host, 'y', point.y) };
}

/** A place on the curve, or one that has an offset already, keeps its anchor: a label is moved about its peak. */
export function shifted(place: Place, by: Point, host: Host | undefined): Place {
  if (by.x === 0 && by.y === 0) return place;
  const from = pointOf(place, host);
  const to = { x: from.x + by.x, y: from.y + by.y };
  if (!host) return placeAt(to);
  if (!place.y || place.offset || !holds(host.area, to))
    return { ...place, offset: offsetBy(place.offset ?? ORIGIN, by) };
  const { x, y } = placeAt(to, host);
  return { x: by.x === 0 ? place.x : x, y: by.y === 0 ? place.y : y };
}

export function rectAround(points: readonly Point[]): Rect {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [left, bottom] = [Math.min(...xs), Math.min(...ys)];
  return { left, bottom, width: Math.max(...xs) - left, height: Math.max(...ys) - bottom };
}

export function cornersOf({ left, bottom, width, height }: Rect): Record<'SW' | 'SE' | 'NW' | 'NE', Point> {
  const [right, top] = [left + width, bottom + height];
  return { SW: { x: left, y: bottom }, SE: { x: right, y: bottom }, NW: { x: left, y: top }, NE: { x: right, y: top } };
}

export function rectOver(rects: readonly Rect[]): Rect {
  return rectAround(rects.flatMap((rect) => Object.values(cornersOf(rect))));
}

export function scaled({ left, bottom, width, height }: Rect, factor: number): Rect {
  return { left: left * factor, bottom: bottom * factor, width: width * factor, height: height * factor };
}
