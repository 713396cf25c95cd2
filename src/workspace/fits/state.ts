// What a login's fits leave behind, and the choices that the key f fits with.
import { BACKGROUNDS } from '../../analysis/fitting/background.js';
import type { FitPart } from '../../analysis/fitting/fit-curves.js';
import { type PeakFit, SHAPES } from '../../analysis/fitting/peak-options.js';
import type { FitRecord } from '../../analysis/kept-fits/record.js';
import type { FitResult } from '../../analysis/results/fit.js';
import type { DataTable } from '../../common/data-table.js';
import type { Item, Spectrum } from '../../spectra/items.js';
import type { Region } from '../boxes/region.js';

export interface KeptFit {
  spectrum: Spectrum;
  fit: PeakFit;
  result: FitResult;
  /** Whether FIT alone would make it again. */
  fromGates: boolean;
  record: FitRecord;
  /** The box's window when the fit was put there, by which REFIT knows that a region has been marked since. */
  window?: Item;
  /** For a fit that was picked from the list, the view that it had. While that lasts, f fits the same regions. */
  pickedIn?: Region | undefined;
}

/** A fit of the user's own formula. */
export interface KeptCurve {
  name: string;
  /** Throws a UserError for a part that it does not have. */
  itemOf: (part: FitPart) => Item;
  /** A row for each point, with all the parts. */
  table: () => DataTable;
}

export const FIT_CHOICES = {
  shape: SHAPES,
  background: ['auto', ...BACKGROUNDS],
  fwhm: ['shared', 'free'],
  position: ['free', 'fixed', 'shared'],
} as const;
export type FitChoices = { [Name in keyof typeof FIT_CHOICES]: (typeof FIT_CHOICES)[Name][number] };

export class FitState {
  /** For a script, which has no box to show it. */
  latest: KeptFit | KeptCurve | undefined;
  /**
   * Set if no box shows the latest fit, as with a text table or a map. It has what the current box showed at the time,
   * which is older and so must not be taken for it.
   */
  undrawn: { inSight: object | undefined } | undefined;
  choices: FitChoices = { shape: 'auto', background: 'auto', fwhm: 'shared', position: 'free' };
}
