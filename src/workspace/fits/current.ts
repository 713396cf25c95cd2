// The fit that SAVEFIT and SHOWFIT mean.
import { UserError } from '../../common/errors.js';
import type { FitDisplay } from '../boxes/fit-display.js';
import type { LoginContext } from '../workspace.js';
import { displayInHand } from './drawn.js';
import type { KeptCurve, KeptFit } from './state.js';

const ofPeaks = (kept: KeptFit | KeptCurve | undefined): KeptFit | undefined =>
  kept && 'fit' in kept ? kept : undefined;

export function remember({ workspace }: LoginContext, display: FitDisplay, kept: KeptFit | KeptCurve): void {
  display.kept = workspace.fits.latest = kept;
}

export const fitShownAs = (display: FitDisplay): KeptFit | undefined => ofPeaks(display.kept);

export function fitInBox({ workspace }: LoginContext): KeptFit | undefined {
  const box = workspace.boxes.current;
  return box && fitShownAs(displayInHand(box));
}

/** On a screen, the one in sight. A script has its latest. */
export function currentFitOrCurve({ workspace, notices }: LoginContext): KeptFit | KeptCurve {
  const box = workspace.boxes.current;
  const display = workspace.usesBoxes && box ? displayInHand(box) : undefined;
  const kept = workspace.usesBoxes ? display?.kept : workspace.fits.latest;
  if (ofPeaks(kept) && display?.curves.length === 0)
    throw new UserError('The counts have changed since this fit: REFIT fits them again');
  if (!kept) throw new UserError('There is no fit here: FIT makes one');
  if (display?.isOfEarlierCounts) notices?.add('This fit is of earlier counts than the box now shows.');
  return kept;
}

export function currentFit(context: LoginContext): KeptFit {
  const kept = ofPeaks(currentFitOrCurve(context));
  if (!kept) throw new UserError('There is no fit of peaks here: FIT makes one');
  return kept;
}
