// The peaks in the spectrum of a single line. PEAKFIND learns its widths from many peaks, and takes the humps of a
// scintillator's response for more, so this looks only for what stands well above both its sides.
import { clamp, runningSum } from '../../common/collections.js';
import { sigmaFromUpperSide } from './response.js';

/** The line is the highest peak with this share of all the counts. Sum peaks and the room's lines have less. */
const MIN_LINE_SHARE = 0.01;
/** It is this many times as high as either side. */
const MIN_CONTRAST = 2;
const MIN_ERRORS = 6;
/** In standard deviations each way: the core of a peak, and how far from it a valley is looked for. */
const [CORE, VALLEY] = [1.5, 4];
const CORE_SHARE = 0.866;

/** In indexes. */
export interface LinePlace {
  centre: number;
  sigma: number;
}

/** The mean of the channels from `from` up to `to`, of those that there are. */
function meansOf(values: Float64Array): (from: number, to: number) => number {
  const sumOver = runningSum(values);
  return (from, to) => {
    const [start, end] = [clamp(from, 0, values.length), clamp(to, 0, values.length)];
    return end > start ? sumOver(start, end - start) / (end - start) : 0;
  };
}

/** Moves to the top of the peak, with a window that follows its width. */
function refined(counts: Float64Array, start: LinePlace): LinePlace {
  let { centre, sigma } = start;
  for (let round = 0; round < 60; round++) {
    const width = Math.max(round < 20 ? sigma : sigma / 2, 0.7);
    let [sum, moment] = [0, 0];
    for (let index = Math.ceil(centre - 3 * width); index <= centre + 3 * width; index++) {
      const weight = Math.max(0, counts[index] ?? 0) * Math.exp(-(((index - centre) / width) ** 2) / 2);
      [sum, moment] = [sum + weight, moment + weight * (index - centre)];
    }
    centre += moment / sum || 0;
    if (round >= 10) sigma = sigmaFromUpperSide(counts, centre);
  }
  return { centre, sigma };
}

export function highestLine(counts: Float64Array, variances: Float64Array | null): LinePlace | undefined {
  const [meanOf, varianceOf] = [meansOf(counts), variances && meansOf(variances)];
  const total = meanOf(0, counts.length) * counts.length;
  const found: LinePlace[] = [];
  for (let half = 0; half < counts.length / 8; half = Math.ceil(1.3 * half + 0.1)) {
    const [width, gap] = [2 * half + 1, half + 1];
    for (let centre = 3 * gap; centre < counts.length - 2 * gap; centre += Math.ceil(gap / 4)) {
      const height = meanOf(centre - half, centre + gap);
      const side = Math.max(
        meanOf(centre - half - 2 * gap, centre - half - gap),
        meanOf(centre + 2 * gap, centre + 3 * gap),
      );
      const [area, variance] = [(height - side) * width, (varianceOf?.(centre - half, centre + gap) ?? 0) * width];
      if (height > MIN_CONTRAST * side && area > MIN_LINE_SHARE * total && area ** 2 > MIN_ERRORS ** 2 * variance)
        found.push({ centre, sigma: half });
    }
  }
  // A wide window may hold several peaks, or the whole continuum, so the one that begins highest is taken.
  const [highest] = found.sort((a, b) => b.centre - b.sigma - (a.centre - a.sigma));
  return highest && refined(counts, highest);
}

/** The peaks below a line, each with its area as a part of the line's. */
export function peaksBelow(
  counts: Float64Array,
  variances: Float64Array | null,
  line: LinePlace,
): { centre: number; share: number }[] {
  const [meanOf, varianceOf] = [meansOf(counts), variances && meansOf(variances)];
  const netAt = (centre: number): number => {
    // Between the way that widths fall in germanium and in a scintillator.
    const sigma = Math.max(0.7, line.sigma * (centre / line.centre) ** 0.35);
    const [half, side] = [Math.round(CORE * sigma), Math.ceil(sigma)];
    let [left, right] = [Infinity, Infinity];
    for (let away = half; away <= VALLEY * sigma; away += Math.ceil(sigma / 2)) {
      left = Math.min(left, meanOf(centre - away - side, centre - away));
      right = Math.min(right, meanOf(centre + away + 1, centre + away + side + 1));
    }
    const width = 2 * half + 1;
    const area = (meanOf(centre - half, centre + half + 1) - Math.max(left, right)) * width;
    const variance = (varianceOf?.(centre - half, centre + half + 1) ?? 0) * width * (1 + width / side);
    return area > MIN_ERRORS * Math.sqrt(variance) ? area / CORE_SHARE : 0;
  };
  const nets = Array.from({ length: Math.round(line.centre) + 1 }, (_, centre) => netAt(centre));
  const [whole, reach] = [nets.at(-1) ?? 0, Math.ceil(2 * line.sigma) + 1];
  return nets.slice(0, -reach).flatMap((net, centre) => {
    const isTop =
      net > 0 &&
      nets.slice(Math.max(0, centre - reach), centre + reach + 1).every((other) => other <= net) &&
      nets[centre - 1] !== net;
    return isTop ? { centre, share: net / whole } : [];
  });
}
