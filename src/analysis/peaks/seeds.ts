// The first look, before any width is known: filters of zero area, from narrow to wide.
import { runningSum } from '../../common/collections.js';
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

/** Bumps of any width, each at the scale that shows it best. A narrow one hides the wider ones that it causes, which are those beside it up to `hiding` times as significant. */
export function findSeeds({ counts, variances, first, last }: Channels, hiding = Infinity): Seed[] {
  const [sum, variance] = [runningSum(counts), runningSum(variances)];
  const excess = (from: number, width: number): number =>
    sum(from, width) - (sum(from - width, width) + sum(from + width, width)) / 2;
  const fits = (from: number, width: number): boolean => from - width >= first && from + 2 * width <= last + 1;
  const response = (from: number, width: number): number =>
    fits(from, width)
      ? excess(from, width) / Math.sqrt(0.25 * variance(from - width, 3 * width) + 0.75 * variance(from, width) || 1)
      : 0;

  const [seeds, nearby]: [Seed[], Nearby<Seed>] = [[], new Nearby()];
  for (let width = 2, wider; 3 * width <= last - first; width = wider) {
    wider = Math.ceil(width * GROWTH);
    const stride = Math.ceil(width / 6);
    for (let from = first + width; fits(from, width); from += stride) {
      const significance = response(from, width);
      if (significance < MIN_SIGNIFICANCE) continue;
      if (significance < Math.max(response(from - stride, width), response(from + stride, width))) continue;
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
