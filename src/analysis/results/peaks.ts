// The result of PEAKFIND, as scripts get it and in words.
import { formatMeasured, type Measured } from '../../common/measured.js';
import { alignedLines, counted } from '../../common/words.js';
import type { FoundPeak, PeakSearch } from '../peaks/index.js';
import { inAxisUnit, unitHeadings } from './axis-values.js';
import type { CalibratedFields, ErrorSource } from './fit.js';

export type ListedPeak = FoundPeak & CalibratedFields;

export interface PeakList {
  name: string;
  /** The channels that the list covers. */
  regions: [number, number][];
  peaks: ListedPeak[];
  widths: string | null;
  shape_from: PeakSearch['shapeFrom'];
  errors: ErrorSource;
  warnings: string[];
}

export interface PeakResults {
  peaks: PeakList;
}

export function peakTitle({ name, regions, peaks, widths, shape_from: from }: PeakList): string {
  const where = regions.map((region) => region.join('-')).join(', ');
  const found = peaks.length > 0 ? counted(peaks.length, 'peak') : 'no peaks';
  return `PEAKFIND ${name} ${where}: ${found}${from === 'widths' ? `, shape from ${widths ?? ''}` : ''}`;
}

/** A heading and a row for each peak. `brief` leaves out channels where there are energies. */
export function peakTable(peaks: readonly ListedPeak[], brief = false): string[] {
  if (peaks.length === 0) return [];
  const shown = (measured: Measured | null): string => (measured ? formatMeasured(measured) : '');
  const rows = peaks.map((peak) => [
    shown(inAxisUnit(peak)?.centroid ?? null),
    shown(inAxisUnit(peak)?.fwhm ?? null),
    shown(brief && inAxisUnit(peak) ? null : peak.centroid),
    shown(inAxisUnit(peak) ? null : peak.fwhm),
    shown(peak.area),
    shown(peak.corrected_area),
    peak.doubtful ? 'doubtful' : peak.broad ? 'broad' : '',
  ]);
  return alignedLines([[...unitHeadings(peaks), 'centroid', 'FWHM', 'area', 'corrected', ''], ...rows]);
}
