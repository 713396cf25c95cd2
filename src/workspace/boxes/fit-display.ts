import type { ChannelRange } from '../../spectra/items.js';
import type { KeptCurve, KeptFit } from '../fits/state.js';

/** Values at `first`, `first + step` and so on. */
export interface Samples {
  first: number;
  step: number;
  values: readonly number[];
}

/** What an analysis shows in a box until NOFITS. Places are channels of the current spectrum, or x of a graph. */
export interface FitDisplay {
  curves: readonly (Samples & { role: 'total' | 'part' | 'background' })[];
  /** Each is pointed at from the axis, and its label stands over it. */
  peaks: readonly { at: number; label: string | null }[];
  regions: readonly (ChannelRange & { background: boolean })[];
  /** In standard deviations, for a strip under the data. */
  residuals: readonly Samples[];
  /** Under the plot. Those that would take over a third of the box are left out. */
  lines: readonly string[];
  /** The fit itself, if this shows one. It is kept here so that UNDO brings back an earlier fit whole. */
  kept?: KeptFit | KeptCurve;
  /** NOFITS has put the spectrum's list of fits out of sight. */
  hidesList?: boolean;
  /** Its live spectrum has grown since. */
  isOfEarlierCounts?: boolean;
  /** It is what a level scheme predicts, and so is of the whole spectrum. */
  isPrediction?: boolean;
}

export const NO_FIT: FitDisplay = { curves: [], peaks: [], regions: [], residuals: [], lines: [] };
