// What typed places and ranges mean in a box.
import { UserError } from '../../common/errors.js';
import type { Interval, Point } from '../../common/geometry.js';
import { KEV } from '../../spectra/axis-units.js';
import { howToWrite, scaleIn } from '../../spectra/energy-axis.js';
import type { Stretch, TypedPlace } from '../../syntax/places.js';
import type { Box } from './box.js';
import { middleOf } from './navigation.js';
import { type AxisName, channelsWithin } from './region.js';

/** In the box's coordinates. Typed channels are those of its current dataset. */
function coordinatesOf(box: Box, axis: AxisName, { from, to, unit }: Stretch): Interval {
  const { whole, measures, calibration } = box.ruler(axis);
  if (unit && !calibration && box.datasets.length > 1)
    throw new UserError(`This box is not drawn by ${unit === KEV ? 'energy' : unit}: give ${measures}`);
  const scale = unit ? scaleIn(unit, calibration, box.name, measures) : undefined;
  if (
    !scale &&
    measures === 'channels' &&
    box.current.item.type === 'spectrum' &&
    ![from, to].every(Number.isInteger)
  ) {
    const numbers = from === to ? `${from}` : `${from}-${to}`;
    throw new UserError(`Channels are whole numbers: ${howToWrite(numbers, calibration?.unit)}`);
  }
  const convert = (value: number): number =>
    scale ? scale.coordinateAt(value) : axis === 'x' ? box.fromOwn(value) : value;
  const [low, high] = [convert(from), convert(to)];
  if (measures === 'counts' || (high >= whole.low && low <= whole.high)) return { low, high };
  if (scale) {
    const ends = [Math.max(unit === KEV ? 0 : -Infinity, scale.valueAt(whole.low)), scale.valueAt(whole.high)];
    const [least = '', most = ''] = ends.map((end) => end.toFixed(scale.decimals));
    throw new UserError(`${box.name} covers only ${least}${least.startsWith('-') ? ' to ' : '-'}${most} ${scale.unit}`);
  }
  const { first, last } = channelsWithin(whole);
  if (measures === 'channels') throw new UserError(`${box.name} has only channels ${first}-${last}`);
  throw new UserError(`${box.name} covers only ${whole.low.toPrecision(4)} to ${whole.high.toPrecision(4)}`);
}

/** What a stretch touches, as far as the data goes. */
export function intervalIn(box: Box, axis: AxisName, stretch: Stretch): Interval {
  const centres = coordinatesOf(box, axis, stretch);
  if (axis === 'y' || stretch.unit || box.current.item.type !== 'spectrum') return covering(box, axis, centres);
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
