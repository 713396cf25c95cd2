// The results of MATCHGAINS and BETA.
import type { Measured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import type { ShiftedLine } from '../alignment/doppler.js';
import { gainsText, type GainsWritten, show, type TablesOf, withinFolder } from './result-table.js';

/** A line at raw channel x of the reference is at `shift + (1 + drift_percent / 100) * x` in the run. */
export interface Drift {
  drift_percent: Measured;
  shift: Measured;
  shift_held: boolean;
  /** How many were matched. */
  lines: number;
  chi2: number;
  dof: number;
  /** The width of its lines over the reference's. */
  width_ratio: number | null;
  /** In keV and raw channels, lowest first. Null if the reference has none. */
  calibration: number[] | null;
}

export type DriftRow = { name: string; runs: string[]; detector: number } & (
  ({ error: null } & Drift) | { error: string }
);

export interface AngleRow extends Pick<ShiftedLine, 'status' | 'energy' | 'residual'> {
  name: string;
  /** Null with `angles=`. */
  detector: number | null;
  theta: number;
  expected_kev: number;
}

export interface AlignmentResults {
  matchedGains: { reference: string; spectra: DriftRow[]; failed: number; gains?: GainsWritten; warnings: string[] };
  beta: {
    line_kev: number;
    beta: Measured;
    /** The line's energy at rest, in keV. */
    energy: Measured;
    chi2: number;
    dof: number;
    spectra: AngleRow[];
    warnings: string[];
  };
}

export const ALIGNMENT_TABLES: TablesOf<AlignmentResults> = {
  matchedGains: ({ reference, spectra, failed, gains, warnings }) => ({
    title: `Gains against ${reference}: ${spectra.length - failed} of ${spectra.length} matched`,
    above: [],
    rows: [
      ['Spectrum', 'Run', 'Drift %', 'Shift, ch', 'Lines', 'Chi2/dof', 'Width ratio'],
      ...spectra.map((row) => {
        if (row.error !== null) return [row.name];
        const { name, runs, drift_percent: drift, shift, lines, chi2, dof, width_ratio: ratio } = row;
        return [
          ...[name, `${runs[0] ?? ''}${runs.length > 1 ? ` +${runs.length - 1}` : ''}`],
          ...[show(drift), row.shift_held ? 'held' : show(shift), `${lines}`],
          ...[dof > 0 ? (chi2 / dof).toFixed(1) : '', ratio?.toFixed(2) ?? ''],
        ];
      }),
    ],
    failures: spectra.map(({ error }) => error),
    below: [...gainsText(gains), ...warnings],
  }),
  beta: ({ line_kev: kev, beta, energy, chi2, dof, spectra, warnings }) => ({
    title: `Doppler shift of the ${kev} keV line in ${counted(spectra.length, 'spectrum', 'spectra')}`,
    above: [
      `beta = ${show(beta)}, and the energy at rest is ${show(energy)} keV`,
      ...(dof > 0
        ? [
            `Chi-squared ${chi2.toFixed(1)} on ${counted(dof, 'degree')} of freedom${chi2 > dof ? ', and the errors are enlarged to match' : ''}`,
          ]
        : []),
    ],
    rows: [
      ['Spectrum', 'Theta', 'keV', 'Seen - fit', 'Remark'],
      ...spectra.map(({ name, theta, energy: seen, residual, status }) => [
        ...[withinFolder(name, spectra), theta.toFixed(1), show(seen), show(residual), status === 'used' ? '' : status],
      ]),
    ],
    pulls: dof > 0 ? spectra.map(({ residual }) => (residual ? residual[0] / residual[1] : NaN)) : undefined,
    below: warnings,
  }),
};
