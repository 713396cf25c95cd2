// First guesses at a scale: each pair of prominent peaks is tried as each pair of strong lines.
import { at, clamp, groupBy } from '../../common/collections.js';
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
const ANCHOR_PEAKS = { least: 14, most: 40, timesLines: 450 };
const STRONG_LINES = { ofAFamily: 10, paired: 44, scored: 70, leastWeight: 0.05 };
const TRIALS_A_FAMILY = 2;
const PEAKS_IN_TRIALS = 60;
/** No detector is outside these. */
const RESOLUTION = { best: 7e-4, worst: 0.25 };
/** Of the higher anchor's energy, at channel 0. */
const MAX_OFFSET = 0.3;
/** Of the span. A greater one counts against a trial. */
const SMALL_OFFSET = 0.02;
const PLACE_STEPS = 2 ** 14;

interface WeightedLine {
  line: SourceLine;
  weight: number;
}

/** The weightiest first. Shielding favours high lines, so they count for more than their usual areas. */
function strongLinesOf(families: readonly Family[]): WeightedLine[] {
  const weighted = families.flatMap(({ lines, chance, size }) => {
    const weights = lines.filter(isGammaRay).map((line) => ({ line, weight: line.strength * Math.sqrt(kevOf(line)) }));
    const best = weights.sort((a, b) => b.weight - a.weight).slice(0, STRONG_LINES.ofAFamily);
    return best
      .map(({ line, weight }) => ({ line, weight: weight / at(best, 0).weight }))
      .filter(({ weight }) => weight >= STRONG_LINES.leastWeight)
      .map(({ line, weight }) => ({ line, weight: weight * Math.sqrt(size * chance) }));
  });
  return weighted.sort((a, b) => b.weight - a.weight);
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

/** Gives the worth of a straight scale: strong lines on prominent peaks count for it, and those on none against. */
function scorerFor(lines: readonly WeightedLine[], peaks: PeakList): (offset: number, gain: number) => number {
  const { odds, ranks } = oddsByPlace(peaks);
  const stepsAChannel = PLACE_STEPS / (1.1 * peaks.span);
  // This runs some 50,000 times.
  const energies = Float64Array.from(lines, ({ line }) => kevOf(line));
  const weights = Float64Array.from(lines, ({ weight }) => weight);
  const logWeights = weights.map(Math.log);
  return (offset, gain) => {
    const stepsAKev = stepsAChannel / gain;
    let score = 0;
    let lastRank = 0;
    let lastCredit = 0;
    for (let line = 0; line < energies.length; line++) {
      const step = ((energies[line] ?? 0) - offset) * stepsAKev;
      if (step >= PLACE_STEPS) break;
      const index = step > 0 ? step | 0 : 0;
      const rank = ranks[index] ?? 0;
      if (rank === 0) {
        score -= weights[line] ?? 0;
        continue;
      }
      // A peak counts once, for the best of the lines that fall on it.
      if (rank !== lastRank) lastCredit = 0;
      const credit = Math.max(lastCredit, (odds[index] ?? 0) + (logWeights[line] ?? 0));
      score += credit - lastCredit;
      lastRank = rank;
      lastCredit = credit;
    }
    return score;
  };
}

/** The `count` straight scales that put most strong lines on prominent peaks. */
export function trialsOf(
  families: readonly Family[],
  peaks: PeakList,
  count: number,
  mostPeaks = ANCHOR_PEAKS.most,
): Trial[] {
  const weighted = strongLinesOf(families);
  const inOrder = (most: number): WeightedLine[] =>
    weighted.slice(0, most).sort((a, b) => kevOf(a.line) - kevOf(b.line));
  const scoreOf = scorerFor(inOrder(STRONG_LINES.scored), peaks);
  const lines = inOrder(STRONG_LINES.paired).map(({ line }) => line);
  const linePairs = pairsOf(lines).map(([low, high]) => ({ low, high, lowKev: kevOf(low), highKev: kevOf(high) }));
  const tried = clamp(Math.round(ANCHOR_PEAKS.timesLines / lines.length), ANCHOR_PEAKS.least, mostPeaks);
  let trials: (Trial & { score: number })[] = [];
  for (const [lower, higher] of pairsOf(peaks.ranked.slice(0, tried).sort((a, b) => a.centroid[0] - b.centroid[0]))) {
    const [from, to] = [lower.centroid[0], higher.centroid[0]];
    const [fwhm, least] = [peaks.fwhmAt(to), trials[count - 1]?.score ?? -Infinity];
    if (to - from < fwhm) continue;
    for (const { low, high, lowKev, highKev } of linePairs) {
      const gain = (highKev - lowKev) / (to - from);
      const offset = lowKev - gain * from;
      if (Math.abs(offset) > MAX_OFFSET * highKev) continue;
      const resolution = (fwhm * gain) / Math.sqrt(662 * highKev);
      if (resolution < RESOLUTION.best || resolution > RESOLUTION.worst) continue;
      const score = scoreOf(offset, gain) - Math.log1p((offset / (SMALL_OFFSET * gain * peaks.span)) ** 2);
      if (score <= least) continue;
      const anchors = [
        { line: high, peak: higher },
        { line: low, peak: lower },
      ];
      trials.push({ anchors, gain, resolution, score });
    }
    trials = trials.sort((a, b) => b.score - a.score).slice(0, count);
  }
  return trials;
}

/** A few for each source by itself, as the lines of many sources together would fall on every peak at any scale. */
export function trialsBySource(families: readonly Family[], peaks: PeakList): Trial[] {
  return [...groupBy(families, ({ source }) => source).values()].flatMap((own) =>
    trialsOf(own, peaks, TRIALS_A_FAMILY * own.length, ANCHOR_PEAKS.least),
  );
}

const pairsOf = <T>(items: readonly T[]): [T, T][] =>
  items.flatMap((first, index) => items.slice(index + 1).map((second): [T, T] => [first, second]));
