// Where no spectrum of gamma rays, folded with the response, gives the data. A response with too little continuum
// cannot be found out, as what it leaves might be real.
import { at, runningSum } from '../../common/collections.js';
import type { ChannelRange } from '../../spectra/items.js';
import { extremesOf, totalOf } from '../../spectra/spectrum.js';
import { type CellNoise, varianceOfArea } from './area-errors.js';
import type { CellResponse } from './cells.js';
import type { Response } from './response.js';
import type { Stripped } from './strip.js';

/** In standard deviations. Thousands of stretches are tried. */
const THRESHOLD = 5;
/** Beside the noise, the method itself may be out by these parts of the counts: of an area, and of a peak's height. */
const SLACK = { area: 0.002, shape: 0.02 };
/** That of a peak holds for this many of its standard deviations each way. */
const NEAR_SIGMAS = 5;

export interface Misfit extends ChannelRange {
  /** `excess` is where more was taken off than the data have. `shape` is where they are sharper than the response's peaks. */
  cause: 'excess' | 'shape';
  significance: number;
}

/** The worst first, without those that overlap a worse one. */
function worstApart(all: Misfit[]): Misfit[] {
  const kept: Misfit[] = [];
  for (const each of all.sort((a, b) => b.significance - a.significance))
    if (kept.every(({ first, last }) => each.last < first - 1 || each.first > last + 1)) kept.push(each);
  return kept;
}

function heightNear(values: Float64Array, channel: number, sigma: number): number {
  const reach = Math.ceil(NEAR_SIGMAS * sigma);
  return extremesOf(values, Math.max(0, channel - reach), Math.min(values.length, channel + reach + 1)).high;
}

function excesses(
  { sigmas }: Response,
  { values, removed, refolded }: Stripped,
  cells: CellResponse,
  noise: CellNoise,
): Misfit[] {
  const left = runningSum(cells.sumsOf(values));
  const taken = runningSum(cells.sumsOf(removed).map((sum, cell) => Math.abs(sum) / at(cells.peakAreas, cell)));
  /** An end of a stretch may divide a peak whose shape is not quite right. */
  const slackAt = (cell: number): number => {
    const channel = Math.min(at(cells.bounds, cell), at(cells.bounds, cells.count) - 1);
    const sigma = Math.max(1, at(sigmas, channel));
    return (SLACK.shape * sigma * heightNear(refolded, channel, sigma)) / at(cells.peakAreas, cells.cellOf(channel));
  };
  const ends = cells.bounds.map((_, cell) => slackAt(cell));
  return [...cells.stretches()].flatMap(([from, to]): Misfit[] => {
    const [area, slack] = [
      left(from, to - from),
      Math.hypot(SLACK.area * taken(from, to - from), at(ends, from), at(ends, to)),
    ];
    if (area >= 0) return [];
    const significance = -area / Math.sqrt(totalOf(varianceOfArea(cells, noise, from, to)) + slack ** 2);
    const range = { first: at(cells.bounds, from), last: at(cells.bounds, to) - 1 };
    return significance > THRESHOLD ? [{ ...range, cause: 'excess', significance }] : [];
  });
}

function wrongShapes(
  { known, sigmas }: Response,
  { refolded, removed }: Stripped,
  counts: Float64Array,
  variances: Float64Array,
): Misfit[] {
  const missed = runningSum(counts.map((count, index) => count - at(refolded, index)));
  const [variance, net] = [runningSum(variances), counts.map((count, index) => count - at(removed, index))];
  const found: Misfit[] = [];
  for (let first = known.first; first <= known.last;) {
    const width = Math.min(known.last + 1 - first, Math.max(1, Math.round(at(sigmas, first))));
    const slack = SLACK.shape * width * heightNear(counts, first, width);
    const significance = Math.abs(missed(first, width)) / Math.sqrt(variance(first, width) + slack ** 2);
    const cause = totalOf(net.subarray(first, first + width)) < 0 ? 'excess' : 'shape';
    if (significance > THRESHOLD) found.push({ first, last: first + width - 1, cause, significance });
    first += Math.ceil(width / 2);
  }
  return found;
}

/** `variances` must not be lower where the data are lower than they should be. */
export function misfitsOf(
  response: Response,
  stripped: Stripped,
  cells: CellResponse,
  data: { counts: Float64Array; variances: Float64Array; shifts: Float64Array[] },
): Misfit[] {
  const { counts, variances, shifts } = data;
  return worstApart([
    ...excesses(response, stripped, cells, { variances: cells.sumsOf(variances), shifts }),
    ...wrongShapes(response, stripped, counts, variances),
  ]);
}
