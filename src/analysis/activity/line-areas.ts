// The net counts of a spectrum at the places of known lines, whether or not a peak shows there.
import { at, dotProduct, sumOf } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { channelAt, energyAt, gainAt } from '../../spectra/calibration.js';
import type { Calibration, Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { energyScaleOf, inEnergy } from '../identification/energy-peaks.js';
import type { EnergyPeak } from '../identification/escapes.js';
import type { Channels } from '../peaks/channels.js';
import { BEYOND_CORE } from '../peaks/feature.js';
import { type FoundPeak, searchPeaks } from '../peaks/index.js';
import { lineAt, NO_SHARES, type Shape } from '../peaks/shape.js';
import { fixedLine, type Neighbour } from './fixed-line.js';

export interface LineArea {
  kev: number;
  fwhmKev: number;
  area: number;
  /** Of the area, if the counts that it truly stands for were these. */
  varianceAt: (counts: number) => number;
  /** The part of that which comes from the background's spectrum. */
  backgroundVariance: number;
  /** How much of a line at this energy is in the area. */
  shareOf: (kev: number) => number;
  /** The search found a peak here. */
  isPeak: boolean;
}

export type Resolution = (kev: number) => number;
type Peak = FoundPeak & EnergyPeak;

/** Peaks so close together that only their sum is well known. */
interface Cluster {
  peaks: Peak[];
  kev: number;
}

/** In FWHM: how far a line may be from the peak that is its own, and how near two peaks are one measurement. */
const [OWN_PEAK, CLUSTERED] = [0.6, 1];
/** In standard deviations. Weaker peaks say too little of the resolution. */
const CLEAR_PEAK = 10;
const ENOUGH_CLEAR_PEAKS = 3;
/** A broadened peak, such as that at 511 keV, is no Gaussian, and its wings could pass for a line beside it. */
const BROAD_WINGS = { part: 0.015, reachFwhm: 2 };

/** A scintillator's continuum has edges and humps as wide as its peaks, which can be this part of it. */
const CONTINUUM_FEATURES = 0.02;

/** Whether it is a scintillator's. */
export const isWide = ({ kev, fwhmKev }: Pick<LineArea, 'kev' | 'fwhmKev'>): boolean =>
  fwhmKev > Math.max(0.012 * kev, 4.5);

const usualResolution: Resolution = (kev) => Math.sqrt(1 + 0.002 * Math.max(0, kev));

/**
 * Pile-up moves counts into a peak's tails, and a live-time clock has allowed for those already. So a standard and its
 * samples are compared by their `core`. Efficiencies from elsewhere go with the `whole` area, which FIT gives.
 */
export type AreaKind = 'core' | 'whole';

export class MeasuredSpectrum {
  /** All that the search found, in order of energy. */
  readonly peaks: Peak[];
  /** What the spectrum's own peaks say of the resolution, if they say anything. */
  readonly resolution: Resolution | undefined;
  readonly #calibration: Calibration;
  readonly #channels: Channels;
  readonly #clearPeaks: number;
  readonly #clusters: Cluster[] = [];
  readonly #areas = new Map<number, LineArea | undefined>();
  #shape: Shape;

  constructor(
    readonly spectrum: Spectrum,
    readonly name: string,
    readonly kind: AreaKind = 'whole',
  ) {
    const calibration = (this.#calibration = energyScaleOf(spectrum, name));
    const { channels, shape, peaks } = searchPeaks(spectrum);
    this.#channels = channels;
    this.peaks = peaks.map((peak) => ({ ...peak, ...inEnergy(calibration, peak) }));
    this.#clearPeaks = peaks.filter(({ significance }) => significance > CLEAR_PEAK).length;
    const own = this.#clearPeaks > 0 ? shape : undefined;
    this.#shape = own ?? this.#shapeWith(usualResolution);
    this.resolution = own && ((kev) => own.fwhmAt(this.#positionOf(kev)) * this.#gainAt(this.#positionOf(kev)));
    for (const peak of this.peaks.filter(({ doubtful }) => !doubtful)) {
      const [last, [kev]] = [this.#clusters.at(-1), peak.energyKev];
      const before = last?.peaks.at(-1);
      if (!last || !before || kev - before.energyKev[0] > CLUSTERED * this.fwhmAt(kev))
        this.#clusters.push({ peaks: [peak], kev });
      else if (last.peaks.push(peak) && last.peaks.every(({ area }) => area[0] <= peak.area[0])) last.kev = kev;
    }
  }

  /** For a spectrum with too few peaks to show its own resolution along the whole range. */
  borrowResolution(from: () => Resolution | undefined): boolean {
    const resolution = this.#clearPeaks < ENOUGH_CLEAR_PEAKS ? from() : undefined;
    if (resolution) this.#shape = this.#shapeWith(resolution);
    return resolution !== undefined;
  }

  fwhmAt(kev: number): number {
    const position = this.#positionOf(kev);
    return this.#shape.fwhmAt(position) * this.#gainAt(position);
  }

  /** One area for each of these energies, unless an earlier one holds it or it is off the live channels. */
  areasAt(energies: readonly number[]): LineArea[] {
    const areas: { area: LineArea; cluster: Cluster | undefined }[] = [];
    for (const kev of energies.filter((each) => this.covers(each))) {
      const cluster = this.#clusterAt(kev);
      const isHeld = areas.some((other) =>
        cluster
          ? other.cluster === cluster
          : !other.cluster && Math.abs(other.area.kev - kev) < CLUSTERED * other.area.fwhmKev,
      );
      if (isHeld) continue;
      const area = this.#areas.get(kev) ?? this.#areaAt(kev, cluster);
      this.#areas.set(kev, area);
      if (area) areas.push({ area, cluster });
    }
    return areas.map(({ area }) => area).sort((a, b) => a.kev - b.kev);
  }

  covers(kev: number): boolean {
    const { origin, first, last } = this.#channels;
    return kev > energyAt(this.#calibration, origin + first) && kev < energyAt(this.#calibration, origin + last);
  }

  /** What this spectrum, as a background, puts into an area of another, and the variance of that. */
  countsIn({ kev, shareOf }: LineArea): [counts: number, variance: number] | undefined {
    const [here] = this.areasAt([kev]);
    if (!here) return undefined;
    const peaks = this.#clusters.flatMap((cluster) => (cluster === this.#clusterAt(kev) ? [] : cluster.peaks));
    const shares = peaks.map(({ energyKev }) => shareOf(energyKev[0]));
    const own = this.#clusterAt(kev)?.peaks.map(({ energyKev }) => shareOf(energyKev[0])) ?? [1];
    const share = Math.max(...own);
    return [
      share * here.area + sumOf(peaks.map((peak, index) => at(shares, index) * this.#areaOf(peak)[0])),
      share ** 2 * here.varianceAt(here.isPeak ? here.area : 0) +
        sumOf(peaks.map((peak, index) => (at(shares, index) * this.#areaOf(peak)[1]) ** 2)),
    ];
  }

  #areaAt(kev: number, cluster: Cluster | undefined): LineArea | undefined {
    const { unit, origin } = this.#channels;
    const neighbours = this.#clusters
      .flatMap((other) => (other === cluster ? [] : other.peaks))
      .map(({ centroid, fwhm, area, broad }): Neighbour => {
        const feature = lineAt(this.#shape, centroid[0] - origin, area[0] / unit);
        return { ...feature, fwhm: broad ? fwhm[0] : feature.fwhm, areaError: Math.min(area[0], area[1]) / unit };
      });
    const line = fixedLine(this.#channels, this.#shape, this.#positionOf(cluster?.kev ?? kev), neighbours);
    if (!line) return undefined;
    const missed = this.kind === 'core' ? dotProduct(this.#shape.sharesAt(this.#positionOf(kev)), BEYOND_CORE) : 0;
    const size = unit * (1 - missed);
    const isBeside = (peak: Peak): boolean =>
      peak.broad &&
      !cluster?.peaks.includes(peak) &&
      Math.abs(peak.energyKev[0] - kev) < BROAD_WINGS.reachFwhm * peak.fwhmKev;
    const wings = BROAD_WINGS.part * sumOf(this.peaks.filter(isBeside).map(({ area }) => area[0]));
    const common = { kev, fwhmKev: this.fwhmAt(kev), backgroundVariance: 0 };
    const features = isWide(common) && this.#clearPeaks > 0 ? CONTINUUM_FEATURES * size * line.floor : 0;
    const counting = (counts: number): number =>
      wings ** 2 + features ** 2 + size ** 2 * line.floor + size * line.gain * Math.max(0, counts);
    if (!cluster) {
      const shareOf = (other: number): number =>
        Math.abs(other - kev) > 8 * common.fwhmKev || this.#clusterAt(other)
          ? 0
          : line.shareAt(this.#positionOf(other));
      return { ...common, area: size * line.area, varianceAt: counting, shareOf, isPeak: false };
    }
    const parts = cluster.peaks.map((peak) => this.#areaOf(peak));
    const area = sumOf(parts.map(([counts]) => counts));
    // What the search's error has beyond counting comes from the peak's shape, and so grows with its size.
    const fromShape = Math.max(0, sumOf(parts.map(([, error]) => error ** 2)) - counting(area)) / area ** 2;
    return {
      ...{ ...common, area, isPeak: true },
      varianceAt: (counts) => counting(counts) + fromShape * counts ** 2,
      shareOf: (other) => {
        const widths = Math.min(...cluster.peaks.map((peak) => Math.abs(other - peak.energyKev[0]))) / common.fwhmKev;
        if (widths > 3) return 0;
        const owner = this.#clusterAt(other);
        return owner ? Number(owner === cluster) : Math.exp(-2 * Math.LN2 * widths ** 2);
      },
    };
  }

  #areaOf({ area: [area, error], core }: FoundPeak): Measured {
    const counts = this.kind === 'core' ? core.part * area : area;
    return [counts, Math.min(counts, this.kind === 'core' ? counts * core.error : error)];
  }

  #clusterAt(kev: number): Cluster | undefined {
    let [nearest, least]: [Cluster | undefined, number] = [undefined, OWN_PEAK];
    const usual = this.fwhmAt(kev);
    for (const cluster of this.#clusters) {
      for (const { energyKev, fwhmKev, broad } of cluster.peaks) {
        const widths = Math.abs(energyKev[0] - kev) / (broad ? Math.min(Math.max(usual, fwhmKev), 2 * usual) : usual);
        if (widths < least) [nearest, least] = [cluster, widths];
      }
    }
    return nearest;
  }

  #positionOf(kev: number): number {
    return channelAt(this.#calibration, kev, channelsOf(at(this.spectrum.axes, 0))) - this.#channels.origin;
  }

  #gainAt(position: number): number {
    return gainAt(this.#calibration, position + this.#channels.origin);
  }

  #shapeWith(resolution: Resolution): Shape {
    const kevAt = (position: number): number => energyAt(this.#calibration, position + this.#channels.origin);
    return {
      fwhmAt: (position) => resolution(kevAt(position)) / this.#gainAt(position),
      sharesAt: () => [...NO_SHARES],
      ...{ widthSpreadAt: () => 0, errorOfShares: () => 0, doubt: 1, roughness: 0.01 },
    };
  }
}

/** Takes from each area what the background gave in the same live time. */
export function lessBackground(areas: readonly LineArea[], background: MeasuredSpectrum, scale: number): LineArea[] {
  return areas.flatMap((each) => {
    const [counts, variance] = background.countsIn(each) ?? [];
    if (counts === undefined || variance === undefined) return [];
    const backgroundVariance = scale ** 2 * variance;
    const varianceAt = (net: number): number => each.varianceAt(net + scale * counts) + backgroundVariance;
    return { ...each, area: each.area - scale * counts, varianceAt, backgroundVariance };
  });
}
