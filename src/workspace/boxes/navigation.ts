// Moving about in any kind of box.
import { clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Interval, Point } from '../../common/geometry.js';
import type { Box } from './box.js';
import { type AxisName, type Direction, holds, lengthOf, mappingOf } from './region.js';

const MIN_ZOOM_CHANNELS = 8;
/** Beyond these, doubles can no longer tell the cells of a plot apart. */
const MIN_RELATIVE_LENGTH = 1e-9;
const MAX_VALUE = 1e100;

/** The axes along which the data lies, as opposed to its counts. */
export function dataAxesOf(box: Box): AxisName[] {
  return box.dimensions === 1 ? ['x'] : ['x', 'y'];
}

/** Shows an interval, slid and cut to lie within the data, and in whole channels where there are any. */
export function show(box: Box, axis: AxisName, wanted: Interval | null): void {
  box.change({ region: { ...box.view.region, [axis]: wanted && fitted(box, axis, wanted) } });
}

function fitted(box: Box, axis: AxisName, wanted: Interval): Interval | null {
  const { whole, measures } = box.ruler(axis);
  const size = Math.max(Math.abs(wanted.low), Math.abs(wanted.high));
  if (!(lengthOf(wanted) > size * MIN_RELATIVE_LENGTH && size < MAX_VALUE && size > 1 / MAX_VALUE)) {
    throw new UserError(`The ${axis} axis cannot show such a range`);
  }
  if (measures === 'counts') return wanted;
  const length = measures === 'channels' ? Math.max(1, Math.round(lengthOf(wanted))) : lengthOf(wanted);
  if (length >= lengthOf(whole)) return null;
  const start = measures === 'channels' ? Math.round(wanted.low + 0.5) - 0.5 : wanted.low;
  const low = clamp(start, whole.low, whole.high - length);
  return { low, high: low + length };
}

/** Shows from one fraction of the present view to another, so that a logarithmic axis moves as it looks. */
function showFractions(box: Box, axis: AxisName, from: number, to: number): void {
  const { valueAt } = mappingOf(box.shown(axis), box.view.scales[axis]);
  show(box, axis, { low: valueAt(from), high: valueAt(to) });
}

function fractionOf(box: Box, axis: AxisName, value: number): number {
  return mappingOf(box.shown(axis), box.view.scales[axis]).fractionOf(value);
}

/** Magnifies about a place, or the marker, or the middle. A factor below 1 shows more. */
export function zoom(box: Box, axis: AxisName, factor: number, about = box.view.marker): void {
  const [shown, { measures, whole }] = [box.shown(axis), box.ruler(axis)];
  const least = measures === 'channels' ? Math.min(1, MIN_ZOOM_CHANNELS / lengthOf(shown)) : 0;
  let length = Math.max(1 / factor, least);
  // A gentle factor must still get out of a view of one or two channels.
  if (factor < 1 && measures === 'channels') length = Math.max(length, 1 + 1 / lengthOf(shown));
  const centred = about && dataAxesOf(box).includes(axis) && holds(shown, about[axis]);
  const centre = centred ? fractionOf(box, axis, about[axis]) : 0.5;
  if (factor < 1 && measures !== 'counts' && lengthOf(shown) >= lengthOf(whole)) return;
  showFractions(box, axis, centre - length / 2, centre + length / 2);
}

/** Slides the view by a fraction of itself, which pushes the marker along once its edge meets it. */
export function pan(box: Box, axis: AxisName, fraction: number): void {
  const least = box.ruler(axis).measures === 'channels' ? 1 / lengthOf(box.shown(axis)) : 0;
  const by = Math.sign(fraction) * Math.max(Math.abs(fraction), least);
  showFractions(box, axis, by, 1 + by);
  const [{ marker }, shown] = [box.view, box.shown(axis)];
  if (!marker || box.midEdit || !dataAxesOf(box).includes(axis) || holds(shown, marker[axis])) return;
  const inset = box.ruler(axis).measures === 'channels' ? 0.5 : 0;
  box.change({
    marker: snapped(box, { ...marker, [axis]: clamp(marker[axis], shown.low + inset, shown.high - inset) }),
  });
}

export function snapped(box: Box, place: Point): Point {
  if (box.snap) return box.snap(place);
  const along = (axis: AxisName): number => {
    const { whole, measures } = box.ruler(axis);
    if (measures !== 'channels') return clamp(place[axis], whole.low, whole.high);
    return clamp(Math.round(place[axis]), whole.low + 0.5, whole.high - 0.5) + 0;
  };
  return { x: along('x'), y: along('y') };
}

export function isInView(box: Box, place: Point): boolean {
  return dataAxesOf(box).every((axis) => holds(box.shown(axis), place[axis]));
}

/** Puts the marker on the data, and brings it into view. */
export function mark(box: Box, place: Point): void {
  const marker = snapped(box, place);
  box.change({ marker });
  for (const axis of dataAxesOf(box).filter((each) => !holds(box.shown(each), marker[each]))) {
    const half = lengthOf(box.shown(axis)) / 2;
    show(box, axis, { low: marker[axis] - half, high: marker[axis] + half });
  }
  box.markerMoved?.();
}

export function middleOf(box: Box): Point {
  const middle = (axis: AxisName): number => mappingOf(box.shown(axis), box.view.scales[axis]).valueAt(0.5);
  return { x: middle('x'), y: box.dimensions === 1 ? 0 : middle('y') };
}

/** A marker that is put away, or out of sight, first appears in view. */
export function stepMarker(box: Box, axis: AxisName, direction: Direction, by: 'column' | 'channel'): void {
  if (box.view.marker && !isInView(box, box.view.marker)) box.change({ marker: null });
  mark(box, box.nextPlace(axis, direction, by));
}

/** A marker that is not in sight is brought out first, so that a key always has a place to act on. */
export function markerIn(box: Box): Point {
  if (!box.view.marker || !isInView(box, box.view.marker)) stepMarker(box, 'x', 1, 'column');
  return box.view.marker ?? { x: 0, y: 0 };
}
