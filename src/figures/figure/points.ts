// Changes to single points of a polygon or a curve. Their indexes count from 0 here, and from 1 for the user.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import { changed, type Figure, isClosed, objectNamed, type Place } from './figure.js';
import { laidNamed } from './layout.js';
import { shifted } from './places.js';

/** How far a new point is beyond the end of an open line. */
const EXTENSION_MM = 5;

export function pointsOf(figure: Figure, name: string): readonly Place[] {
  const { points } = objectNamed(figure, name).settings;
  if (points) return points;
  throw new UserError(`${name} is not a polygon or a curve, and so has no points`);
}

function withPoints(figure: Figure, name: string, points: readonly Place[]): Figure {
  const objects = figure.objects.map((object) => (object.name === name ? changed(object, { points }) : object));
  return { ...figure, objects };
}

export function placePoint(figure: Figure, name: string, index: number, place: Place): Figure {
  return withPoints(figure, name, pointsOf(figure, name).with(index, place));
}

export function movePoint(figure: Figure, name: string, index: number, by: Point): Figure {
  return placePoint(figure, name, index, shifted(at(pointsOf(figure, name), index), by, laidNamed(figure, name).host));
}

/** With no place given, it is half way to the next point, or straight on from the end of an open line. */
export function addPointAfter(figure: Figure, name: string, index: number, place?: Place): Figure {
  const places = pointsOf(figure, name);
  const { object, host, points = [] } = laidNamed(figure, name);
  const isEnd = index === points.length - 1 && !isClosed(object);
  const [here, other] = [at(points, index), at(points, isEnd ? index - 1 : (index + 1) % points.length)];
  const share = isEnd ? -EXTENSION_MM / (Math.hypot(other.x - here.x, other.y - here.y) || 1) : 0.5;
  const by = { x: share * (other.x - here.x), y: share * (other.y - here.y) };
  return withPoints(figure, name, places.toSpliced(index + 1, 0, place ?? shifted(at(places, index), by, host)));
}

export function removePoint(figure: Figure, name: string, index: number): Figure {
  return withPoints(figure, name, pointsOf(figure, name).toSpliced(index, 1));
}
