// A symmetric matrix has each event twice, once on each side of its diagonal, so those two channels vary together.
import { groupBy } from '../../common/collections.js';
import type { Axis, Spectrum } from '../items.js';
import { channelsOf } from '../spectrum.js';
import type { Work } from '../turns.js';
import { type Polygon, rowsInside } from './polygon.js';

/** So many channels that are not empty, and equal their mirror images, show that a matrix was filled both ways. */
const MIN_MIRRORED = 8;

/** Judges from the channels that it is shown whether a matrix was filled both ways. */
export class SymmetryCheck {
  hasUnequal = false;
  #equal = 0;
  #least = Infinity;
  #most = -Infinity;

  /** Takes the count at x, y and the count at y, x. */
  compare(x: number, y: number, count: number, mirrored: number): void {
    if (count !== mirrored) this.hasUnequal = true;
    else if (x < y && count !== 0) this.#equal++;
    this.#least = Math.min(this.#least, count);
    this.#most = Math.max(this.#most, count);
  }

  get isSymmetric(): boolean {
    // A matrix that was set to one value is symmetric too, but not because of its events.
    return !this.hasUnequal && this.#equal >= MIN_MIRRORED && this.#most > this.#least;
  }
}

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
  const check = new SymmetryCheck();
  for (const [y, runs] of rows) {
    for (const { first, last } of runs) {
      for (let x = first; x <= last; x++) {
        if (!rows.get(x)?.some((run) => run.first <= y && y <= run.last)) continue;
        const count = counts[indexOf(x, y)] ?? 0;
        check.compare(x, y, count, counts[indexOf(y, x)] ?? 0);
        if (check.hasUnequal) return undefined;
        const variance = errors === 'counting' ? count : (errors[indexOf(x, y)] ?? 0) ** 2;
        found.sum += variance;
        found.byX += variance * x;
        found.byXy += variance * x * y;
      }
    }
    yield;
  }
  return check.isSymmetric ? found : undefined;
}
