// What a spectrum could have shown: how a detector's response falls with energy, and the least peak that stands out.
import { clamp } from '../../common/collections.js';
import type { Spectrum } from '../../spectra/items.js';

const VISIBLE_SIGMAS = 6;
const MIN_COUNTS = 30;

/** The relative efficiency of an ordinary coaxial germanium detector. */
export function usualEfficiency(energyKev: number): number {
  const x = energyKev / 130;
  return x ** -0.8 / (1 + x ** -3);
}

/** The least area that could not be missed at a channel. Infinite where the spectrum has nothing, as under its threshold. */
export function visibleArea({ axes, counts, errors }: Spectrum, channel: number, fwhm: number): number {
  const index = Math.round(channel) - (axes[0]?.first ?? 0);
  if (index < fwhm || index > counts.length - 1 - fwhm) return Infinity;
  const varianceOver = (from: number, to: number): number => {
    let sum = 0;
    for (let each = clamp(Math.ceil(from), 0, counts.length); each <= Math.min(to, counts.length - 1); each++) {
      sum += errors === 'counting' || errors === null ? Math.abs(counts[each] ?? 0) : (errors[each] ?? 0) ** 2;
    }
    return sum;
  };
  const isLive = counts.findIndex((count) => count !== 0) < index - fwhm && counts.findLastIndex(Boolean) > index;
  return isLive ? MIN_COUNTS + VISIBLE_SIGMAS * Math.sqrt(2 * varianceOver(index - fwhm, index + fwhm)) : Infinity;
}

/** The part of a Gaussian that lies within its FWHM. */
const WITHIN_FWHM = 0.76;

/** The area that a peak at an index would have, if the continuum ran straight between the lowest places on either side. */
export function areaAboveValleys(counts: ArrayLike<number>, middle: number, fwhm: number): number {
  const width = Math.max(1, Math.round(fwhm));
  const sumAbout = (offset: number): number => {
    const from = Math.round(middle + offset * fwhm - (width - 1) / 2);
    let sum = 0;
    for (let each = from; each < from + width; each++) sum += counts[each] ?? Infinity;
    return sum;
  };
  const offsets = [1.25, 1.75, 2.5];
  const chords = offsets.flatMap((left) =>
    offsets.map((right) => (sumAbout(-left) * right + sumAbout(right) * left) / (left + right)),
  );
  const area = (sumAbout(0) - Math.min(...chords)) / WITHIN_FWHM;
  return Number.isFinite(area) ? area : 0;
}
