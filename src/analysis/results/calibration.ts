import type { Calibration } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import type { EfficiencyResults } from './efficiency.js';
import type { IdentificationResults } from './identification.js';
import type { LinesResults } from './lines.js';
import type { Stored } from './result-table.js';

export interface CalibrationPoint {
  channel: Measured;
  energy: Measured;
  /** The fitted less the given energy. */
  residual: Measured;
  nuclide: string | null;
  /** In keV. */
  fwhm: Measured | null;
}

export interface CalibrationFacts extends Pick<Calibration, 'covariance' | 'unit'> {
  /** Coefficients, lowest first. */
  calibration: number[];
  order: number;
  chi2: number | null;
  dof: number;
  rms: number;
  /** The points cover under a third of the channels. */
  extrapolated: boolean;
  /** The width of the source's leading line. */
  resolution: { energy: number; fwhm: Measured } | null;
  points: CalibrationPoint[];
}

export type DetectorRow = { name: string } & (
  ({ error: null } & CalibrationFacts) | { error: string; calibration: null }
);

/** Each view's name, and the data that it draws. */
export interface CalibrationResults extends EfficiencyResults, IdentificationResults, LinesResults {
  calibrated: { name: string } & CalibrationFacts & Stored;
  calibratedSet: { sources: string[]; spectra: DetectorRow[]; failed: number } & Stored;
}
