// The one fit of a list that a box has in hand, with its figures under the plot and its peaks as markers.
import { type FitRecord, isWithin } from '../../analysis/kept-fits/record.js';
import { fitResult } from '../../analysis/results/fit.js';
import { asSpectrum } from '../../spectra/edits.js';
import { type Box, type Marker, MAX_MARKERS } from '../boxes/box.js';
import { NO_FIT } from '../boxes/fit-display.js';
import { snapped } from '../boxes/navigation.js';
import { fitShownAs } from './current.js';
import { regionsToDraw } from './display.js';
import { changedDisplay, displayOf } from './drawn.js';
import { regionsIn } from './regions.js';

export const chosenIn = (box: Box): FitRecord | undefined => fitShownAs(box.fit)?.record;

/** A doubtful peak may have wandered off, so it stands where it was asked for. */
export function numberedPlaces({ options, fit }: FitRecord): { at: number; label: string }[] {
  return fit.peaks.map(({ position, trouble }, index) => {
    const start = options.peaks?.[index];
    return { at: trouble && typeof start === 'object' ? start.at : position[0], label: String(index + 1) };
  });
}

/** FIT numbers its own markers, and those that the user has set have no label. */
const isOfAFit = ({ type, label }: Marker): boolean => type === 'peak' && /^\d+$/.test(label ?? '');

export const isMarkedIn = (
  box: Box,
  { regions }: Pick<FitRecord['options'], 'regions'>,
  { type, x }: Marker,
): boolean => type === 'peak' && isWithin(regions, box.toOwn(x));

/** The peaks become markers, so that p can take one away or add one before the next fit. */
export function markPeaks(box: Box, record: FitRecord): void {
  const added = numberedPlaces(record).map(({ at, label }): Marker => {
    return { ...snapped(box, { x: box.fromOwn(at), y: 0 }), type: 'peak', label };
  });
  const distinct = added.filter(({ x }, index) => added.findIndex((other) => other.x === x) === index);
  const others = box.view.markers.filter((marker) => !isOfAFit(marker) && !isMarkedIn(box, record.options, marker));
  box.change({ markers: [...others, ...distinct].slice(0, MAX_MARKERS) });
}

export function choose(box: Box, record: FitRecord): void {
  const [{ options, fit }, spectrum] = [record, asSpectrum(box.current.item)];
  const result = fitResult(box.name, spectrum, options, fit);
  const kept = { spectrum, fit, result, record, fromGates: false, window: box.window.item, pickedIn: box.view.region };
  const regions = regionsToDraw(regionsIn(options), box);
  box.fit = { ...(displayOf(record, box.name, spectrum) ?? changedDisplay(kept)), regions, kept };
  markPeaks(box, record);
}

/** Leaves the box with no fit in hand. */
export function putAway(box: Box): void {
  box.fit = NO_FIT;
  box.change({ markers: box.view.markers.filter((marker) => !isOfAFit(marker)) });
}
