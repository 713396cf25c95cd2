// Starting values, from the counts above a rough background.
import { at, clamp } from '../../common/collections.js';
import { totalOf } from '../../spectra/spectrum.js';
import type { Guess } from './peak-layout.js';
import type { Shape } from './peak-options.js';

/** The flat window that best picks a Gaussian out of noise is this many FWHM long. */
const WINDOW_PER_FWHM = 1.19;

function runningSums(values: readonly number[]): number[] {
  const sums = [0];
  for (let index = 0; index < values.length; index++) sums.push((sums[index] ?? 0) + (values[index] ?? 0));
  return sums;
}

/** Over the points within `half` of `centre`. */
function sumAbout(sums: readonly number[], centre: number, half: number): number {
  return (sums[Math.min(sums.length - 1, centre + half + 1)] ?? 0) - (sums[Math.max(0, centre - half)] ?? 0);
}

function nearestPoint(xs: readonly number[], position: number): number {
  const next = xs.findIndex((x) => x >= position - 0.5);
  return next < 0 ? xs.length - 1 : next;
}

/** The window, centred from `first` to `last`, in which the net counts stand out most. */
function bestWindow(
  sums: readonly number[],
  first: number,
  last: number,
  longestHalf: number,
): { centre: number; half: number } {
  const best = { centre: first, half: 1, score: -Infinity };
  for (let half = 1; half <= Math.max(1, longestHalf); half = Math.ceil(half * 1.15)) {
    const perRoot = 1 / Math.sqrt(2 * half + 1);
    for (let centre = Math.max(0, first); centre <= Math.min(last, sums.length - 2); centre++) {
      const score = sumAbout(sums, centre, half) * perRoot;
      if (score > best.score) Object.assign(best, { centre, half, score });
    }
  }
  return best;
}

/** The width is that of the tallest peak, looked at no further out than its neighbours. */
export function guessPeaks(
  xs: readonly number[],
  net: readonly number[],
  given: number[],
  shape: Shape = 'auto',
): Guess {
  const sums = runningSums(net);
  const positions = given.length > 0 ? given : [at(xs, bestWindow(sums, 0, xs.length - 1, 3).centre)];
  const points = positions.map((position) => nearestPoint(xs, position));
  const levels = points.map((point) => sumAbout(sums, point, 1) / 3);
  const tallest = levels.indexOf(Math.max(...levels));
  const centre = at(points, tallest);
  const gaps = points.map((point, index) => (index === tallest ? xs.length / 2 : Math.abs(point - centre)));
  const gap = Math.min(...gaps);
  const play = Math.floor(Math.min(gap / 3, 4));
  const { half } = bestWindow(sums, centre - play, centre + play, Math.max(3, 0.7 * gap));
  const fwhm = (2 * half + 1) / WINDOW_PER_FWHM;
  // A peak that starts with no height has no pull on its position.
  const least = Math.abs(at(levels, tallest)) / 1000 || 1e-3;
  const heights = points.map((point) => Math.max(least, (1.1 * sumAbout(sums, point, half >> 1)) / (half | 1)));
  const guess = { positions, heights, fwhm, lifetime: fwhm / 2 };
  return shape.startsWith('decay') ? asDecay(guess, net, centre, shape === 'decay' ? 1 : -1) : guess;
}

/** The prompt width shows in the rising edge, and the lifetime in the area for the height. */
function asDecay(guess: Guess, net: readonly number[], top: number, direction: number): Guess {
  const height = Math.max(at(net, top), ...guess.heights);
  let rise = 1;
  while ((net[top - direction * rise] ?? 0) > height / 2) rise++;
  const lifetime = clamp(totalOf(net) / totalOf(guess.heights) - rise, rise / 2, net.length);
  return { ...guess, fwhm: 1.5 * rise + 1, lifetime };
}
