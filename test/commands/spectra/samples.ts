import { openDatabase } from '../../../src/spectra/database/library.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { scratch } from '../../support/scratch.js';

/** Ten counts a channel, apart from the spikes. With a gain, its energy is gain x channel. */
export function spectrum(length: number, spikes: Record<number, number>, gain?: number) {
  const counts = Int32Array.from({ length }, (_, channel) => spikes[channel] ?? 10);
  const calibration = gain
    ? { form: 'polynomial' as const, coefficients: [0, gain], covariance: null, unit: 'keV' }
    : null;
  return newSpectrum(counts, [length], { axes: [{ first: 0, length, calibration, efficiency: null }] });
}

export function graph(x: number[], y: number[], errors?: number[]) {
  return {
    type: 'graph' as const,
    title: null,
    comments: [],
    x: { label: null, values: x, errors: null },
    y: { label: null, values: y, errors: errors ? { minus: errors, plus: errors } : null },
  };
}

/** `ge` covers 0-2048 keV and `wide` 0-4096 keV, and both have a line at 500 keV. `raw` has no calibration. */
export async function sampleDirectory() {
  const directory = scratch();
  const database = openDatabase(directory);
  await database.write('ge', spectrum(4096, { 1000: 900, 3000: 400 }, 0.5));
  await database.write('wide', spectrum(2048, { 250: 600 }, 2));
  await database.write('raw', spectrum(1024, { 700: 300 }));
  await database.write('curve', graph([1, 2, 3, 4, 5], [10, 40, 90, 40, 10], [8, 8, 8, 8, 8]));
  await database.write(
    'mat',
    newSpectrum(
      Int32Array.from({ length: 4096 }, (_, index) => index >> 6),
      [64, 64],
    ),
  );
  return directory;
}
