// What a login's fits leave behind, for SAVEFIT and SHOWFIT.
import { UserError } from '../../common/errors.js';
import type { FitPart } from '../../analysis/fitting/fit-curves.js';
import type { PeakFit } from '../../analysis/fitting/peak-options.js';
import type { Item, Spectrum } from '../../spectra/items.js';
import type { Context } from '../../commands/core/context.js';
import type { FitDisplay } from '../boxes/fit-display.js';
import type { Workspace } from '../workspace.js';
import type { FitResult } from '../../analysis/results/fit.js';

export interface KeptFit {
  spectrum: Spectrum;
  fit: PeakFit;
  result: FitResult;
  /** Whether FIT alone would make it again. */
  fromGates: boolean;
}

/** A fit of the user's own formula. */
export interface KeptCurve {
  name: string;
  /** Throws a UserError for a part that it does not have. */
  itemOf: (part: FitPart) => Item;
}

/** By what the box shows, so that UNDO brings back an earlier fit whole. */
const shown = new WeakMap<FitDisplay, KeptFit | KeptCurve>();
const latest = new WeakMap<Workspace, KeptFit | KeptCurve>();

const ofPeaks = (kept: KeptFit | KeptCurve | undefined): KeptFit | undefined =>
  kept && 'fit' in kept ? kept : undefined;

export function remember({ workspace }: Context, display: FitDisplay, kept: KeptFit | KeptCurve): void {
  shown.set(display, kept);
  latest.set(workspace, kept);
}

export const fitShownAs = (display: FitDisplay): KeptFit | undefined => ofPeaks(shown.get(display));

export function fitInBox({ workspace }: Context): KeptFit | undefined {
  const box = workspace.boxes.current;
  return box && fitShownAs(box.fit);
}

/** On a screen, the one in sight. A script has its latest. */
export function currentFitOrCurve({ workspace }: Context): KeptFit | KeptCurve {
  const box = workspace.boxes.current;
  const kept = workspace.hasScreen ? box && shown.get(box.fit) : latest.get(workspace);
  if (!kept) throw new UserError('There is no fit here: FIT makes one');
  return kept;
}

export function currentFit(context: Context): KeptFit {
  const kept = ofPeaks(currentFitOrCurve(context));
  if (!kept) throw new UserError('There is no fit of peaks here: FIT makes one');
  return kept;
}
