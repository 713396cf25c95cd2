// The result of FITS, of APPLYFITS and of a FIT of several spectra: many fits as one table.
import { formatMeasured, type Measured } from '../../common/measured.js';
import { alignedLines, counted } from '../../common/words.js';
import { type FitResult, formatFitted, type PeakFields } from './fit.js';

export interface ListedFit extends FitResult {
  /** Its place in its spectrum's list, from 1. */
  number: number;
  /** The counts have changed since it was kept, so these figures are from a new fit. */
  refitted: boolean;
  stored: boolean;
  /** `intensity` is a percentage of the spectrum's reference line. */
  peaks: (PeakFields & { intensity: Measured | null })[];
}

export interface LeftOut {
  name: string;
  /** Null if it is the whole spectrum that was left out. */
  number: number | null;
  regions: [number, number][];
  reason: string;
}

export interface FitTable {
  title: string;
  fits: ListedFit[];
  left_out: LeftOut[];
  /** For each spectrum that has intensities, the line that is 100. `corrected` is false for plain ratios of areas. */
  references: { name: string; centroid: number; energy: number | null; corrected: boolean }[];
  warnings: string[];
}

export const asListed = (result: FitResult, number: number, stored: boolean, refitted = false): ListedFit => ({
  ...result,
  number,
  refitted,
  stored,
  peaks: result.peaks.map((peak) => ({ ...peak, intensity: null })),
});

export function leftOutText({ name, number, regions, reason }: LeftOut): string {
  const channels = regions.map((range) => range.join('-')).join(', ');
  return `${number === null ? name : `Fit ${number} of ${name} (channels ${channels})`} is left out: ${reason}`;
}

function referenceText({ references }: FitTable): string[] {
  const [first] = references;
  if (!first) return [];
  const line = first.energy === null ? `channel ${first.centroid.toFixed(1)}` : `${first.energy.toFixed(1)} keV`;
  const what = first.corrected ? 'Intensities are corrected for efficiency' : 'Intensities are plain ratios of areas';
  return [`${what}, and the line at ${line} is 100${references.length > 1 ? ' in each spectrum' : ''}.`];
}

/** A doubtful peak shows only its area, as in a single fit. */
export function fitTableLines(table: FitTable): string[] {
  const { fits } = table;
  if (fits.length === 0) return [];
  const isOneSpectrum = new Set(fits.map(({ name }) => name)).size === 1;
  const rows = fits.flatMap(({ name, number, peaks, chi2, dof }) =>
    peaks.map(({ energy, fwhm_kev: width, centroid, fwhm, area, intensity, trouble }, index) => {
      const sure = (measured: Measured | null): string => (!measured ? '' : trouble ? '?' : formatFitted(measured));
      return [
        isOneSpectrum ? '' : name,
        index === 0 ? String(number) : '',
        ...(energy ? [sure(energy), sure(width), '', ''] : ['', '', sure(centroid), sure(fwhm)]),
        formatMeasured(area),
        sure(intensity),
        index === 0 ? (chi2 / dof).toFixed(2) : '',
      ];
    }),
  );
  const headings = ['spectrum', 'fit', 'energy keV', 'FWHM keV', 'centroid', 'FWHM', 'area', 'intensity', 'chi2/dof'];
  return [...referenceText(table), ...alignedLines([headings, ...rows])];
}

/** What each fit has to say of itself, which follows the table. */
export const notesOnFits = ({ fits }: FitTable): string[] =>
  fits.flatMap(({ name, number, warnings }) => warnings.map((warning) => `Fit ${number} of ${name}: ${warning}`));

export const countOfFits = (fits: readonly FitResult[]): string =>
  `${counted(fits.length, 'fit')} with ${counted(fits.flatMap(({ peaks }) => peaks).length, 'peak')}`;
