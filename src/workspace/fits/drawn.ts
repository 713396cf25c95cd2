// All that a box draws of fits: the one in hand, and the rest of its spectrum's list.
import { type FitRecord, isCurrent } from '../../analysis/kept-fits/record.js';
import { briefFitLines } from '../../analysis/results/fit-text.js';
import { fitResult } from '../../analysis/results/fit.js';
import { at } from '../../common/collections.js';
import type { Spectrum } from '../../spectra/items.js';
import type { Box } from '../boxes/box.js';
import { type FitDisplay, NO_FIT } from '../boxes/fit-display.js';
import { predictionFor } from '../schemes/prediction.js';
import { peakCurves } from './curves.js';
import { fitsOf } from './lists.js';
import type { KeptFit } from './state.js';

const EARLIER = 'This fit is of earlier counts. The key | fits the present ones.';
const CHANGED = 'The counts have changed since this fit. The key | fits them again.';

/** A frame asks for every fit, and they change only with the spectrum. */
const DISPLAYS = new WeakMap<Spectrum, WeakMap<FitRecord, FitDisplay | null>>();

/** With today's calibration. Null if the counts are no longer those that were fitted. */
export function displayOf(record: FitRecord, name: string, spectrum: Spectrum): FitDisplay | null {
  const known = DISPLAYS.get(spectrum) ?? new WeakMap<FitRecord, FitDisplay | null>();
  DISPLAYS.set(spectrum, known);
  if (!known.has(record)) known.set(record, isCurrent(record, spectrum) ? madeDisplay(record, name, spectrum) : null);
  return known.get(record) ?? null;
}

function madeDisplay(record: FitRecord, name: string, spectrum: Spectrum): FitDisplay {
  const { options, fit } = record;
  const result = fitResult(name, spectrum, options, fit);
  return {
    ...peakCurves(spectrum, options, fit),
    peaks: [],
    regions: [],
    lines: briefFitLines(result, []),
    kept: { spectrum, fit, result, record, fromGates: false },
  };
}

/** A fit whose counts have changed shows no figures, but can still be chosen, to be fitted again or dropped. */
export const changedDisplay = (kept: KeptFit): FitDisplay => ({ ...NO_FIT, lines: [CHANGED], kept });

/** What the latest analysis put in the box, as it stands with the data that the box has now. */
export function displayInHand({ fit, current, name }: Box): FitDisplay {
  if (fit === NO_FIT) return predictionFor(current)?.display ?? fit;
  const { kept } = fit;
  if (!kept || !('record' in kept) || current.item.type !== 'spectrum' || kept.spectrum === current.item) return fit;
  const fresh = displayOf(kept.record, name, current.item);
  // A live spectrum grows at every refresh, which would leave no time to read its fit.
  const isGrowing = current.lineage.some(({ source }) => source.type === 'live') && fit.curves.length > 0;
  if (!fresh && isGrowing) return { ...fit, lines: [EARLIER, ...fit.lines], isOfEarlierCounts: true };
  if (!fresh) return { ...changedDisplay(kept), regions: fit.regions };
  if (at(kept.spectrum.axes, 0) === at(current.item.axes, 0) && fit.curves.length > 0) return fit;
  return { ...fresh, peaks: fit.peaks, regions: fit.regions };
}

/** The other fits of the list that are in view, and are still true of the data. */
export function listedDisplays(box: Box): FitDisplay[] {
  const { fit, current, name } = box;
  const [spectrum, shown] = [current.item, box.shown('x')];
  if (fit.hidesList || spectrum.type !== 'spectrum') return [];
  const own = fit.kept && 'record' in fit.kept ? fit.kept.record.id : undefined;
  const inView = ({ options }: FitRecord): boolean =>
    options.regions.some(({ first, last }) => box.fromOwn(last) >= shown.low && box.fromOwn(first) <= shown.high);
  return fitsOf(current)
    .all.filter((record) => record.id !== own && inView(record))
    .flatMap((record) => displayOf(record, name, spectrum) ?? []);
}

/** The largest come first, as a narrow screen has no room for them all. */
function labelsFor({ view }: Box, displays: readonly FitDisplay[]): FitDisplay['peaks'] {
  return displays
    .flatMap(({ kept }) => (kept && 'result' in kept ? kept.result.peaks : []))
    .sort((a, b) => b.area[0] - a.area[0])
    .map(({ centroid, energy, trouble }) => ({
      at: centroid[0],
      label: trouble ? '?' : ((view.units === 'energy' ? energy : null) ?? centroid)[0].toFixed(1),
    }));
}

export function drawnIn(box: Box): FitDisplay {
  const [own, others] = [displayInHand(box), listedDisplays(box)];
  // PEAKFIND and IDENTIFY have labels of their own for the same peaks.
  const labels = own.peaks.length > 0 && !own.kept ? [] : labelsFor(box, others);
  return {
    ...own,
    curves: [...others.flatMap(({ curves }) => curves), ...own.curves],
    peaks: [...own.peaks, ...labels],
  };
}
