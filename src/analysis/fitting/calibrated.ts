import { energyAt, energyErrorAt, gainAt, inKev } from '../../spectra/calibration.js';
import { efficiencyAt, isFarOutside } from '../../spectra/efficiency.js';
import type { Axis } from '../../spectra/items.js';
import { type Measured, quotient } from '../../common/measured.js';

/** Each is null if the axis lacks the calibration for it. */
export interface CalibratedPeak {
  /** In keV, with the calibration's own error. */
  energy: Measured | null;
  fwhmKev: Measured | null;
  /** Over the efficiency at the centroid, with that efficiency's error. Also null far outside the curve's points. */
  correctedArea: Measured | null;
}

export function calibratedPeak(
  { calibration, efficiency }: Axis,
  { centroid, fwhm, area }: Record<'centroid' | 'fwhm' | 'area', Measured>,
): CalibratedPeak {
  const [scale, [channel, channelError]] = [inKev(calibration), centroid];
  const gain = scale ? Math.abs(gainAt(scale, channel)) : 0;
  const energy: Measured | null = scale && [
    energyAt(scale, channel),
    Math.hypot(gain * channelError, energyErrorAt(scale, channel) ?? 0),
  ];
  const place = efficiency?.against === 'channel' ? channel : energy?.[0];
  const share =
    efficiency && place !== undefined && !isFarOutside(efficiency, place) ? efficiencyAt(efficiency, place) : null;
  return { energy, fwhmKev: scale && [gain * fwhm[0], gain * fwhm[1]], correctedArea: share && quotient(area, share) };
}
