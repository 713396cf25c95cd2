import { join } from 'node:path';
import { polynomial } from '../../src/spectra/calibration.js';
import { writeNative } from '../../src/spectra/native/write.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { scratch } from './scratch.js';

/** 1000 x 1000 channels of 2 keV, with one count in each and three hot ones. */
export function hotMatrix() {
  const counts = new Uint16Array(1e6).fill(1);
  for (const [x, y, count] of [
    [200, 700, 901],
    [700, 200, 451],
    [800, 703, 151],
  ]) {
    counts[y * 1000 + x] = count;
  }
  const matrix = newSpectrum(counts, [1000, 1000]);
  for (const axis of matrix.axes) axis.calibration = polynomial([0, 2]);
  return matrix;
}

/** A scratch directory that holds these items, by file name. */
export async function directoryOf(items) {
  const directory = scratch();
  for (const [name, item] of Object.entries(items)) await writeNative(join(directory, name), item, name);
  return directory;
}
