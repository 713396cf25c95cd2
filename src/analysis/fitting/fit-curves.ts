// What a fit of peaks looks like: its curves for drawing, and the same as spectra.
import { at } from '../../common/collections.js';
import type { DataTable } from '../../common/data-table.js';
import { explicitErrors } from '../../spectra/contents.js';
import type { Spectrum } from '../../spectra/items.js';
import { newSpectrum } from '../../spectra/spectrum.js';
import { finish } from '../../spectra/turns.js';
import { residualAt } from './likelihood.js';
import type { FittedPeak, PeakFit } from './peak-options.js';
import { addPeak, PEAK_PARAMETERS } from './peak-parameters.js';
import { pointsIn, runsOf } from './points.js';

/** `net` is the data less the background, and a number is that peak, counted from 1. */
export type FitPart = 'total' | 'background' | 'peaks' | 'net' | 'residuals' | number;

/** One peak without its step, which belongs to the background. */
export function peakAt(peak: FittedPeak, xs: readonly number[]): number[] {
  const parameters = { ...peak, fwhm: peak.gaussFwhm ?? peak.fwhm };
  const own = PEAK_PARAMETERS.map((name) => (name === 'step' ? 0 : (parameters[name]?.[0] ?? 0)));
  const values = new Float64Array(xs.length);
  addPeak(
    own,
    xs.map((first) => ({ first, points: 1, bin: 1 })),
    values,
  );
  return [...values];
}

/** At each of the fit's channels. */
export function partOf(spectrum: Spectrum, fit: PeakFit, part: FitPart): number[] {
  const { channels, fitted, peaks } = fit;
  if (part === 'total') return fitted;
  if (typeof part === 'number') return peakAt(at(peaks, part - 1), channels);
  const points = pointsIn(spectrum, runsOf(channels));
  if (part === 'residuals') return fitted.map((mean, point) => residualAt(points, point, mean));
  const each = peaks.map((peak) => peakAt(peak, channels));
  return fitted.map((total, point) => {
    const inPeaks = each.reduce((sum, values) => sum + at(values, point), 0);
    return { peaks: inPeaks, background: total - inPeaks, net: at(points.observed, point) - total + inPeaks }[part];
  });
}

/** A row for each point, with the columns that say what the point is and then a column for each part of the fit. */
export function tableOfParts(
  points: Readonly<Record<string, ArrayLike<number>>>,
  peaks: number,
  valuesOf: (part: FitPart) => readonly number[],
): DataTable {
  const numbers = Array.from({ length: peaks > 1 ? peaks : 0 }, (_, index) => index + 1);
  const parts: FitPart[] = [
    'total',
    ...(peaks > 0 ? (['background', 'peaks', 'net'] as const) : []),
    ...numbers,
    'residuals',
  ];
  const columns = [...Object.values(points), ...parts.map(valuesOf)];
  return {
    headings: [
      ...Object.keys(points),
      ...parts.map((part) => (typeof part === 'number' ? `fit_peak_${part}` : `fit_${part}`)),
    ],
    rows: Array.from(at(columns, 0), (_, point) => columns.map((column) => at(column, point))),
  };
}

export function tableOfFit(spectrum: Spectrum, fit: PeakFit): DataTable {
  const points = { channel: fit.channels, counts: pointsIn(spectrum, runsOf(fit.channels)).observed };
  return tableOfParts(points, fit.peaks.length, (part) => partOf(spectrum, fit, part));
}

/** It has the spectrum's channels and calibration, and is zero outside the peak regions. */
export function fitAsSpectrum(spectrum: Spectrum, fit: PeakFit, part: FitPart = 'total'): Spectrum {
  return partAsSpectrum(spectrum, fit.channels, partOf(spectrum, fit, part), part);
}

export function partAsSpectrum(
  spectrum: Spectrum,
  channels: readonly number[],
  values: readonly number[],
  part: FitPart,
): Spectrum {
  const { axes, liveTimeS, realTimeS, measured } = spectrum;
  const { first, length } = at(axes, 0);
  const [counts, errors, own] = [new Float64Array(length), new Float64Array(length), finish(explicitErrors(spectrum))];
  values.forEach((value, point) => {
    const index = at(channels, point) - first;
    counts[index] = value;
    // A curve's errors are zero, not unknown, so that data from which it is taken keep theirs.
    errors[index] = part === 'net' ? at(own, index) : Number(part === 'residuals');
  });
  return newSpectrum(counts, [length], { axes, liveTimeS, realTimeS, measured, errors });
}
