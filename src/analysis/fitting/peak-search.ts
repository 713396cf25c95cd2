// Finds the peaks of a fit when none are given: it adds one where the residuals stand out, for as long as that pays.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { residualAt } from './likelihood.js';
import { bestWindow, runningSums, sumAbout } from './peak-guess.js';
import type { Guess } from './peak-layout.js';
import { type FitOptions, MAX_PEAKS } from './peak-options.js';
import type { Attempt, PeakProblem } from './peak-problem.js';

/** The fall in chi-squared that a further peak must bring: four standard deviations. */
const MIN_GAIN = 16;
const CANDIDATES_TRIED = 3;
/** Over more, one width and one simple background cannot hold, and the search would take minutes. */
const MAX_CHANNELS = 1000;

export const NO_PEAK = 'No peak stands out in the region: say where one is with peaks=';

function guessFrom({ peaks }: Attempt): Guess {
  const sorted = peaks.toSorted((a, b) => a.position[0] - b.position[0]);
  const [fwhm] = at(peaks, 0).fwhm;
  const heights = sorted.map(({ height }) => height[0]);
  return { positions: sorted.map(({ position }) => position[0]), heights, fwhm, lifetime: fwhm };
}

/** The points about which the residuals are highest, best first. */
function candidates({ points }: PeakProblem, { solution, peaks }: Attempt): number[] {
  const half = Math.max(1, Math.round(at(peaks, 0).fwhm[0] / 3));
  const sums = runningSums(solution.values.map((mean, point) => residualAt(points, point, mean)));
  const scores = points.xs.map((_, point) => sumAbout(sums, point, half) / Math.sqrt(2 * half + 1));
  const ranked = [...scores.keys()].filter((point) => at(scores, point) > 2);
  const chosen: number[] = [];
  for (const point of ranked.sort((a, b) => at(scores, b) - at(scores, a))) {
    if (chosen.length < CANDIDATES_TRIED && chosen.every((other) => Math.abs(other - point) > 3 * half)) {
      chosen.push(point);
    }
  }
  return chosen;
}

/** A small peak in the flank of a large one is more likely to be a flaw in its shape. */
function areDistinct({ peaks }: Attempt): boolean {
  return peaks.every((peak) =>
    peaks.every((other) => {
      const apart = Math.abs(peak.position[0] - other.position[0]) / other.fwhm[0];
      const leastShare = apart < 0.5 ? Infinity : apart < 1.5 ? 0.05 : apart < 3.5 ? 0.01 : 0;
      return peak === other || peak.height[0] > leastShare * other.height[0];
    }),
  );
}

function withOneMore(problem: PeakProblem, options: FitOptions, before: Attempt): Attempt | undefined {
  const { xs, observed } = problem.points;
  const { positions, heights, fwhm } = guessFrom(before);
  if (before.solution.dof <= 8) return undefined;
  for (const point of candidates(problem, before)) {
    const height = Math.abs(at(observed, point) - at(before.solution.values, point));
    const guess = { positions: [...positions, at(xs, point)], heights: [...heights, height], fwhm, lifetime: fwhm };
    const after = problem.attempt(options, guess);
    const { cost, dof } = after.solution;
    const pays = before.solution.cost - cost > MIN_GAIN * Math.max(1, cost / dof / 2);
    if (pays && areDistinct(after) && !after.peaks.some(({ trouble }) => trouble)) return after;
  }
  return undefined;
}

export function searchForPeaks(problem: PeakProblem, options: FitOptions): Guess {
  const { xs } = problem.points;
  const { shape = 'gauss' } = options;
  if (xs.length > MAX_CHANNELS && !shape.startsWith('decay')) {
    throw new UserError(`A fit finds its own peaks in up to ${MAX_CHANNELS} channels: give peaks=, or use PEAKFIND`);
  }
  const sums = runningSums(problem.net);
  const { centre } = bestWindow(sums, 0, xs.length - 1, 3);
  const first = problem.guess(options, [at(xs, centre)]);
  if (shape.startsWith('decay')) return first;
  // The search allows for tails, even if the fit will not, lest they be taken for peaks.
  const searching: FitOptions = { ...options, shape: shape === 'gauss' && xs.length > 20 ? 'skew' : shape };
  // One wide peak can cover a row of narrow ones, so the search also starts from the tallest one's own width.
  let half = 1;
  const top = sumAbout(sums, centre, 1) / 3;
  while (Math.min(problem.net[centre - half] ?? 0, problem.net[centre + half] ?? 0) > top / 2) half++;
  const held: FitOptions = { ...options, fwhm: options.fwhm ?? { value: 2 * half, high: 3 * half } };
  let best = problem.attempt(held, first);
  if (best.peaks.every(({ trouble }) => trouble)) best = problem.fit(options, first);
  const [area, error] = at(best.peaks, 0).area;
  if (!(area > 3 * error)) throw new UserError(NO_PEAK);
  best = problem.attempt(searching, guessFrom(best));
  while (best.peaks.length < MAX_PEAKS) {
    const more = withOneMore(problem, searching, best);
    if (!more) break;
    best = more;
  }
  if (best.peaks.length === 1 || searching.shape === shape) return guessFrom(best);
  const asWanted = problem.attempt(options, guessFrom(best));
  const standing = asWanted.peaks.filter(({ trouble }) => !trouble);
  return guessFrom(standing.length > 0 ? { ...asWanted, peaks: standing } : best);
}
