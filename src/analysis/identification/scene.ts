// A spectrum's peaks, its resolution, and the least peak that it could have shown at each energy.
import { at, clamp, firstAtLeast, median } from '../../common/collections.js';
import { type Calibration, channelAt, energyAt, gainAt } from '../../spectra/calibration.js';
import { efficiencyAt, rangeOf } from '../../spectra/efficiency.js';
import type { Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { normalDensity } from '../fitting/normal-density.js';
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import { energyScaleOf } from './energy-peaks.js';
import type { EnergyPeak } from './escapes.js';
import { areaAboveValleys, visibleArea } from './sensitivity.js';

export interface ScenePeak {
  /** Its places among the peaks as they were given. It has more than one if the search split it. */
  indexes: number[];
  kev: number;
  kevError: number;
  fwhmKev: number;
  area: number;
  areaError: number;
  doubtful: boolean;
}

/** Few detectors see anything below this, and the L X-rays there are not in the library. */
export const MIN_KEV = 22;
/** A detector whose FWHM at 662 keV is above this is taken for a scintillator. */
const COARSE_KEV = 9;
/** Electronic noise widens a peak as much as the statistics of this energy do. */
const NOISE_KEV = { fine: 400, coarse: 10 };
/** The statistics of charge in germanium give the square of the FWHM at least this much for each keV. */
const FANO_KEV = 0.0017;
const GUIDES = 7;
const SAME_PEAK_FWHM = 0.6;
/** `visibleArea` cannot be missed. The search finds half of the peaks that have this part of it. */
const USUALLY_FOUND = 0.6;

function joined(one: ScenePeak, other: ScenePeak): ScenePeak {
  const area = one.area + other.area;
  return {
    indexes: [...one.indexes, ...other.indexes],
    kev: (one.kev * one.area + other.kev * other.area) / area,
    kevError: Math.min(one.kevError, other.kevError),
    fwhmKev: Math.max(one.fwhmKev, other.fwhmKev),
    // Their errors come mostly from how the area is shared between them.
    ...{ area, areaError: Math.max(one.areaError, other.areaError), doubtful: one.doubtful && other.doubtful },
  };
}

function remembering(of: (kev: number) => number): (kev: number) => number {
  const known = new Map<number, number>();
  return (kev) => {
    const key = Math.round(2 * kev) / 2;
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = of(key)));
    return value;
  };
}

export class Scene {
  /** In order of energy. */
  readonly peaks: ScenePeak[] = [];
  /** Germanium's is fine, and a scintillator's is coarse. */
  readonly resolution: 'fine' | 'coarse';
  readonly topKev: number;
  readonly #calibration: Calibration;
  readonly #energies: number[];
  #residue: Float64Array | undefined;
  /** At each peak's energy, the usual width over the square root of the energy with its noise. */
  readonly #widths: { kev: number[]; scales: number[] };

