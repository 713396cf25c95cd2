import type { Calibration } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import type { UnseenLine } from '../calibration/not-seen.js';
import type { ActivityResults } from './activity.js';
import type { AlignmentResults } from './alignment.js';
import type { AngleResults } from './angles.js';
import type { EfficiencyResults } from './efficiency.js';
import type { IdentificationResults } from './identification.js';
import type { LinesResults } from './lines.js';
import type { Stored } from './result-table.js';

export interface CalibrationPoint {
  channel: Measured;
  energy: Measured;
  /** The fitted less the given energy. */
  residual: Measured;
  /** The source that was named. */
  nuclide: string | null;
  /** That source, or the member of its chain that gives the line. */
  emitter: string | null;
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
  /** The main lines of the sources that gave no peak. */
  not_seen: UnseenLine[];
  /** The sources, and main members of their chains, that gave none at all. */
  nuclides_not_seen: string[];
}

export type DetectorRow = { name: string } & (
  ({ error: null } & CalibrationFacts) | { error: string; calibration: null }
);

/** Each view's name, and the data that it draws. */
export interface CalibrationResults
  extends ActivityResults, AlignmentResults, AngleResults, EfficiencyResults, IdentificationResults, LinesResults {
  calibrated: { name: string } & CalibrationFacts & Stored;
  calibratedSet: { sources: string[]; spectra: DetectorRow[]; failed: number } & Stored;
}
