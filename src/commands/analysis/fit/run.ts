// Carries out FIT.
import { fitPeaks, NOT_CONVERGED } from '../../../analysis/fitting/fit-peaks.js';
import { type FitOptions, NO_PEAK, type PeakFit } from '../../../analysis/fitting/peak-options.js';
import { toleranceOf } from '../../../analysis/identification/escapes.js';
import { type FitRecord, hasPeakAt, isWithin, recordOf } from '../../../analysis/kept-fits/record.js';
import { briefFitLines, fitLines, fitTitle } from '../../../analysis/results/fit-text.js';
import { fitResult, type PeakFields } from '../../../analysis/results/fit.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { listed } from '../../../common/words.js';
import { usualNuclides } from '../../../nuclides/occurrence.js';
import { nextOrder } from '../../../spectra/database/undo-steps.js';
import { energiesOf, scaleOfAxis } from '../../../spectra/energy-axis.js';
import type { Spectrum } from '../../../spectra/items.js';
import type { TypedGate } from '../../../syntax/gates.js';
import type { Outcome } from '../../../syntax/outcome.js';
import type { Box } from '../../../workspace/boxes/box.js';
import { spectrumOf, type Subject } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import { isMarkedIn, markPeaks, numberedPlaces } from '../../../workspace/fits/choosing.js';
import { fitShownAs, remember } from '../../../workspace/fits/current.js';
import { peakCurves } from '../../../workspace/fits/curves.js';
import { present, regionsToDraw } from '../../../workspace/fits/display.js';
import { fitsOf, standingOf } from '../../../workspace/fits/lists.js';
import { type Regions, regionsFor, regionsIn } from '../../../workspace/fits/regions.js';
import { storeFits } from '../../../workspace/fits/stored.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Effective } from '../../../workspace/log/repeating.js';
import type { Context } from '../../core/context.js';
import { optionsFrom, settingsOf, type TypedSettings } from './settings.js';
import { widthCalibration, type WidthsFor } from './widths.js';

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

export type Fitted = Subject & { spectrum: Spectrum };

interface Request {
  name?: string | undefined;
  typed: TypedGate[];
  /** No item was named, so the box's gates and peak markers count. */
  inBox: boolean;
  /** ON stores the fit, and OFF keeps it out of the list. With neither, a fit that a box shows joins the list. */
  keep?: 'ON' | 'OFF' | undefined;
  /** The caller has made the step for UNDO. */
  partOfStep?: boolean;
  /** The fit of the list that this one is made from. */
  replaces?: FitRecord;
  /** It has the regions of a fit that was picked from the list. */
  isPicked?: boolean;
  /** For the journal, where the options came from one command line. */
  settings?: Effective['options'];
}

export const markedPeaks = (box: Box | undefined, where: Pick<FitOptions, 'regions'>): number[] =>
  (box?.view.markers.filter((marker) => isMarkedIn(box, where, marker)).map(({ x }) => box.toOwn(x)) ?? []).sort(
    (a, b) => a - b,
  );

export function optionsFor(
  { name, spectrum }: Pick<Fitted, 'name' | 'spectrum'>,
  where: Regions,
  settings: TypedSettings,
  widthsFor: WidthsFor,
  marked: number[] = [],
): FitOptions {
  const axis = at(spectrum.axes, 0);
  const middle = (at(where.regions, 0).first + at(where.regions, where.regions.length - 1).last) / 2;
  return { ...optionsFrom(settings, { name, axis, marked, middle }), ...where, widths: widthsFor(name, axis) };
}

export async function runFit(context: Context, request: Request, settings: TypedSettings): Promise<Outcome> {
  const subject = await spectrumOf(context, request.name);
  const box = request.inBox ? subject.box : undefined;
  const kept = box && fitShownAs(box.fit);
  const picked = kept && kept.pickedIn === box.view.region ? regionsIn(kept.record.options) : undefined;
  const where = regionsFor({ ...subject, box }, request.typed, MAX_VIEW_WIDTH, picked);
  const widthsFor = await widthCalibration(context, settings.widths);
  const marked = markedPeaks(box, where);
  const options = optionsFor(subject, where, settings, widthsFor, marked);
  return fitAndShow(context, subject, options, {
    ...request,
    isPicked: where === picked,
    settings: { ...settings, peaks: marked },
  });
}

