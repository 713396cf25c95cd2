import type { Spectrum } from '../../spectra/items.js';
import { findPeaks, type PeakSearch } from './index.js';

/** `findPeaks` with a result of plain data, which can pass between threads. */
export function searchJob(spectrum: Spectrum, widths: Spectrum | undefined): Omit<PeakSearch, 'fwhmAt'> {
  const { peaks, shapeFrom } = findPeaks(spectrum, { widths });
  return { peaks, shapeFrom };
}
