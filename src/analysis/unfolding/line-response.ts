// The response at any energy, interpolated between those to some single lines.
import { at, clamp, firstAtLeast } from '../../common/collections.js';
import type { Interval } from '../../common/geometry.js';
import { movedContinuum } from './continuum-map.js';
import {
  ELECTRON_KEV,
  endOf,
  type LineParts,
  type LinePeak,
  PAIR_PEAKS,
  type PairPeak,
  partsOf,
  remeasured,
  type SingleLine,
  totalCountsOf,
} from './line-parts.js';
import { addPiece, areaOf, type Piece } from './profile.js';
import type { Response } from './response.js';
import { type Trend, trendThrough } from './trend.js';

const PAIR_THRESHOLD_KEV = 2 * ELECTRON_KEV;
/** Keeps the logarithm finite for a line with no continuum. */
const LEAST_RATIO = 1e-6;

/** The one or two of some lines that lie on each side of an energy, with their weights. */
function neighbours<Line extends { kev: number }>(lines: readonly Line[], kev: number): [Line, number][] {
  const above = lines.findIndex((line) => line.kev >= kev);
  if (above <= 0) return [[at(lines, above === 0 ? 0 : lines.length - 1), 1]];
  const [low, high] = [at(lines, above - 1), at(lines, above)];
  const weight = Math.log(kev / low.kev) / Math.log(high.kev / low.kev);
  return [
    [low, 1 - weight],
    [high, weight],
  ];
}

function movedPeak({ profile, centreKev }: LinePeak, toKev: number, stretch: number, area: number): Piece {
  const from = { low: profile.startKev, high: endOf(profile) };
  const to = { low: toKev + stretch * (from.low - centreKev), high: toKev + stretch * (from.high - centreKev) };
  return { profile, from, to, factor: area / areaOf(profile) };
}

/** Areas are for one gamma ray. The lines rise in energy. */
export class LineModel {
  private readonly continuumRatioAt: Trend;
  private readonly efficiencyAt: Trend;
  private readonly pairs: { kind: PairPeak; lines: { kev: number; peak: LinePeak }[]; ratioAt: Trend }[];

  constructor(
    private readonly lines: readonly LineParts[],
    private readonly sigmaAt: Trend,
  ) {
    const ratios = lines.map(
      ({ kev, peak, continuum }) => [kev, Math.max(LEAST_RATIO, areaOf(continuum) / peak.area)] as const,
    );
    this.continuumRatioAt = trendThrough(ratios, [0, 2]);
    const efficiencies = lines.map(
      (line) => [line.kev, typeof line.gammas === 'number' ? totalCountsOf(line) / line.gammas : 1] as const,
    );
    this.efficiencyAt = trendThrough(efficiencies, [-1, 1]);
    this.pairs = (Object.keys(PAIR_PEAKS) as PairPeak[]).flatMap((kind) => {
      const seen = lines.flatMap(({ kev, peak: full, pairPeaks: { [kind]: peak } }) =>
        peak && peak.area > 0 ? { kev, peak, ratio: peak.area / full.area } : [],
      );
      if (seen.length === 0) return [];
      // Against the energy above the threshold, so that it rises from nothing there.
      const trend = trendThrough(
        seen.map(({ kev, ratio }) => [kev - PAIR_THRESHOLD_KEV, ratio]),
        [1, 2.5],
      );
      return {
        kind,
        lines: seen,
        ratioAt: (kev: number) => (kev > PAIR_THRESHOLD_KEV ? trend(kev - PAIR_THRESHOLD_KEV) : 0),
      };
    });
  }

  /** The share of all the counts that the full-energy peak has. */
  peakToTotalAt(kev: number): number {
    return 1 / this.pairs.reduce((sum, { ratioAt }) => sum + ratioAt(kev), 1 + this.continuumRatioAt(kev));
  }

  peakAreaAt(kev: number): number {
    return this.lines[0]?.gammas === 'peak' ? 1 : this.efficiencyAt(kev) * this.peakToTotalAt(kev);
  }

  peakPieces(kev: number): Piece[] {
    const area = this.peakAreaAt(kev);
    return neighbours(this.lines, kev).map(([line, weight]) =>
      movedPeak(line.peak, kev, this.stretchOf(line.peak, kev), weight * area),
    );
  }

  restPieces(kev: number): Piece[] {
    const area = this.peakAreaAt(kev);
    const continuum = neighbours(this.lines, kev).flatMap(([line, weight]) => {
      const { low } = movedPeak(line.peak, kev, this.stretchOf(line.peak, kev), 1).to;
      return movedContinuum(line, kev, low, weight * area * this.continuumRatioAt(kev));
    });
    const peaks = this.pairs.flatMap(({ kind, lines, ratioAt }) => {
      if (kev <= PAIR_THRESHOLD_KEV) return [];
      const place = PAIR_PEAKS[kind](kev);
      return neighbours(lines, kev).map(([{ peak }, weight]) =>
        movedPeak(peak, place, this.stretchOf(peak, place), weight * area * ratioAt(kev)),
      );
    });
    return [...continuum, ...peaks];
  }

  private stretchOf({ centreKev, sigmaKev, profile }: LinePeak, toKev: number): number {
    // The width that does not come from the detector stays. Sharing counts between channels twice adds some, which is taken off.
    const variance = Math.max(0, sigmaKev ** 2 + this.sigmaAt(toKev) ** 2 - this.sigmaAt(centreKev) ** 2);
    const blur = profile.stepKev ** 2 / 6;
    return Math.sqrt(Math.max(variance, blur) / (sigmaKev ** 2 + blur));
  }
}

export interface Interpolated {
  response: Response;
  /** From the lowest line to the highest. */
  measuredKev: Interval;
  /** The most that the others miss a line's peak-to-total ratio by, as a part of it. Null for two lines. */
  crossCheck: { name: string; miss: number } | null;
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
      const own = into.subarray(0, channel + 1).fill(0);
      for (const piece of model.restPieces(at(centres, channel))) addPiece(piece, edges, own);
      return own.length;
    },
  };
  if (sorted.some(({ variances }) => variances)) {
    response.foldCells = (amounts, bounds, random) => {
      const trial = random
        ? new LineModel(
            lines.map((line) => remeasured(line, random)),
            sigmaAt,
          )
        : model;
      const [cellEdges, folded] = [
        Float64Array.from(bounds, (bound) => at(edges, bound)),
        new Float64Array(amounts.length),
      ];
      amounts.forEach((amount, cell) => {
        const kev = (at(cellEdges, cell) + at(cellEdges, cell + 1)) / 2;
        folded[cell] = at(folded, cell) + amount * trial.peakAreaAt(kev);
        for (const piece of trial.restPieces(kev))
          addPiece({ ...piece, factor: amount * piece.factor }, cellEdges, folded);
      });
      return folded;
    };
  }
  const misses = lines.slice(1, -1).map(({ name, kev }, index) => {
    const without = new LineModel(lines.toSpliced(index + 1, 1), sigmaAt);
    return { name, miss: Math.abs(without.peakToTotalAt(kev) / model.peakToTotalAt(kev) - 1) };
  });
  return {
    response,
    measuredKev: { low: at(lines, 0).kev, high: at(lines, lines.length - 1).kev },
    crossCheck: misses.sort((a, b) => b.miss - a.miss)[0] ?? null,
  };
}
