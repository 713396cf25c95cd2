// Errors for an unfolded spectrum. Its channels are not independent, so each is given its share of the variance of an
// area about it. That has the noise of the channels themselves, of all that was taken off them, and of the response.
import { at, clamp } from '../../common/collections.js';
import type { ChannelRange } from '../../spectra/items.js';
import { totalOf } from '../../spectra/spectrum.js';
import { inRows, type Work } from '../../spectra/turns.js';
import type { CellResponse } from './cells.js';
import { PEAK_REACH, type Response } from './response.js';
import type { Stripped } from './strip.js';

const MIN_AREA_CHANNELS = 3;
/** Errors are said to hold while they are within this factor of the true ones. */
const TOLERANCE = 1.25;

/** The noise of the folded counts, by cells. */
export interface CellNoise {
  variances: Float64Array;
  /** How the folded counts change with each independent error of the response. */
  shifts: Float64Array[];
}

/** In parts: from the counts of the stretch itself, and from everything else. */
export function varianceOfArea(
  cells: CellResponse,
  { variances, shifts }: CellNoise,
  from: number,
  to: number,
): [number, number] {
  const weights = cells.weightsFor(from, to);
  let [own, other] = [0, 0];
  for (let cell = from; cell < weights.length; cell++) {
    const variance = (weights[cell] ?? 0) ** 2 * (variances[cell] ?? 0);
    if (cell < to) own += variance;
    else other += variance;
  }
  for (const shift of shifts) {
    let change = 0;
    for (let cell = from; cell < weights.length; cell++) change += (weights[cell] ?? 0) * (shift[cell] ?? 0);
    other += change ** 2;
  }
  return [own, other];
}

/** Adds the response's own errors to those of the counts: to `variances` if they are independent, and else as shifts. */
export function* addingResponseNoise(
  response: Response,
  { amounts }: Stripped,
  cells: CellResponse,
  variances: Float64Array,
): Work<Float64Array[]> {
  const { known, foldedVariances, foldedShifts } = response;
  if (foldedVariances)
    yield* inRows(known.last - known.first + 1, amounts.length, (row) =>
      foldedVariances(amounts, known.first + row, variances),
    );
  return foldedShifts ? yield* foldedShifts(cells.sumsOf(amounts), cells.bounds) : [];
}

/** The variance of each channel of the result. They are right for an area as wide as a whole peak. */
export function* sharingVariances(
  { known, sigmas, peakAreas }: Response,
  { refolded }: Stripped,
  cells: CellResponse,
  variances: Float64Array,
  shifts: Float64Array[],
): Work<Float64Array> {
  const noise = { variances: cells.sumsOf(variances), shifts };
  // Noise from elsewhere goes where the counts are, such as on an escape peak.
  const shares = refolded.map((value) => Math.abs(value) + 1e-100);
  const shared = new Float64Array(variances.length);
  yield* inRows(cells.count, cells.count * (shifts.length + 1), (cell) => {
    const [start, end] = [at(cells.bounds, cell), at(cells.bounds, cell + 1)];
    const channels = Math.max(MIN_AREA_CHANNELS, 2 * PEAK_REACH * at(sigmas, start));
    const reach = Math.round((channels / cells.width - 1) / 2);
    const [from, to] = [clamp(cell - reach, 0, cell), Math.min(cells.count, cell + reach + 1)];
    const [own, other] = varianceOfArea(cells, noise, from, to);
    const plain = totalOf(
      noise.variances.subarray(from, to).map((each, index) => each / at(cells.peakAreas, from + index) ** 2),
    );
    const perShare = other / totalOf(shares.subarray(cells.bounds[from], cells.bounds[to]));
    for (let channel = start; channel < end; channel++) {
      const alone = at(variances, channel) / at(peakAreas, channel) ** 2;
      shared[channel] = alone * (plain > 0 ? own / plain : 1) + perShare * at(shares, channel);
    }
  });
  return shared.fill(0, known.last + 1);
}

/** For any range of indexes. The cells nearest to it tell how far out the sum of its channels' variances is. */
export function varianceOfRange(
  cells: CellResponse,
  noise: CellNoise,
  shared: Float64Array,
  { first, last }: ChannelRange,
): number {
  const sum = totalOf(shared.subarray(first, last + 1));
  const [from, to] = [cells.cellOf(first), cells.cellOf(last) + 1];
  const inCells = totalOf(shared.subarray(cells.bounds[from], cells.bounds[to]));
  const whole = totalOf(varianceOfArea(cells, noise, from, to));
  return inCells > 0 ? (sum * whole) / inCells : 0;
}

export interface ErrorReach {
  /** The widest area whose error is right nearly everywhere in the spectrum. */
  channels: number;
  /** The least and the most that the error of a wider area is, as a multiple of the true one. Null if there is no wider. */
  beyond: [number, number] | null;
}

/** Holds the errors that adding up `shared` gives against the true ones, for areas of each width. */
export function reachOfErrors(
  cells: CellResponse,
  noise: CellNoise,
  shared: Float64Array,
  peakChannels: number,
): ErrorReach {
  const inCells = cells.sumsOf(shared);
  const bySize = new Map<number, number[]>();
  for (const [from, to] of cells.stretches()) {
    const [size, variance] = [2 ** Math.ceil(Math.log2(to - from)), totalOf(varianceOfArea(cells, noise, from, to))];
    if (!(totalOf(noise.variances.subarray(from, to)) > 0) || size * cells.width <= peakChannels) continue;
    if (!bySize.has(size)) bySize.set(size, []);
    bySize.get(size)?.push(Math.sqrt(totalOf(inCells.subarray(from, to)) / variance));
  }
  const sizes = [...bySize].sort(([a], [b]) => a - b);
  const isRight = (ratio: number): boolean => ratio < TOLERANCE && ratio > 1 / TOLERANCE;
  const failing = sizes.findIndex(([, ratios]) => ratios.filter(isRight).length < 0.95 * ratios.length);
  if (failing < 0) return { channels: at(cells.bounds, cells.count) - at(cells.bounds, 0), beyond: null };
  const wider = sizes.slice(failing).flatMap(([, ratios]) => ratios);
  return {
    channels: Math.max(Math.round(peakChannels), (sizes[failing - 1]?.[0] ?? 0) * cells.width),
    beyond: [Math.min(...wider), Math.max(...wider)],
  };
}
