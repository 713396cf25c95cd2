// One fit in a spectrum's list. It is all in channels, so that energies and efficiencies are always those of today.
import { crc32 } from 'node:zlib';
import { at } from '../../common/collections.js';
import { energiesOf } from '../../spectra/energy-axis.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { bytesOf } from '../../spectra/native/layout.js';
import { channelsOf, contains, excerptOf } from '../../spectra/spectrum.js';
import type { FitOptions, FittedPeak, PeakFit } from '../fitting/peak-options.js';

export interface FitRecord {
  /** When it was made, in microseconds, which also tells it from every other. */
  id: number;
  options: FitOptions;
  fit: PeakFit;
  /** Of the data in its regions. */
  checksum: number;
  /** What its channels meant: how many the spectrum had, and the energy of its first peak if that was known. */
  length: number;
  kev: number | null;
}

export const placeOf = ({ fit }: FitRecord): number => Math.min(...fit.peaks.map(({ position }) => position[0]));

function checksumOf(spectrum: Spectrum, { regions, backgroundRegions = [] }: FitOptions): number | undefined {
  const [all, whole] = [[...regions, ...backgroundRegions], channelsOf(at(spectrum.axes, 0))];
  if (!all.every(({ first, last }) => contains(whole, first) && contains(whole, last))) return undefined;
  const values = all.flatMap((region) => {
    const { counts, errors } = excerptOf(spectrum, region, 0);
    return [...counts, ...(errors === 'counting' ? [-1] : (errors ?? []))];
  });
  return crc32(bytesOf(Float64Array.from(values)));
}

export function recordOf(spectrum: Spectrum, options: FitOptions, fit: PeakFit, id: number): FitRecord {
  const axis = at(spectrum.axes, 0);
  const record = { id, options, fit, checksum: checksumOf(spectrum, options) ?? 0, length: axis.length, kev: null };
  return { ...record, kev: energiesOf(axis)?.kevAt(placeOf(record)) ?? null };
}

/** Whether the data in its regions are still those that were fitted. */
export const isCurrent = (record: FitRecord, spectrum: Spectrum): boolean =>
  checksumOf(spectrum, record.options) === record.checksum;

/** For a fit that is not current: why its channels may no longer hold its lines. */
export function whyNotRefitted(record: FitRecord, { axes }: Spectrum): string | undefined {
  const [axis, place, { kev, length, fit }] = [at(axes, 0), placeOf(record), record];
  if (axis.length !== length) return `the spectrum had ${length} channels, and now has ${axis.length}`;
  const moved = kev === null ? 0 : Math.abs((energiesOf(axis)?.coordinateAt(kev) ?? place) - place);
  return moved > at(fit.peaks, 0).fwhm[0] / 2 ? 'both the counts and the calibration have changed' : undefined;
}

/** Peaks that were searched for are now given, so that a new fit measures the same lines. */
export function optionsToRefit({ options, fit }: FitRecord): FitOptions {
  return options.peaks?.length ? options : { ...options, peaks: fit.peaks.map(({ position }) => position[0]) };
}

export const isWithin = (regions: readonly ChannelRange[], place: number): boolean =>
  regions.some((region) => contains(region, Math.round(place)));

/** Whether another fit has a peak in the place of this one. Wide peaks do not swallow narrow ones. */
export function hasPeakAt({ fit }: FitRecord, { position, fwhm }: FittedPeak): boolean {
  return fit.peaks.some((own) => Math.abs(own.position[0] - position[0]) < Math.min(own.fwhm[0], fwhm[0]) / 2);
}

/** Two fits that measure the same line cannot both be in a list. Neighbours may share background. */
export function areRivals(a: FitRecord, b: FitRecord): boolean {
  const liesIn = ({ fit }: FitRecord, { options }: FitRecord): boolean =>
    fit.peaks.every(({ position }) => isWithin(options.regions, position[0]));
  return a.fit.peaks.some((peak) => hasPeakAt(b, peak)) || (liesIn(a, b) && liesIn(b, a));
}
