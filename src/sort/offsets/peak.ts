// The coincidence peak among the sorted time differences of two lists of hits. All times are in ps.
import { firstAtLeast } from '../../common/collections.js';
import type { Span } from './times.js';

type Values = Float32Array | Float64Array;

const [NARROWEST_PS, WIDEST_PS] = [32, 2.1e6];
export const LEAST_PAIRS = 8;
/** The chance, at most, that random hits give a peak anywhere in one kind of search. */
const FALSE_CHANCE = 1e-4;
/** Scores are logarithms of likelihood ratios, so 8 is four standard deviations. */
const [LEAD_OVER_NOISE, LEAD_OVER_PEAK] = [2.5, 8];
/** The centroid is taken over so many of the best window's widths to each side, which is 2.5 to 5 standard deviations. */
const CENTROID_REACH = 1.25;
/** So many counts beside a window say nothing of the background there. */
const CHANCE_COUNTS = 2;

export interface Search {
  /** The differences are complete over this span, which gives the background. */
  seen: Span;
  /** Where the peak may be. */
  allowed: Span;
  stepPs: number;
  /** The length of all the spans that are searched, which says how many chances noise has. */
  searchedPs: number;
}

export interface Peak {
  position: number;
  error: number;
  /** Above the background. */
  pairs: number;
  /** Of the window in which it is most significant. */
  width: number;
  /** How much less likely it is to be chance than it needs to be, as the ratio of the scores. */
  strength: number;
  /** The same for its lead over the next highest place. */
  lead: number;
  rivalPosition: number;
}

const excessScore = (count: number, expected: number): number =>
  count > expected ? count * Math.log(count / expected) - count + expected : 0;

/** How far one count leads another. It is 1 where the lead is just enough to choose between two real peaks. */
export function leadOf(count: number, rival: number): number {
  if (count <= rival) return 0;
  const part = (own: number): number => (own > 0 ? own * Math.log((2 * own) / (count + rival)) : 0);
  return (part(count) + part(rival)) / LEAD_OVER_PEAK;
}

/** The window of this width that holds the most values within a span. */
export function fullestWindow(values: Values, width: number, { low, high }: Span): { count: number; centre: number } {
  const end = firstAtLeast(values, high);
  let [count, start] = [0, 0];
  for (let first = firstAtLeast(values, low); first + count < end; first++) {
    const limit = (values[first] ?? 0) + width;
    for (; first + count < end && (values[first + count] ?? 0) < limit; count++) start = first;
  }
  return { count, centre: ((values[start] ?? 0) + (values[start + count - 1] ?? 0)) / 2 };
}

/** The highest density beside a window, on either side and on any scale, so that noise on a broad hump is no peak. */
function backgroundAt(values: Values, centre: number, width: number, { low, high }: Span): number {
  const densityIn = (from: number, to: number): number =>
    to - from < width ? 0 : (firstAtLeast(values, to) - firstAtLeast(values, from) - CHANCE_COUNTS) / (to - from);
  let density = values.length / (high - low);
  for (let reach = 5 * width; reach < 4 * (high - low); reach *= 4) {
    const before = densityIn(Math.max(low, centre - reach), centre - width);
    density = Math.max(density, before, densityIn(centre + width, Math.min(high, centre + reach)));
  }
  return density;
}

/** Tries windows of every width, since a peak may be 100 ps or 1 us wide. Undefined if none is significant. */
export function findPeak(values: Values, search: Search): Peak | undefined {
  const { seen, allowed, stepPs, searchedPs } = search;
  if (values.length < LEAST_PAIRS) return undefined;
  const narrowest = Math.max(NARROWEST_PS, 2 * stepPs);
  const widest = Math.min(Math.max(WIDEST_PS, 2 * narrowest), (seen.high - seen.low) / 6);
  let best = { score: 0, count: 0, centre: 0, width: 0, density: 0 };
  for (let width = narrowest; width <= widest; width *= 2) {
    const { count, centre } = fullestWindow(values, width, allowed);
    if (count < LEAST_PAIRS) continue;
    if (excessScore(count, (values.length * width) / (seen.high - seen.low)) <= best.score) continue;
    const density = backgroundAt(values, centre, width, seen);
    const score = excessScore(count, density * width);
    if (score > best.score) best = { score, count, centre, width, density };
  }
  const { score, count, centre, width, density } = best;
  const strength = score / Math.log(searchedPs / width / FALSE_CHANCE);
  const centroid = score > 0 && strength >= 1 && centroidAt(values, centre, CENTROID_REACH * width, density, seen);
  if (!centroid) return undefined;
  const before = fullestWindow(values, width, { low: allowed.low, high: centre - width });
  const after = fullestWindow(values, width, { low: centre + width, high: allowed.high });
  const rival = before.count > after.count ? before : after;
  const isRivalReal = excessScore(rival.count, density * width) > Math.log((seen.high - seen.low) / width) + 2;
  const lead = leadOf(count, rival.count) * (isRivalReal ? 1 : LEAD_OVER_PEAK / LEAD_OVER_NOISE);
  return { ...centroid, width, strength, lead, rivalPosition: rival.centre };
}

/**
 * Centroids add up from pair to pair even where walk skews the peaks, as their tops do not. Undefined for a peak that the
 * end of the span cuts.
 */
function centroidAt(
  values: Values,
  start: number,
  reach: number,
  density: number,
  seen: Span,
): Pick<Peak, 'position' | 'error' | 'pairs'> | undefined {
  let found = { position: start, error: Infinity, pairs: 0 };
  for (let round = 0; round < 4; round++) {
    const { position } = found;
    if (position - reach < seen.low || position + reach > seen.high) return undefined;
    const [first, end] = [firstAtLeast(values, position - reach), firstAtLeast(values, position + reach)];
    const pairs = end - first - 2 * reach * density;
    if (pairs <= 0) return undefined;
    let [sum, squares] = [0, 0];
    for (let index = first; index < end; index++) {
      const distance = (values[index] ?? 0) - position;
      sum += distance;
      squares += distance * distance;
    }
    found = { position: position + sum / pairs, error: Math.sqrt(squares) / pairs, pairs };
  }
  return Math.abs(found.position - start) < reach ? found : undefined;
}
