// First guesses at a scale: each pair of prominent peaks is tried as each pair of strong lines.
import { at, clamp } from '../../common/collections.js';
import type { PeakList, RankedPeak } from './peak-list.js';
import { type Family, isGammaRay, kevOf, type SourceLine } from './source-lines.js';

export interface Trial {
  anchors: { line: SourceLine; peak: RankedPeak }[];
  /** In keV a channel. */
  gain: number;
  /** The FWHM as a part of the energy that the detector would have at 662 keV. */
  resolution: number;
}

/** The fewer the lines, the more peaks can be tried as them. */
const ANCHOR_PEAKS = { least: 14, most: 40, timesLines: 800 };
const ANCHOR_LINES = { ofAFamily: 10, inAll: 70, leastWeight: 0.05 };
const PEAKS_IN_TRIALS = 60;
/** No detector is outside these. */
const RESOLUTION = { best: 7e-4, worst: 0.25 };
/** Of the higher anchor's energy, at channel 0. */
const MAX_OFFSET = 0.3;
const PLACE_STEPS = 2 ** 14;

/** Shielding favours high lines, so they count for more than their usual areas. */
function anchorsOf(families: readonly Family[]): { line: SourceLine; weight: number }[] {
  const weighted = families.flatMap(({ lines, chance, size }) => {
    const weights = lines.filter(isGammaRay).map((line) => ({ line, weight: line.strength * Math.sqrt(kevOf(line)) }));
    const best = weights.sort((a, b) => b.weight - a.weight).slice(0, ANCHOR_LINES.ofAFamily);
    return best
      .map(({ line, weight }) => ({ line, weight: weight / at(best, 0).weight }))
      .filter(({ weight }) => weight >= ANCHOR_LINES.leastWeight)
      .map(({ line, weight }) => ({ line, weight: weight * Math.sqrt(size * chance) }));
  });
  return weighted
    .sort((a, b) => b.weight - a.weight)
    .slice(0, ANCHOR_LINES.inAll)
    .sort((a, b) => kevOf(a.line) - kevOf(b.line));
}

/** For each step of the span, the peak that a line there would be taken for, and the logarithm of the odds on that. */
function oddsByPlace(peaks: PeakList): { odds: Float64Array; ranks: Int32Array } {
  const [odds, ranks] = [new Float64Array(PLACE_STEPS), new Int32Array(PLACE_STEPS)];
  const step = (1.1 * peaks.span) / PLACE_STEPS;
  for (const { centroid, fwhm, crowding, rank } of peaks.ranked.slice(0, PEAKS_IN_TRIALS)) {
    // The allowance is for a response that is not quite straight.
    const [place, error] = [centroid[0] / step, Math.max(1, (0.3 * fwhm[0]) / step)];
    const best = -Math.log(2.5 * error * step * crowding);
    for (let index = Math.max(0, Math.ceil(place - 4 * error)); index < place + 4 * error; index++) {
      const here = best - 0.5 * ((index - place) / error) ** 2;
      if (here > (odds[index] ?? Infinity)) [odds[index], ranks[index]] = [here, rank];
    }
  }
  return { odds, ranks };
}

/** The `count` straight scales that put most strong lines on prominent peaks. */
export function trialsOf(families: readonly Family[], peaks: PeakList, count: number): Trial[] {
  const weighted = anchorsOf(families);
  const lines = weighted.map(({ line }) => line);
  const wanted = weighted.map(({ line, weight }) => ({ kev: kevOf(line), weight, cost: -Math.log(weight) }));
  const { odds, ranks } = oddsByPlace(peaks);
  const stepsAChannel = PLACE_STEPS / (1.1 * peaks.span);
  const scoreOf = (offset: number, gain: number): number => {
    let [score, lastRank, lastCredit] = [0, 0, 0];
    for (const { kev, weight, cost } of wanted) {
      const index = Math.round(((kev - offset) / gain) * stepsAChannel);
      if (index >= PLACE_STEPS) break;
      const rank = ranks[index] ?? 0;
      if (rank === 0) {
        score -= weight;
        continue;
      }
      // A peak counts once, for the best of the lines that fall on it.
      if (rank !== lastRank) lastCredit = 0;
      const credit = Math.max(lastCredit, (odds[index] ?? 0) - cost);
      score += credit - lastCredit;
      lastRank = rank;
      lastCredit = credit;
    }
    return score;
  };
  const tried = clamp(Math.round(ANCHOR_PEAKS.timesLines / lines.length), ANCHOR_PEAKS.least, ANCHOR_PEAKS.most);
  const leading = peaks.ranked.slice(0, tried).sort((a, b) => a.centroid[0] - b.centroid[0]);
  let trials: (Trial & { score: number })[] = [];
  let least = -Infinity;
  const keepBest = (): void => {
    trials = trials.sort((a, b) => b.score - a.score).slice(0, count);
    least = trials[count - 1]?.score ?? least;
  };
  for (const [lower, higher] of pairsOf(leading)) {
    const [from, to] = [lower.centroid[0], higher.centroid[0]];
    const fwhm = peaks.fwhmAt(to);
    if (to - from < fwhm) continue;
    for (const [low, high] of pairsOf(lines)) {
      const gain = (kevOf(high) - kevOf(low)) / (to - from);
      const offset = kevOf(low) - gain * from;
      const resolution = (fwhm * gain) / Math.sqrt(662 * kevOf(high));
      const isPossible = resolution > RESOLUTION.best && resolution < RESOLUTION.worst;
      if (!isPossible || Math.abs(offset) > MAX_OFFSET * kevOf(high)) continue;
      const score = scoreOf(offset, gain) - Math.log1p((offset / (0.02 * gain * peaks.span)) ** 2);
      if (score <= least) continue;
      const anchors = [
        { line: high, peak: higher },
        { line: low, peak: lower },
      ];
      trials.push({ anchors, gain, resolution, score });
    }
    keepBest();
  }
  return trials;
}

function* pairsOf<T>(items: readonly T[]): Generator<[T, T]> {
  for (let first = 0; first < items.length; first++) {
    for (let second = first + 1; second < items.length; second++) yield [at(items, first), at(items, second)];
  }
}
