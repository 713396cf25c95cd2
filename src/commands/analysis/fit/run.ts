// Carries out FIT.
import { fitPeaks } from '../../../analysis/fitting/fit-peaks.js';
import { type FitOptions, NO_PEAK, type PeakFit } from '../../../analysis/fitting/peak-options.js';
import { toleranceOf } from '../../../analysis/identification/escapes.js';
import { briefFitLines, fitLines, fitTitle } from '../../../analysis/results/fit-text.js';
import { fitResult, type PeakFields } from '../../../analysis/results/fit.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { usualNuclides } from '../../../nuclides/occurrence.js';
import { scaleOfAxis } from '../../../spectra/energy-axis.js';
import type { Spectrum } from '../../../spectra/items.js';
import { contains } from '../../../spectra/spectrum.js';
import type { TypedGate } from '../../../syntax/gates.js';
import type { Outcome } from '../../../syntax/outcome.js';
import type { Box, Marker } from '../../../workspace/boxes/box.js';
import { snapped } from '../../../workspace/boxes/navigation.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import { remember } from '../../../workspace/fits/current.js';
import { peakCurves, present, regionsToDraw } from '../../../workspace/fits/display.js';
import { regionsFor } from '../../../workspace/fits/regions.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Context } from '../../core/context.js';
import { optionsFrom, type TypedSettings } from './settings.js';

const MAX_VIEW_WIDTH = 600;
/** More do not fit under the plot of a small terminal. */
const PEAKS_UNDER_PLOT = 3;
const NAMED_INTENSITY = 0.03;

/** By energy alone, so each has a question mark. IDENTIFY weighs a nuclide's other lines. */
function nuclidesNear({ energy, fwhm_kev: fwhm, area }: PeakFields): string {
  if (!energy || !fwhm) return '';
  const tolerance = toleranceOf({ energyKev: energy, fwhmKev: fwhm[0], area });
  const near = usualNuclides().filter(({ lines }) =>
    lines.some(
      ({ energyKev, intensity, isXRay, isStandard }) =>
        (isStandard ?? (!isXRay && intensity[0] >= NAMED_INTENSITY)) && Math.abs(energyKev[0] - energy[0]) <= tolerance,
    ),
  );
  return near
    .slice(0, 3)
    .map(({ name }) => `${name}?`)
    .join(' ');
}

/** The axis on the screen is in keV or ns, so a range without a unit may have been read off it. */
function channelsForEnergies([range]: readonly TypedGate[], { axes }: Spectrum): string | undefined {
  const scale = scaleOfAxis(at(axes, 0));
  if (!range || range.unit || !scale) return undefined;
  const { unit, valueAt, decimals } = scale;
  const [channels, values] = [
    `${range.from}-${range.to}`,
    [range.from, range.to].map((each) => valueAt(each).toFixed(decimals - 1)),
  ];
  return `No peak in channels ${channels} (${values.join('-')} ${unit}). For ${unit === 'keV' ? 'energies' : unit} write ${channels}${unit}`;
}

interface Request {
  name?: string | undefined;
  typed: TypedGate[];
  /** No item was named, so the box's gates and peak markers count. */
  inBox: boolean;
  /** The caller has made the step for UNDO. */
  partOfStep?: boolean;
}

export async function runFit(
  context: Context,
  { name: given, typed, inBox, partOfStep }: Request,
  settings: TypedSettings,
): Promise<Outcome> {
  const subject = await spectrumOf(context, given);
  const { name, spectrum } = subject;
  const box = inBox ? subject.box : undefined;
  const where = regionsFor({ name, spectrum, box }, typed, MAX_VIEW_WIDTH);
  const isFitted = (own: Box, { type, x }: Marker): boolean =>
    type === 'peak' && where.regions.some((region) => contains(region, Math.round(own.toOwn(x))));
  const marked = (box?.view.markers.filter((marker) => isFitted(box, marker)).map(({ x }) => box.toOwn(x)) ?? []).sort(
    (a, b) => a - b,
  );
  const middle = (at(where.regions, 0).first + at(where.regions, where.regions.length - 1).last) / 2;
  const options = { ...optionsFrom(settings, { name, axis: at(spectrum.axes, 0), marked, middle }), ...where };
  const job = { module: 'analysis/fitting/fit-peaks', name: 'fitPeaks', work: fitPeaks, long: true };
  const fit = await compute<[Spectrum, FitOptions], PeakFit>(context, { ...job, input: [spectrum, options] }).catch(
    (error: unknown) => {
      const mistake = error instanceof UserError && error.message === NO_PEAK && channelsForEnergies(typed, spectrum);
      throw mistake ? new UserError(mistake) : error;
    },
  );
  if (!fit.converged)
    throw new UserError('The fit did not converge: try fewer peaks, other positions or a fixed width');

  const result = fitResult(name, spectrum, options, fit);
  const places = fit.peaks.map(({ position, trouble }, index) => {
    const start = options.peaks?.[index];
    return { at: trouble && typeof start === 'object' ? start.at : position[0], label: String(index + 1) };
  });
  const display = {
    ...peakCurves(spectrum, options, fit),
    peaks: box ? [] : places,
    regions: regionsToDraw(where, subject.box),
    lines: briefFitLines(result, result.peaks.map(nuclidesNear)),
  };
  // The peaks become markers, so that p can take one away or add one before the next fit.
  const markPeaks = (own: Box): void => {
    const added = places.map(({ at: place, label }): Marker => {
      return { ...snapped(own, { x: own.fromOwn(place), y: 0 }), type: 'peak', label };
    });
    const distinct = added.filter(({ x }, index) => added.findIndex((other) => other.x === x) === index);
    own.change({ markers: [...own.view.markers.filter((marker) => !isFitted(own, marker)), ...distinct] });
  };
  remember(context, display, { spectrum, fit, result, fromGates: inBox && typed.length === 0 });
  toJournal(context, fitTitle(result), [...fitLines(result), ...result.warnings]);
  const remark =
    result.warnings[0] ?? (places.length > PEAKS_UNDER_PLOT ? `SHOWFIT lists all ${places.length} peaks` : '');
  return present(context, subject, {
    report: { view: 'fit', result },
    label: partOfStep ? null : 'FIT',
    display,
    remark,
    also: box && markPeaks,
  });
}
