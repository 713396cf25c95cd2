import type { Calibration, Efficiency } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';

/** What became of a new calibration. */
export interface Stored {
  /** The items that were written. */
  names: string[];
  message: string;
}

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

export interface EfficiencyPoint {
  x: Measured;
  efficiency: Measured;
  fitted: Measured | null;
  /** How far the curve is above the point, as a fraction. */
  residual: Measured;
  /** It lies far from its neighbours, and the curve does not use it. */
  outlier: boolean;
  nuclide: string | null;
}

export interface PeakRow {
  centroid: Measured;
  energy: Measured;
  area: Measured;
}

export interface CandidateRow {
  nuclide: string;
  energy: number;
  verdict: 'confirmed' | 'possible' | 'unlikely';
  /** Energies of its other lines. */
  seen: number[];
  missing: number[];
}

export interface EscapeRow {
  kind: 'single' | 'double';
  parent: Measured;
}

export interface IdentifiedPeak extends PeakRow {
  corrected_area: Measured | null;
  /** A nuclide, `single escape`, `double escape` or `annihilation`. */
  label: string | null;
  escape: EscapeRow | null;
  candidates: CandidateRow[];
}

export interface LineRow {
  nuclide: string;
  energy: Measured;
  /** Photons per decay. */
  intensity: Measured;
  half_life_days: number | null;
}

/** Each view's name, and the data that it draws. */
export interface CalibrationResults {
  calibrated: { name: string } & CalibrationFacts & Stored;
  calibratedSet: { sources: string[]; spectra: DetectorRow[]; failed: number } & Stored;
  efficiencyFit: {
    name: string;
    efficiency: Efficiency;
    relative: boolean;
    chi2: number;
    dof: number;
    points: EfficiencyPoint[];
  } & Stored;
  identified: { name: string; nuclides: string[]; peaks: IdentifiedPeak[] };
  escapes: { name: string; escapes: (PeakRow & EscapeRow & { ratio: Measured })[] };
  peakToTotal: {
    name: string;
    range: [number, number];
    peaks: (Omit<PeakRow, 'energy'> & { energy: Measured | null })[];
  } & Record<'area' | 'total' | 'ratio', Measured>;
  gammaLines: { lines: LineRow[] };
}
