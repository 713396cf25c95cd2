import type { Spectrum } from '../../src/spectra/spectrum.js';

export function spectrumOf(counts: ArrayLike<number>, rest: Partial<Spectrum> = {}): Spectrum {
  const unknown = { title: null, liveTimeS: null, realTimeS: null, measured: null, calibration: null };
  return { ...unknown, firstChannel: 0, counts: Float64Array.from(counts), ...rest };
}

/** A level background with some channels set to other counts. */
export function spiked(channels: number, background: number, spikes: Record<number, number> = {}) {
  return Array.from({ length: channels }, (_, channel) => spikes[channel] ?? background);
}

export function speText(counts: readonly number[], calibration: readonly number[] = []) {
  const data = `$MEAS_TIM:\n90 100\n$DATA:\n0 ${counts.length - 1}\n${counts.join('\n')}\n`;
  return `${data}$MCA_CAL:\n${calibration.length}\n${calibration.join(' ')}\n`;
}
