import type { Peak } from '../identification/energy-peaks.js';

/** The greatest of the peaks that reach a channel, counting those nearer to it for more. */
export function peakNear(peaks: readonly Peak[], channel: number, slack = 0): Peak | undefined {
  const away = ({ centroid, fwhm }: Peak): number => Math.abs(centroid[0] - channel) / (fwhm[0] + slack);
  const weight = (peak: Peak): number => peak.area[0] / (away(peak) + 0.01) ** 2;
  return peaks.filter((peak) => away(peak) <= 1).sort((a, b) => weight(b) - weight(a))[0];
}
