import { at } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { fitPeaks } from '../fitting/fit-peaks.js';

/** Half the ranges in which a peak is looked for, in channels. The narrowest that holds one has the fewest neighbours. */
const REACHES = [8, 20, 60];
/** Two standard deviations each way, which hold 95% of a peak. */
const HALF_GATE_FWHM = 0.85;

export function gateOnPeak(projection: Spectrum, channel: number): ChannelRange | undefined {
  const whole = channelsOf(at(projection.axes, 0));
  for (const reach of REACHES) {
    const region = {
      first: Math.max(whole.first, Math.round(channel) - reach),
      last: Math.min(whole.last, Math.round(channel) + reach),
    };
    const [peak] =
      orUndefined(
        () => fitPeaks(projection, { regions: [region], peaks: [channel], shape: 'gauss', misfit: false }).peaks,
      ) ?? [];
    if (!peak || peak.trouble) continue;
    const [[centre], [fwhm]] = [peak.centroid, peak.fwhm];
    if (fwhm > reach / 2 || Math.abs(centre - channel) > fwhm) continue;
    return { first: Math.round(centre - HALF_GATE_FWHM * fwhm), last: Math.round(centre + HALF_GATE_FWHM * fwhm) };
  }
  return undefined;
}
