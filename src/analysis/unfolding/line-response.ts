// The response on a spectrum's channels, from those to some single lines.
import { at, clamp, firstAtLeast } from '../../common/collections.js';
import type { Interval } from '../../common/geometry.js';
import { shiftsOfModel } from './line-errors.js';
import { LineModel } from './line-model.js';
import { partsOf, type SingleLine } from './line-parts.js';
import { addPiece } from './profile.js';
import type { Response } from './response.js';
import { trendThrough } from './trend.js';

export interface Interpolated {
  response: Response;
  /** From the lowest line to the highest. */
  measuredKev: Interval;
  lineCount: number;
}

/** For the channels whose edges are `edges`, in keV. There must be at least two lines. */
export function interpolatedResponse(given: readonly SingleLine[], edges: Float64Array): Interpolated {
  const sorted = given.toSorted((a, b) => a.kev - b.kev);
  const sigmaAt = trendThrough(
    sorted.map(({ kev, sigmaKev, stepKev }) => [kev, Math.max(sigmaKev, stepKev / 10)]),
    [0, 0.7],
  );
  const lines = sorted.map((line) => partsOf(line, sigmaAt));
  const model = new LineModel(lines, sigmaAt);
  const centres = edges.subarray(1).map((edge, channel) => (edge + at(edges, channel)) / 2);
  const known = { first: firstAtLeast(edges, 0), last: centres.length - 1 };
  const ofEach = (value: (kev: number, channel: number) => number): Float64Array =>
    centres.map((kev, channel) => (channel < known.first ? 0 : value(kev, channel)));
  const channelAt = (kev: number): number => clamp(firstAtLeast(edges, kev) - 1, 0, known.last);

  const response: Response = {
    known,
    sigmas: ofEach((kev, channel) => sigmaAt(kev) / (at(edges, channel + 1) - at(edges, channel))),
    peakAreas: ofEach((kev) => model.peakAreaAt(kev)),
    peakOf(channel) {
      const pieces = model.peakPieces(at(centres, channel));
      const start = channelAt(Math.min(...pieces.map(({ to }) => to.low)));
      const values = new Float64Array(channelAt(Math.max(...pieces.map(({ to }) => to.high))) + 1 - start);
      for (const piece of pieces) addPiece(piece, edges, values, start);
      return { start, values };
    },
    restOf(channel, into) {
      const pieces = model.restPieces(at(centres, channel));
      const own = into.subarray(0, channelAt(Math.max(0, ...pieces.map(({ to }) => to.high))) + 1).fill(0);
      for (const piece of pieces) addPiece(piece, edges, own);
      return own.length;
    },
    foldedShifts: (amounts, bounds) =>
      shiftsOfModel(
        model,
        amounts,
        Float64Array.from(bounds, (bound) => at(edges, bound)),
      ),
  };
  return {
    response,
    measuredKev: { low: at(lines, 0).kev, high: at(lines, lines.length - 1).kev },
    lineCount: lines.length,
  };
}
