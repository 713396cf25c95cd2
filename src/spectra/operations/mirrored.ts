// A symmetric matrix has each event twice, once on each side of its diagonal, so those two channels vary together.
import { groupBy } from '../../common/collections.js';
import type { Axis, Spectrum } from '../items.js';
import { channelsOf } from '../spectrum.js';
import type { Work } from '../turns.js';
import { type Polygon, rowsInside } from './polygon.js';

/** So many channels that are not empty, and equal their mirror images, show that a matrix was filled both ways. */
export const MIN_MIRRORED = 8;

/** Sums over the channels whose mirror image is in the window too, of the variance times 1, times x and times x y. */
export interface MirroredVariance {
  sum: number;
  byX: number;
  byXy: number;
}

/** Undefined unless the channels within the polygons show that the matrix is symmetric. */
export function* findingMirroredVariance(
  { axes, counts, errors }: Spectrum,
  polygons: readonly Polygon[],
): Work<MirroredVariance | undefined> {
  if (errors === null) return undefined;
  const [across, up] = axes as [Axis, Axis];
  const indexOf = (x: number, y: number): number => (y - up.first) * across.length + x - across.first;
  const rows = groupBy(rowsInside(polygons, channelsOf(across), channelsOf(up)), ({ y }) => y);
  const found = { sum: 0, byX: 0, byXy: 0 };
  let [equal, least, most] = [0, Infinity, -Infinity];
  for (const [y, runs] of rows) {
    for (const { first, last } of runs) {
      for (let x = first; x <= last; x++) {
        if (!rows.get(x)?.some((run) => run.first <= y && y <= run.last)) continue;
        const count = counts[indexOf(x, y)] ?? 0;
        if (count !== counts[indexOf(y, x)]) return undefined;
        if (x < y && count !== 0) equal++;
        least = Math.min(least, count);
        most = Math.max(most, count);
        const variance = errors === 'counting' ? count : (errors[indexOf(x, y)] ?? 0) ** 2;
        found.sum += variance;
        found.byX += variance * x;
        found.byXy += variance * x * y;
      }
    }
    yield;
  }
  // A matrix that was set to one value is symmetric too, but not because of its events.
  return equal >= MIN_MIRRORED && most > least ? found : undefined;
}
