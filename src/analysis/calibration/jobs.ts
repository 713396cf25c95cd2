// The long parts of calibration and identification, which take and give plain data so that a thread can do them.
import { describeError, UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import type { Spectrum } from '../../spectra/items.js';
import type { Peak } from '../identification/energy-peaks.js';
import { findPeaks } from '../peaks/index.js';
import type { Sources } from './source-lines.js';
import { calibrateFromLines, type SourceFit } from './unaided.js';

export function peaksOf(spectrum: Spectrum): Peak[] {
  return findPeaks(spectrum).peaks.map(({ centroid, fwhm, area, doubtful }) => ({ centroid, fwhm, area, doubtful }));
}

/** One that fails gives its reason, and does not stop the rest. */
export function calibrateEach(
  spectra: readonly Spectrum[],
  sources: Sources,
  order: number | undefined,
  progress: Progress,
): (SourceFit | string)[] {
  return spectra.map((spectrum, index) => {
    progress(spectra.length > 1 ? `Calibrating ${index + 1} of ${spectra.length}` : 'Calibrating');
    try {
      return calibrateFromLines(spectrum, peaksOf(spectrum), sources, order);
    } catch (error) {
      if (error instanceof UserError) return describeError(error);
      throw error;
    }
  });
}
