// Takes away all but the full-energy peaks, from the highest channel down, and scales what is left up to gamma rays.
//
// Stripping alone is linear and has no bias, but it takes each channel of a peak for a gamma ray, and so makes the
// escape peaks and Compton edges too wide. Later passes therefore first take off the sharp lines that fit the peaks,
// and strip only what those leave. That changes shapes, and leaves areas as they were.
import { at } from '../../common/collections.js';
import type { Progress } from '../../common/task.js';
import { totalOf } from '../../spectra/spectrum.js';
import { inRows, type Work } from '../../spectra/turns.js';
import type { CellResponse } from './cells.js';
import { addPeaks, fittingAmounts, trialLinesOf } from './peak-amounts.js';
import type { Response } from './response.js';

const [MIN_PASSES, MAX_PASSES] = [2, 8];
/** A response that reaches above its peak leaves a pass something to put right. This share of the counts is too little to matter. */
const SETTLED = 1e-4;
/** The floor under the peaks is at least this many errors high, so that noise seldom makes a channel negative. */
const FLOOR_ERRORS = 3;

export interface Stripped {
  /** Gamma rays in each channel, with peaks as wide as they were measured. */
  values: Float64Array;
  /** The same with sharp lines, which is what the response folds. */
  amounts: Float64Array;
  /** All but the peaks, as it was taken off. */
  removed: Float64Array;
  /** What was taken off, and the peaks of the lines that best fit the remainder. */
  refolded: Float64Array;
}

/** `cells` is filled on the way. */
export function* stripping(
  counts: Float64Array,
  variances: Float64Array,
  response: Response,
  cells: CellResponse,
  progress: Progress,
): Work<Stripped> {
  const { known, peakAreas } = response;
  const blank = (): Float64Array => new Float64Array(counts.length);
  const lines = yield* trialLinesOf(response);
  const [amounts, removed, rest, leftOver] = [blank(), blank(), blank(), blank()];
  const size = totalOf(counts.map(Math.abs));
  let fitted: Float64Array = new Float64Array(lines.length);
  for (let pass = 1; ; pass++) {
    progress(`Unfolding, pass ${pass}`);
    const [sharp, peaks] = [blank(), addPeaks(lines, fitted, blank())];
    lines.forEach(({ channel }, line) => (sharp[channel] = at(fitted, line)));
    const netAt = (channel: number): number => at(counts, channel) - at(removed, channel) - at(peaks, channel);
    yield* inRows(known.last - known.first + 1, 2 * counts.length, (row) => {
      const channel = known.last - row;
      leftOver[channel] = netAt(channel) / at(peakAreas, channel);
      const change = at(sharp, channel) + at(leftOver, channel) - at(amounts, channel);
      amounts[channel] = at(amounts, channel) + change;
      const end = response.restOf(channel, rest);
      for (let index = 0; index < end; index++) removed[index] = (removed[index] ?? 0) + change * (rest[index] ?? 0);
      if (pass === 1) cells.add(channel, at(peakAreas, channel), rest.subarray(0, end));
    });
    let unsettled = 0;
    const wholeLines = fitted.map((amount, line) => amount / at(lines, line).area);
    const values = addPeaks(lines, wholeLines, blank());
    for (let channel = known.first; channel <= known.last; channel++) {
      unsettled += Math.abs(netAt(channel) - at(leftOver, channel) * at(peakAreas, channel));
      values[channel] = at(values, channel) + netAt(channel) / at(peakAreas, channel);
    }
    const net = counts.map((count, index) => count - at(removed, index));
    const floor = removed.map((level, index) => Math.max(level, FLOOR_ERRORS * Math.sqrt(at(variances, index))));
    fitted = yield* fittingAmounts(lines, net, floor);
    if (pass === MAX_PASSES || (pass >= MIN_PASSES && !(unsettled > SETTLED * size))) {
      values.fill(0, 0, known.first).fill(0, known.last + 1);
      return { values, amounts, removed, refolded: addPeaks(lines, fitted, removed.slice()) };
    }
  }
}