/** Lines beyond the new fit's regions must not drop out of the list unnoticed. */
function noticeOfLoss(record: FitRecord, replaced: readonly FitRecord[], { axes }: Spectrum): string | undefined {
  const energy = energiesOf(at(axes, 0));
  const lost = replaced
    .flatMap(({ fit }) => fit.peaks)
    .filter((peak) => !hasPeakAt(record, peak) && !isWithin(record.options.regions, peak.position[0]));
  if (lost.length === 0) return undefined;
  const places = listed(
    lost.map(({ centroid: [channel] }) => (energy?.kevAt(channel) ?? channel).toFixed(1)),
    'and',
  );
  return `This replaces a fit that also had ${lost.length > 1 ? 'peaks' : 'a peak'} at ${energy ? `${places} keV` : `channel ${places}`}. UNDO brings that back.`;
}

export async function fitAndShow(
  context: Context,
  subject: Fitted,
  options: FitOptions,
  request: Request,
): Promise<Outcome> {
  const [{ name, spectrum, dataset }, { typed, inBox, keep, partOfStep, replaces }] = [subject, request];
  const job = { module: 'analysis/fitting/fit-peaks', name: 'fitPeaks', work: fitPeaks, long: true };
  const fit = await compute<[Spectrum, FitOptions], PeakFit>(context, { ...job, input: [spectrum, options] }).catch(
    (error: unknown) => {
      const mistake = error instanceof UserError && error.message === NO_PEAK && channelsForEnergies(typed, spectrum);
      throw mistake ? new UserError(mistake) : error;
    },
  );
  if (!fit.converged) throw new UserError(NOT_CONVERGED);

  const [result, record] = [fitResult(name, spectrum, options, fit), recordOf(spectrum, options, fit, nextOrder())];
  const [list, places] = [fitsOf(dataset), numberedPlaces(record)];
  const display = {
    ...peakCurves(spectrum, options, fit),
    peaks: inBox ? [] : places,
    regions: regionsToDraw(regionsIn(options), subject.box),
    lines: briefFitLines(result, result.peaks.map(nuclidesNear)),
  };
  const listedBefore = list.all;
  const done = `Kept a fit of ${name}`;
  if (keep === 'ON') await storeFits(context, [{ list, label: name, only: [record], replaces }], done);
  const fromGates = inBox && typed.length === 0 && !replaces;
  const pickedIn = request.isPicked ? subject.box?.view.region : undefined;
  remember(context, display, { spectrum, fit, result, record, fromGates, window: subject.box?.window.item, pickedIn });
  const used = {
    command: 'FIT',
    dataset,
    ...regionsIn(options),
    options: request.settings ?? settingsOf(options, fit),
  };
  toJournal(context, fitTitle(result), [...fitLines(result), ...result.warnings], used);
  const alsoInBox = (box: Box): void => {
    if (inBox) markPeaks(box, record);
    if (keep !== undefined) return;
    if (replaces) list.remove([replaces]);
    list.add(record);
  };
  const remark = (): string => {
    const [warning] = result.warnings;
    if (warning !== undefined || keep === 'OFF') return warning ?? '';
    const more = places.length > PEAKS_UNDER_PLOT ? ` SHOWFIT lists all ${places.length} peaks.` : '';
    return standingOf(list, record, name) + more;
  };
  const outcome = present(context, subject, {
    report: { view: 'fit', result },
    label: partOfStep ? null : 'FIT',
    display,
    remark,
    also: alsoInBox,
    joinsLastStep: keep === 'ON',
  });
  const loss = noticeOfLoss(
    record,
    listedBefore.filter((each) => list.numberOf(each) === 0),
    spectrum,
  );
  if (loss) context.notices?.add(loss);
  return outcome;
}
