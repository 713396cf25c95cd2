import { UserError } from '../../common/errors.js';
import { readErrors } from '../../spectra/contents.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import { countsIn, spanOf, totalOf } from '../../spectra/spectrum.js';

export interface PeakToTotal {
  peaks: Measured;
  total: Measured;
  ratio: Measured;
}

/** The part of the counts in a range that lies in some peaks within it. */
export function peakToTotal(spectrum: Spectrum, range: ChannelRange, areas: readonly Measured[]): PeakToTotal {
  const total = totalOf(countsIn(spectrum, range));
  if (!(total > 0)) throw new UserError(`Channels ${range.first}-${range.last} hold no counts`);
  const errors = readErrors(spectrum, range.first, spanOf(range));
  const totalVariance = errors ? totalOf(errors.map((error) => error * error)) : total;
  const [peaks, peakVariance] = [totalOf(areas.map(([area]) => area)), totalOf(areas.map(([, error]) => error ** 2))];
  const ratio = peaks / total;
  // The counts of the peaks are also in the total, so the two vary together.
  const shared = Math.min(peakVariance, ratio * totalVariance);
  const variance = (peakVariance - 2 * ratio * shared + ratio ** 2 * totalVariance) / total ** 2;
  return {
    peaks: [peaks, Math.sqrt(peakVariance)],
    total: [total, Math.sqrt(totalVariance)],
    ratio: [ratio, Math.sqrt(Math.max(0, variance))],
  };
}
