// Areas in fixed ratios. An area follows from height, width and tails together, so each tie is one more point to fit,
// with an error far below that of any area.
import { at } from '../../common/collections.js';
import type { Model } from './minimise.js';
import { type PeakSlots, valuesFrom } from './peak-layout.js';
import type { FitOptions } from './peak-options.js';
import { momentsOf } from './peak-parameters.js';
import { type Points, varianceAt } from './points.js';

/** As a part of the error of a typical channel. */
const TIE_ERROR = 0.01;

/** The points follow those of the data. */
export function areaTies(
  { ratios = [] }: FitOptions,
  peaks: readonly PeakSlots[],
  points: Points,
): { count: number; add: Model } {
  const [first, ...others] = ratios.flatMap((ratio, peak) => (ratio === null ? [] : { ratio, slots: at(peaks, peak) }));
  if (!first) return { count: 0, add: () => undefined };
  const variance = points.xs.reduce((sum, _, point) => sum + varianceAt(points, point), 0) / points.xs.length;
  const error = TIE_ERROR * Math.sqrt(variance || 1);
  const add: Model = (parameters, values, slopes) =>
    others.forEach((other, index) => {
      const [row, scale] = [points.xs.length + index, error * Math.hypot(first.ratio, other.ratio)];
      for (const [slots, weight] of [
        [other.slots, first.ratio / scale],
        [first.slots, -other.ratio / scale],
      ] as const) {
        const { area } = momentsOf(valuesFrom(slots, parameters), 'all', slots.columns);
        values[row] = at(values, row) + weight * area.value;
        slots.columns.forEach((column, each) => {
          const place = column * values.length + row;
          if (slopes && column >= 0) slopes[place] = at(slopes, place) + weight * at(area.slopes, each);
        });
      }
    });
  return { count: others.length, add };
}
