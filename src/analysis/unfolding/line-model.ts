// The response at any energy, interpolated between those to some single lines.
import { at } from '../../common/collections.js';
import { movedContinuum } from './continuum-map.js';
import {
  ELECTRON_KEV,
  endOf,
  type LineParts,
  type LinePeak,
  PAIR_PEAKS,
  type PairPeak,
  totalCountsOf,
} from './line-parts.js';
import { areaOf, type Piece } from './profile.js';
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
    readonly lines: readonly LineParts[],
    readonly sigmaAt: Trend,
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
  private peakToTotalAt(kev: number): number {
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
      const peak = movedPeak(line.peak, kev, this.stretchOf(line.peak, kev), 1);
      return movedContinuum(line, kev, peak, weight * area * this.continuumRatioAt(kev));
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
