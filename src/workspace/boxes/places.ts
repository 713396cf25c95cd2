// What typed places and ranges mean in a box.
import { UserError } from '../../common/errors.js';
import type { Interval, Point } from '../../common/geometry.js';
import type { Stretch, TypedPlace } from '../../syntax/places.js';
import type { Box } from './box.js';
import { middleOf } from './navigation.js';
import { type AxisName, channelsWithin } from './region.js';

/** In the box's coordinates. Typed channels are those of its current dataset. */
function coordinatesOf(box: Box, axis: AxisName, { from, to, inKev }: Stretch): Interval {
  const { whole, measures, energy } = box.ruler(axis);
  if (inKev && !energy) {
    const why =
      box.datasets.length > 1 ? 'This box is not drawn by energy' : `${box.name} has no usable energy calibration`;
    throw new UserError(`${why}: give ${measures}`);
  }
  if (
    !inKev &&
    measures === 'channels' &&
    box.current.item.type === 'spectrum' &&
    ![from, to].every(Number.isInteger)
  ) {
    throw new UserError(`Channels are whole numbers: for energy write ${from === to ? from : `${from}-${to}`}keV`);
  }
  const convert = (value: number): number =>
    inKev && energy ? energy.coordinateAt(value) : axis === 'x' ? box.fromOwn(value) : value;
  const [low, high] = [convert(from), convert(to)];
  if (measures === 'counts' || (high >= whole.low && low <= whole.high)) return { low, high };
  if (inKev && energy) {
    const [least, most] = [Math.max(0, energy.kevAt(whole.low)), energy.kevAt(whole.high)];
    throw new UserError(`${box.name} covers only ${least.toFixed(1)}-${most.toFixed(1)} keV`);
  }
  const { first, last } = channelsWithin(whole);
  if (measures === 'channels') throw new UserError(`${box.name} has only channels ${first}-${last}`);
  throw new UserError(`${box.name} covers only ${whole.low.toPrecision(4)} to ${whole.high.toPrecision(4)}`);
}

/** What a stretch touches, as far as the data goes. */
export function intervalIn(box: Box, axis: AxisName, stretch: Stretch): Interval {
  const centres = coordinatesOf(box, axis, stretch);
  if (axis === 'y' || stretch.inKev || box.current.item.type !== 'spectrum') return covering(box, axis, centres);
  // The channels of an overlapped spectrum may be wider than the box's own.
  return covering(box, axis, { low: box.fromOwn(stretch.from - 0.499), high: box.fromOwn(stretch.to + 0.499) });
}

/** The same, from coordinates. */
export function covering(box: Box, axis: AxisName, { low, high }: Interval): Interval {
  const { whole, measures } = box.ruler(axis);
  if (measures === 'counts') return { low, high };
  const [from, to] = measures === 'channels' ? [Math.round(low) - 0.5, Math.round(high) + 0.5] : [low, high];
  return { low: Math.max(from, whole.low), high: Math.min(to, whole.high) };
}

/** In two dimensions, x alone leaves y where the marker is. */
export function pointIn(box: Box, { x, y }: TypedPlace): Point {
  if (y && box.dimensions === 1) throw new UserError(`${box.name} has one dimension: give x alone`);
  return {
    x: coordinatesOf(box, 'x', x).low,
    y: y ? coordinatesOf(box, 'y', y).low : (box.view.marker ?? middleOf(box)).y,
  };
}

/** A coordinate as it would be typed. */
export function typedFor(box: Box, axis: AxisName, coordinate: number): string {
  const own = axis === 'x' ? box.toOwn(coordinate) : coordinate;
  const whole = box.ruler(axis).measures === 'channels' && box.current.item.type === 'spectrum';
  return String(whole ? Math.round(own) : Number(own.toPrecision(10)));
}
