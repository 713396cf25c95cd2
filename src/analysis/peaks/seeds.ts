// The first look, before any width is known: filters of zero area, from narrow to wide.
import { partialSums } from '../../common/collections.js';
import type { Channels } from './channels.js';
import { Nearby } from './nearby.js';

export interface Seed {
  /** An index of the channels. */
  position: number;
  fwhm: number;
  area: number;
  significance: number;
  /** Higher than both its sides, which an edge is not. */
  standsOut: boolean;
}

const MIN_SIGNIFICANCE = 4;
const GROWTH = 1.35;

/** The filter at one place, in standard deviations. It takes the partial sums of the counts and of their variances. */
function responseAt(sums: Float64Array, variances: Float64Array, from: number, width: number): number {
  const start = sums[from] ?? 0;
  const end = sums[from + width] ?? 0;
  const sides = start - (sums[from - width] ?? 0) + ((sums[from + 2 * width] ?? 0) - end);
  const whole = (variances[from + 2 * width] ?? 0) - (variances[from - width] ?? 0);
  const middle = (variances[from + width] ?? 0) - (variances[from] ?? 0);
  return (end - start - sides / 2) / Math.sqrt(0.25 * whole + 0.75 * middle || 1);
}

/** The places from `start` to `end` where the filter is significant and no lower than at the places beside. */
function summitsOf(sums: Float64Array, variances: Float64Array, start: number, end: number, width: number): number[] {
  const stride = Math.ceil(width / 6);
  const found: number[] = [];
  let before = 0;
  let here = 0;
  for (let next = start; next <= end + stride; next += stride) {
    const after = next <= end ? responseAt(sums, variances, next, width) : 0;
    if (here >= MIN_SIGNIFICANCE && here >= before && here >= after) found.push(next - stride);
    before = here;
    here = after;
  }
  return found;
}

/** Bumps of any width, each at the scale that shows it best. A narrow one hides the wider ones that it causes, which are those beside it up to `hiding` times as significant. */
export function findSeeds({ counts, variances, first, last }: Channels, hiding = Infinity): Seed[] {
  const [sums, varianceSums] = [partialSums(counts), partialSums(variances)];
  const sum = (from: number, width: number): number => (sums[from + width] ?? 0) - (sums[from] ?? 0);
  const excess = (from: number, width: number): number =>
    sum(from, width) - (sum(from - width, width) + sum(from + width, width)) / 2;
  const response = (from: number, width: number): number =>
    from - width >= first && from + 2 * width <= last + 1 ? responseAt(sums, varianceSums, from, width) : 0;

  const [seeds, nearby]: [Seed[], Nearby<Seed>] = [[], new Nearby()];
  for (let width = 2, wider; 3 * width <= last - first; width = wider) {
    wider = Math.ceil(width * GROWTH);
    for (const from of summitsOf(sums, varianceSums, first + width, last + 1 - 2 * width, width)) {
      const significance = response(from, width);
      if (significance < 0.9 * response(Math.round(from - (wider - width) / 2), wider)) continue;
      const position = from + (width - 1) / 2;
      const hides = (seed: Seed): boolean =>
        Math.abs(seed.position - position) <= 0.75 * width && significance < hiding * seed.significance;
      if (nearby.some(position, 0.75 * width, hides)) continue;
      const rise = sum(from, width) - Math.max(sum(from - width, width), sum(from + width, width));
      const standsOut = rise > 0.25 * excess(from, width);
      const seed = { position, fwhm: width / 1.3, area: 1.25 * excess(from, width), significance, standsOut };
      seeds.push(seed);
      nearby.add(position, seed);
    }
  }
  return seeds.sort((a, b) => b.significance - a.significance);
}