  /** There must be a peak. */
  constructor(
    readonly spectrum: Spectrum,
    peaks: readonly EnergyPeak[],
    readonly toleranceKev: number | undefined,
  ) {
    this.#calibration = energyScaleOf(spectrum);
    this.topKev = energyAt(this.#calibration, channelsOf(at(spectrum.axes, 0)).last);
    const given = peaks
      .map(({ energyKev: [kev, kevError], fwhmKev, area: [area, areaError], doubtful = false }, index): ScenePeak => ({
        ...{ indexes: [index], kev, kevError, fwhmKev, areaError },
        area: Math.max(area, 1e-30),
        doubtful: doubtful || !(area > 0),
      }))
      .sort((a, b) => a.kev - b.kev);
    const clear = given.filter(({ doubtful }) => !doubtful);
    const guides = clear.length > 0 ? clear : given;
    const at662 = median(guides.map(({ kev, fwhmKev }) => fwhmKev * Math.sqrt(662 / Math.max(kev, 30)))) ?? 0;
    this.resolution = at662 > COARSE_KEV ? 'coarse' : 'fine';
    const scales = given.map(({ kev }) => {
      const nearest = guides.toSorted((a, b) => Math.abs(a.kev - kev) - Math.abs(b.kev - kev)).slice(0, GUIDES);
      const sorted = nearest.map((guide) => guide.fwhmKev / this.#growth(guide.kev)).sort((a, b) => a - b);
      // Of two in the middle the narrower is taken, since blends and humps are wide.
      return at(sorted, (sorted.length - 1) >> 1);
    });
    this.#widths = { kev: given.map(({ kev }) => kev), scales };
    for (const peak of given) {
      const last = this.peaks.at(-1);
      const isSplit = last && peak.kev - last.kev < SAME_PEAK_FWHM * this.fwhmAt(peak.kev) * (this.isCoarse ? 0.5 : 1);
      this.peaks.splice(this.peaks.length - Number(isSplit ?? false), 1, isSplit ? joined(last, peak) : peak);
    }
    this.#energies = this.peaks.map(({ kev }) => kev);
  }

  get isCoarse(): boolean {
    return this.resolution === 'coarse';
  }

  /** Of a single line. */
  fwhmAt(kev: number): number {
    const { kev: energies, scales } = this.#widths;
    const learnt = at(scales, Math.min(firstAtLeast(energies, kev), scales.length - 1)) * this.#growth(kev);
    return Math.max(learnt, Math.sqrt(FANO_KEV * Math.max(1, kev)));
  }

  peaksNear(kev: number, reachKev: number): ScenePeak[] {
    return this.peaks.slice(firstAtLeast(this.#energies, kev - reachKev), firstAtLeast(this.#energies, kev + reachKev));
  }

  /** The area at which the search begins to find a peak. It is infinite outside the spectrum. */
  readonly leastArea = remembering((kev) =>
    kev < this.topKev ? USUALLY_FOUND * visibleArea(this.spectrum, ...this.#inChannels(kev)) : Infinity,
  );

  /** Counts that stand above the continuum and are in no peak. In a scintillator, the search can take a line for continuum. */
  readonly overlookedArea = remembering((kev) => {
    const [channel, fwhm] = this.#inChannels(kev);
    return Math.max(
      0,
      areaAboveValleys((this.#residue ??= this.#withoutPeaks()), channel - at(this.spectrum.axes, 0).first, fwhm),
    );
  });

  /** The spectrum's own efficiency, if it has one. Beyond its points, this is the value at the nearest, and that one's energy. */
  measuredEfficiency(kev: number): { value: number; kev: number } | undefined {
    const { efficiency } = at(this.spectrum.axes, 0);
    if (!efficiency) return undefined;
    const byEnergy = efficiency.against === 'energy';
    const x = byEnergy ? kev : this.#inChannels(kev)[0];
    const [low = x, high = x] = rangeOf(efficiency) ?? [];
    const within = clamp(x, low, high);
    // Its error is not wanted, and takes most of the time.
    const [value = 0] = efficiencyAt({ ...efficiency, covariance: null }, within) ?? [];
    if (!(value > 0)) return undefined;
    return { value, kev: within === x ? kev : byEnergy ? within : energyAt(this.#calibration, within) };
  }

  #withoutPeaks(): Float64Array {
    const counts = Float64Array.from(this.spectrum.counts);
    for (const { kev, fwhmKev, area } of this.peaks) {
      const [channel] = this.#inChannels(kev);
      const middle = channel - at(this.spectrum.axes, 0).first;
      const sigma = Math.max(0.5, fwhmKev / gainAt(this.#calibration, channel) / FWHM_PER_SIGMA);
      const last = Math.min(counts.length - 1, middle + 5 * sigma);
      for (let index = Math.max(0, Math.ceil(middle - 5 * sigma)); index <= last; index++)
        counts[index] = Math.max(0, at(counts, index) - area * normalDensity(index - middle, sigma));
    }
    return counts;
  }

  #inChannels(kev: number): [channel: number, fwhm: number] {
    const channel = channelAt(this.#calibration, kev, channelsOf(at(this.spectrum.axes, 0)));
    return [channel, Math.max(1, this.fwhmAt(kev) / gainAt(this.#calibration, channel))];
  }

  #growth(kev: number): number {
    return Math.sqrt(Math.max(0, kev) + NOISE_KEV[this.resolution]);
  }
}
