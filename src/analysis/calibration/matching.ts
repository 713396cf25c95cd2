// Which peak is which line of a source, under a trial calibration.
import { at, groupBy } from '../../common/collections.js';
import type { Peak } from '../identification/energy-peaks.js';
import { usualEfficiency } from '../identification/sensitivity.js';
import type { GammaLine, Nuclide } from '../../nuclides/lines.js';
import type { Measured } from '../../common/measured.js';

export interface SourceLine extends GammaLine {
  nuclide: string;
  /** Its expected area, as a part of that of its nuclide's strongest line. */
  strength: number;
}

export interface RankedPeak extends Peak {
  /** 1 for the most prominent. */
  rank: number;
}

export interface Match {
  peak: RankedPeak;
  /** The line that names the peak, and then any that are too close to it to have peaks of their own. */
  lines: SourceLine[];
  fwhmKev: number;
  /** Those of `lines` that the centroid has been freed of. They are still in the area. */
  resolved?: SourceLine[];
}

export interface Trial {
  kevAt: (channel: number) => number;
  /** How far a peak of this width may lie from its line. */
  toleranceKev: (kev: number, fwhmKev: number) => number;
}

/** A line this many widths from a peak, with none of its own, is taken to be inside it. */
const BLEND_FWHM = 1.3;

/** The strongest first. */
export function linesOf(sources: readonly Nuclide[]): SourceLine[] {
  const yieldOf = ({ energyKev, intensity }: GammaLine): number => intensity[0] * usualEfficiency(energyKev[0]);
  return sources
    .flatMap(({ name, lines }) => {
      const greatest = Math.max(...lines.map(yieldOf));
      return lines.map((line) => ({ ...line, nuclide: name, strength: yieldOf(line) / greatest }));
    })
    .sort((a, b) => b.strength - a.strength);
}

/** Area times the channel's distance from the start offsets the fall of efficiency, and puts X-rays in their place. */
export const prominenceOf = ({ area, centroid }: Peak, origin: number): number =>
  area[0] * Math.max(1, centroid[0] - origin) ** 0.8;

/** The most prominent first. */
export function ranked(peaks: readonly Peak[], origin: number): RankedPeak[] {
  return peaks
    .filter(({ area, centroid, fwhm }) => area[0] > 3 * area[1] && fwhm[0] > 0 && centroid[1] < fwhm[0])
    .sort((a, b) => prominenceOf(b, origin) - prominenceOf(a, origin))
    .map((peak, index) => ({ ...peak, rank: index + 1 }));
}

/** The strongest line chooses first, and takes the greatest peak within reach. */
export function matchLines(lines: readonly SourceLine[], peaks: readonly RankedPeak[], trial: Trial): Match[] {
  const placed = peaks.map((peak) => {
    const [channel, half] = [peak.centroid[0], peak.fwhm[0] / 2];
    const [kev, fwhmKev] = [trial.kevAt(channel), trial.kevAt(channel + half) - trial.kevAt(channel - half)];
    return { peak, kev, fwhmKev, reach: trial.toleranceKev(kev, fwhmKev), lines: [] as SourceLine[] };
  });
  const left = lines.filter((line) => {
    const free = placed.find((each) => each.lines.length === 0 && Math.abs(each.kev - line.energyKev[0]) <= each.reach);
    free?.lines.push(line);
    return !free;
  });
  const taken = placed.filter((each) => each.lines.length > 0);
  for (const line of left) {
    taken.find(({ kev, fwhmKev }) => Math.abs(kev - line.energyKev[0]) <= BLEND_FWHM * fwhmKev)?.lines.push(line);
  }
  return taken.map(({ peak, lines: own, fwhmKev }) => ({ peak, lines: own, fwhmKev }));
}

export const leadOf = ({ lines }: Match): SourceLine => at(lines, 0);

/** Of a blend, the mean in which a line further off pulls less. How much it truly pulls is uncertain by the whole. */
export function energyOfMatch(match: Match): Measured {
  const [lead, error] = leadOf(match).energyKev;
  const shift = (reachKev: number): number => {
    let [total, moment] = [0, 0];
    for (const { energyKev, strength } of match.lines.filter((line) => !match.resolved?.includes(line))) {
      const weight = strength * Math.exp(-(((energyKev[0] - lead) / reachKev) ** 2));
      [total, moment] = [total + weight, moment + weight * (energyKev[0] - lead)];
    }
    return moment / total;
  };
  return [lead + shift(match.fwhmKev), Math.hypot(error, shift(Infinity))];
}

export const byNuclide = (matches: readonly Match[]): Map<string, Match[]> =>
  groupBy(matches, (match) => leadOf(match).nuclide);
