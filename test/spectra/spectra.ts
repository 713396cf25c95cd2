import { newSpectrum } from '../../src/spectra/spectrum.js';

/** `calibration` is a list of coefficients in keV. */
export function spectrumOf(counts: ArrayLike<number>, { firstChannel = 0, calibration = null, ...rest } = {}) {
  const axis = { first: firstChannel, length: counts.length, efficiency: null };
  const axes = [{ ...axis, calibration: calibration && inUnit('keV', calibration) }];
  return newSpectrum(Float64Array.from(counts), undefined, { axes, ...rest });
}

export function inUnit(unit: string, coefficients: number[], rest = {}) {
  return { form: 'polynomial' as const, coefficients, covariance: null, unit, ...rest };
}

/** A level background with some channels set to other counts. */
export function spiked(channels: number, background: number, spikes: Record<number, number> = {}) {
  return Array.from({ length: channels }, (_, channel) => spikes[channel] ?? background);
}

export function speText(counts: readonly number[], calibration: readonly number[] = []) {
  const data = `$MEAS_TIM:\n90 100\n$DATA:\n0 ${counts.length - 1}\n${counts.join('\n')}\n`;
  return `${data}$MCA_CAL:\n${calibration.length}\n${calibration.join(' ')}\n`;
}
