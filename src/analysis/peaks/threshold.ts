// How significant a peak must be. That depends on how many places noise has in which to imitate one, and on whether
// the spectrum has more weak peaks than noise would give it.
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import type { Channels } from './channels.js';
import type { Shape } from './shape.js';

/** In standard deviations. */
export interface Levels {
  /** Noise reaches this in one spectrum of hundreds. */
  sure: number;
  /** Noise reaches this in one spectrum of ten. */
  doubtful: number;
  /** From the significances of all that might be peaks. It is `sure` unless weak peaks abound. */
  thresholdFor: (significances: readonly number[]) => number;
  /** From the significances of the peaks that are listed: the chance that one of a given significance is noise. */
  noiseChanceFor: (significances: readonly number[]) => (significance: number) => number;
}

export const MIN_THRESHOLD = 2.6;
/** Stronger peaks say nothing of how many lie near the noise. */
const WEAK = 6;
/** The share of the weak peaks that may be noise, after setting aside the few that chance might add. */
const [FALSE_SHARE, CHANCE_PEAKS] = [1 / 3, 3];
const STRIDE = 16;

export function levelsFor({ first, last }: Channels, { fwhmAt }: Shape): Levels {
  // By Rice's formula, filtered noise rises through a level t this many times exp(-t^2 / 2).
  let trials = 0;
  for (let position = first; position <= last; position += STRIDE) {
    trials += (STRIDE * FWHM_PER_SIGMA) / (2 * Math.PI * Math.SQRT2 * fwhmAt(position));
  }
  const levelFor = (falsePeaks: number): number =>
    Math.max(MIN_THRESHOLD, Math.sqrt(2 * Math.log(Math.max(1, trials / falsePeaks))));
  const sure = levelFor(0.003);
  return {
    sure,
    doubtful: levelFor(0.1),
    // Benjamini and Hochberg's rule.
    thresholdFor(significances) {
      const weak = significances.filter((each) => each < WEAK).sort((a, b) => b - a);
      const levels = weak.map((_, rank) =>
        rank < CHANCE_PEAKS ? sure : levelFor(FALSE_SHARE * (rank + 1 - CHANCE_PEAKS)),
      );
      return levels.findLast((level, rank) => (weak[rank] ?? 0) > level) ?? sure;
    },
    // The local false discovery rate. Real lines are taken to be spread evenly in the logarithm of their size.
    noiseChanceFor(significances) {
      const least = Math.min(WEAK, ...significances);
      const noiseAbove = (level: number): number => trials * Math.exp(-(level ** 2) / 2);
      const real = Math.max(1, significances.filter((each) => each < 2 * WEAK).length - noiseAbove(least));
      return (level) => {
        const noise = level * noiseAbove(level);
        return noise / (noise + real / (level * Math.log((2 * WEAK) / least)));
      };
    },
  };
}
