import type { PeakMisfit } from '../../analysis/coincidences/fit-scheme.js';
import type { IntensityRow } from '../../analysis/coincidences/fitted-scheme.js';
import type { Measured } from '../../common/measured.js';
import type { SchemeCheck } from '../../nuclides/scheme/verify.js';

export interface FittedRow extends IntensityRow {
  /** Its index in the scheme as it was fitted, and the names of its levels. */
  transition: number;
  from: string;
  to: string;
  /** As fitted, and as the scheme now has it. */
  energy: Measured | null;
  scheme_kev: number | null;
}

export interface SchemeResults {
  /** `lists` is what the view shows. The result always has every row. */
  schemeCheck: SchemeCheck & { file: string; lists: 'faults' | 'all' };
  schemeFit: {
    file: string;
    matrix: string;
    within_s: number | null;
    transitions: FittedRow[];
    norm: { transition: number; energy_kev: number | null; value: number };
    chi2: number;
    dof: number;
    /** What the errors have been multiplied by. */
    error_scale: number;
    misfits: PeakMisfit[];
    warnings: string[];
    check: SchemeCheck;
  };
}

declare module '../../syntax/outcome.js' {
  interface Results extends SchemeResults {}
}
