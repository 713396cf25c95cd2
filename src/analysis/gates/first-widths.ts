// A first measure of the widths in a projection. PEAKFIND's takes seconds where hundreds of lines crowd, and takes
// their neighbours for tails.
import { at } from '../../common/collections.js';
import { extremesOf } from '../../spectra/spectrum.js';
import type { Channels } from '../peaks/channels.js';
import { findSeeds, type Seed } from '../peaks/seeds.js';
import { type MeasuredWidth, onOneTrend, widthTrend } from '../peaks/width-trend.js';
import { CHANNEL_FWHM } from './line.js';

/** The most lines that a trend is drawn through. */
export const MAX_FOR_WIDTHS = 60;
/** In channels: anything narrower is a spike. */
const MIN_FWHM = 1.15;

/** The width at half the height above the higher of the two valleys beside it. */
function widthOf({ counts, first, last }: Channels, { position, fwhm, significance }: Seed): MeasuredWidth[] {
  const middle = Math.round(position);
  const [from, to] = [
    Math.max(first, middle - Math.ceil(2 * fwhm + 1)),
    Math.min(last, middle + Math.ceil(2 * fwhm + 1)),
  ];
  const near = Math.ceil(fwhm / 3);
  const start = Math.max(from, middle - near);
  const height = extremesOf(counts, start, Math.min(to, middle + near) + 1).high;
  const top = counts.indexOf(height, start);
  const valleys = [extremesOf(counts, from, top + 1).low, extremesOf(counts, top, to + 1).low];
  const [low, high] = [Math.min(...valleys), Math.max(...valleys)];
  // The valleys differ this much beside an edge or a neighbour.
  if (height - high <= 2 * (high - low)) return [];
  const half = (height + (low + high) / 2) / 2;
  const crossing = (way: number): number => {
    let index = top;
    while (at(counts, index + way) > half) index += way;
    return index + (way * (at(counts, index) - half)) / (at(counts, index) - at(counts, index + way));
  };
  const width = crossing(1) - crossing(-1);
  return width > MIN_FWHM
    ? [{ position, fwhm: Math.sqrt(width ** 2 - CHANNEL_FWHM ** 2), error: Math.hypot(0.05, 2 / significance) }]
    : [];
}

/** The FWHM at each index, through the widths that agree. Doublets lie above the trend, and are set aside. */
export function trendThrough(widths: readonly MeasuredWidth[]): ((index: number) => number) | undefined {
  return widths.length > 0 ? widthTrend(onOneTrend(widths, 0), 0, 0.03).fwhmAt : undefined;
}

/** Undefined if no line stands out. */
export function firstWidths(channels: Channels): ReturnType<typeof trendThrough> {
  const seeds = findSeeds(channels).filter(({ standsOut, fwhm }) => standsOut && fwhm < channels.counts.length / 5);
  return trendThrough(
    seeds
      .slice(0, 2 * MAX_FOR_WIDTHS)
      .flatMap((seed) => widthOf(channels, seed))
      .slice(0, MAX_FOR_WIDTHS),
  );
}
