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
  workspace.fits.undrawn = undefined;
}

/** For the latest fit, if no box shows it. */
export function markUndrawn({ workspace }: LoginContext): void {
  workspace.fits.undrawn = { inSight: workspace.boxes.current?.fit.kept };
}

export const fitShownAs = (display: FitDisplay): KeptFit | undefined => ofPeaks(display.kept);

export function fitInBox({ workspace }: LoginContext): KeptFit | undefined {
  const box = workspace.boxes.current;
  return box && fitShownAs(displayInHand(box));
}

/** On a screen, the one in sight, unless a later one could not be drawn. A script has its latest. */
export function currentFitOrCurve({ workspace, notices }: LoginContext): KeptFit | KeptCurve {
  const [box, { latest, undrawn }] = [workspace.boxes.current, workspace.fits];
  const isInSight = workspace.usesBoxes && !(undrawn && (!box?.fit.kept || box.fit.kept === undrawn.inSight));
  const display = isInSight && box ? displayInHand(box) : undefined;
  const kept = isInSight ? display?.kept : latest;
  if (ofPeaks(kept) && display?.curves.length === 0)
    throw new UserError('The counts have changed since this fit: use REFIT to fit them again');
  if (!kept) throw new UserError('There is no fit here: make one with FIT');
  if (display?.isOfEarlierCounts)
    notices?.add('This fit is of earlier counts, and not of those that the box now shows.');
  return kept;
}

export function currentFit(context: LoginContext): KeptFit {
  const kept = ofPeaks(currentFitOrCurve(context));
  if (!kept) throw new UserError('There is no fit of peaks here: make one with FIT');
  return kept;
}
