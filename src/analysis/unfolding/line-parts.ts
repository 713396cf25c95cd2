// Divides the spectrum of a single line into its parts, each of which moves with energy in its own way.
import { at, clamp } from '../../common/collections.js';
import type { Random } from '../../common/random.js';
import { totalOf } from '../../spectra/spectrum.js';
import { areaOf, type Profile, profileOf } from './profile.js';
import { PEAK_REACH, withoutStep } from './response.js';
import { isWide, widePeakIn } from './wide-peak.js';

export const ELECTRON_KEV = 511;
/** The peaks that pair production makes, and where each lies for a gamma ray's energy. */
export const PAIR_PEAKS = {
  single: (kev: number) => kev - ELECTRON_KEV,
  double: (kev: number) => kev - 2 * ELECTRON_KEV,
  annihilation: () => ELECTRON_KEV,
};
export type PairPeak = keyof typeof PAIR_PEAKS;
/** Nearer to the threshold there are too few pairs to measure, and a peak at 511 keV comes from the source. */
export const MIN_PAIR_KEV = 1150;
/** The standard deviation that the electron's motion gives to an annihilation photon. */
const DOPPLER_KEV = 1.1;
const MIN_PEAK_ERRORS = 3;

export interface SingleLine {
  name: string;
  kev: number;
  sigmaKev: number;
  /** The counts are in even steps from `startKev`. */
  startKev: number;
  stepKev: number;
  counts: Float64Array;
  variances: Float64Array | null;
  /** The energies of peaks that are no part of the response. */
  strayKev: number[];
  /** The number of gamma rays that gave it, or which of its counts stand for that. */
  gammas: number | 'sum' | 'peak';
}

export interface LinePeak {
  profile: Profile;
  centreKev: number;
  sigmaKev: number;
  area: number;
  variance: number;
}

export interface LineParts extends Pick<SingleLine, 'name' | 'kev' | 'gammas'> {
  peak: LinePeak;
  pairPeaks: Partial<Record<PairPeak, LinePeak>>;
  /** It ends where the peak does. */
  continuum: Profile;
  continuumVariances: Float64Array | null;
}

interface NetCounts {
  net: Float64Array;
  variance: number;
}

export function partsOf(line: SingleLine, sigmaAt: (kev: number) => number): LineParts {
  const { name, kev, gammas, sigmaKev, startKev, stepKev, variances } = line;
  const counts = line.counts.slice();
  const indexAt = (place: number): number => clamp((place - startKev) / stepKev, 0, counts.length);
  const about = (centre: number, sigma: number): [number, number] => [
    Math.floor(indexAt(centre - PEAK_REACH * sigma) + 1e-6),
    Math.ceil(indexAt(centre + PEAK_REACH * sigma) - 1e-6),
  ];
  const varianceIn = (from: number, to: number): number => totalOf(variances?.subarray(from, to) ?? []);
  const [peakStart, peakEnd] = about(kev, sigmaKev);

  /** What stands above the straight line between the two sides. */
  function aboveSides(from: number, to: number): NetCounts | undefined {
    const side = Math.min(Math.max(2, Math.round((to - from) / 2)), from, peakStart - to);
    if (side < 1) return undefined;
    const [left, right] = [
      totalOf(counts.subarray(from - side, from)) / side,
      totalOf(counts.subarray(to, to + side)) / side,
    ];
    const under = (index: number): number => left + ((right - left) * (index + 0.5 + side / 2)) / (to - from + side);
    const sides = varianceIn(from - side, from) + varianceIn(to, to + side);
    return {
      net: counts.slice(from, to).map((count, index) => count - under(index)),
      variance: varianceIn(from, to) + sides * ((to - from) / side / 2) ** 2,
    };
  }

  function fitted(from: number, to: number, centreKev: number, sigma: number): NetCounts | undefined {
    const peak = widePeakIn(counts.subarray(from, to), indexAt(centreKev) - 0.5 - from, sigma / stepKev);
    return peak && { net: peak.net, variance: (peak.varianceFactor * varianceIn(from, to)) / (to - from) };
  }

  /** Takes a peak off the continuum. */
  function lifted(centreKev: number, sigma: number, isWanted: boolean): LinePeak | undefined {
    const [from, to] = about(centreKev, sigma);
    if (from === 0 || to >= peakStart) return undefined;
    const found = isWide(sigma, stepKev) ? fitted(from, to, centreKev, sigma) : aboveSides(from, to);
    if (!found) return undefined;
    const { net, variance } = found;
    const area = totalOf(net);
    const under = totalOf(counts.subarray(from, to)) - area;
    if (isWanted && !(area > MIN_PEAK_ERRORS * Math.sqrt(variance) + 2e-3 * under)) return undefined;
    net.forEach((count, index) => (counts[from + index] = at(counts, from + index) - count));
    return { profile: profileOf(startKev + from * stepKev, stepKev, net), centreKev, sigmaKev: sigma, area, variance };
  }

  const widthAt = (place: number, isBroadened: boolean): number =>
    Math.hypot(sigmaAt(place), isBroadened ? DOPPLER_KEV : 0);
  for (const stray of line.strayKev) lifted(stray, widthAt(stray, true), false);
  const pairPeaks: LineParts['pairPeaks'] = {};
  if (kev > MIN_PAIR_KEV) {
    for (const kind of ['double', 'single', 'annihilation'] as const) {
      const place = PAIR_PEAKS[kind](kev);
      pairPeaks[kind] = lifted(place, widthAt(place, kind !== 'double'), true);
    }
  }
  const gross = { start: peakStart, values: counts.slice(peakStart, peakEnd) };
  const { values } = withoutStep(gross, counts, indexAt(kev) - 0.5, sigmaKev / stepKev);
  values.forEach((value, index) => (counts[peakStart + index] = at(gross.values, index) - value));
  const profile = profileOf(startKev + peakStart * stepKev, stepKev, values);
  return {
    ...{ name, kev, gammas, pairPeaks },
    peak: { profile, centreKev: kev, sigmaKev, area: areaOf(profile), variance: varianceIn(peakStart, peakEnd) },
    continuum: profileOf(startKev, stepKev, counts.subarray(0, peakEnd)),
    continuumVariances: variances?.subarray(0, peakStart) ?? null,
  };
}

/** The parts as another measurement might have given them. Only the variance of the noise matters, so it is uniform. */
export function remeasured(parts: LineParts, random: Random): LineParts {
  const noise = (variance: number): number => Math.sqrt(12 * variance) * (random.next() - 0.5);
  const moved = (peak: LinePeak): LinePeak => ({ ...peak, area: peak.area + noise(peak.variance) });
  const { continuum, continuumVariances } = parts;
  let drift = 0;
  const sums = continuum.sums.map((sum, index) => sum + (drift += noise(continuumVariances?.[index - 1] ?? 0)));
  const pairPeaks = Object.entries<LinePeak | undefined>(parts.pairPeaks).map(
    ([kind, peak]) => [kind, peak && moved(peak)] as const,
  );
  return {
    ...parts,
    peak: moved(parts.peak),
    pairPeaks: Object.fromEntries(pairPeaks),
    continuum: { ...continuum, sums },
  };
}

export const endOf = ({ startKev, stepKev, sums }: Profile): number => startKev + stepKev * (sums.length - 1);

export const totalCountsOf = ({ peak, pairPeaks, continuum }: LineParts): number =>
  Object.values<LinePeak | undefined>(pairPeaks).reduce(
    (sum, each) => sum + (each?.area ?? 0),
    peak.area + at(continuum.sums, continuum.sums.length - 1),
  );
