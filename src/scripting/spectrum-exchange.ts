// Spectra as a script sees them, and how they are made whole again when it writes them.
import { UserError } from '../common/errors.js';
import { coefficientsOf } from '../spectra/calibration.js';
import type { Axis, Calibration, Counts, Spectrum } from '../spectra/items.js';
import { areCounts, dimsOf, hasNegative, newSpectrum } from '../spectra/spectrum.js';

type Hidden = Pick<Spectrum, 'axes' | 'comments' | 'partitions' | 'measured'> & {
  /** Its counts had been shared between channels, as by XSCALE, before the script read it. */
  isShared: boolean;
};

export interface WrittenSpectrum {
  /** The name under which it was read, if it was. */
  name?: string;
  title?: string | null;
  dims: number[];
  first?: number;
  errors?: 'counting' | 'stored' | null;
  calibration?: number[] | null;
  live_time?: number | null;
  real_time?: number | null;
}

export interface PassedSpectrum {
  facts: WrittenSpectrum;
  /** The counts, and then any stored errors. */
  arrays: Counts[];
  /** The calibration of x, if it is anything but the polynomial in keV that its coefficients suggest. */
  otherCalibration?: Calibration;
}

const MAX_REMEMBERED = 1000;

export function passedForm(name: string | undefined, spectrum: Spectrum): PassedSpectrum {
  const { axes, counts, errors } = spectrum;
  const stored = errors !== null && errors !== 'counting';
  const facts: WrittenSpectrum = {
    name,
    title: spectrum.title,
    dims: dimsOf(spectrum),
    first: axes[0]?.first,
    calibration: coefficientsOf(axes[0]?.calibration),
    live_time: spectrum.liveTimeS,
    real_time: spectrum.realTimeS,
    errors: stored ? 'stored' : errors,
  };
  const calibration = axes[0]?.calibration ?? undefined;
  const isPlain = calibration?.form === 'polynomial' && calibration.unit === 'keV' && !calibration.deviations?.length;
  return { facts, arrays: stored ? [counts, errors] : [counts], otherCalibration: isPlain ? undefined : calibration };
}

function xAxis(axis: Axis, { first = axis.first, calibration: coefficients }: WrittenSpectrum): Axis {
  if (coefficients === undefined || String(coefficients) === String(coefficientsOf(axis.calibration))) {
    return { ...axis, first };
  }
  const { form = 'polynomial', unit = 'keV' } = axis.calibration ?? {};
  return { ...axis, first, calibration: coefficients && { form, unit, coefficients, covariance: null } };
}

function spectrumFrom(facts: WrittenSpectrum, [counts, stored]: Counts[], hidden?: Hidden): Spectrum {
  const { isShared = true, ...kept } = hidden ?? {};
  if (!counts) throw new UserError('The counts are missing');
  if (stored && stored.length !== counts.length) throw new UserError('The errors and the counts differ in number');
  // A script that scales what it read does not say so, and only whole numbers are still counts.
  const isCounting = areCounts(counts) || (facts.errors === 'counting' && !hasNegative(counts) && isShared);
  const counting = facts.errors !== null && isCounting ? 'counting' : null;
  const sameSize = String(hidden?.axes.map(({ length }) => length)) === String(facts.dims);
  const spectrum = newSpectrum(counts, facts.dims, {
    ...(sameSize && kept),
    title: facts.title ?? null,
    errors: stored ? Float64Array.from(stored) : counting,
    liveTimeS: facts.live_time ?? null,
    realTimeS: facts.real_time ?? null,
  });
  return { ...spectrum, axes: spectrum.axes.map((axis, index) => (index === 0 ? xAxis(axis, facts) : axis)) };
}

/** What a script does not see of the spectra that it has read, so that writing one back loses nothing. */
export class SpectraRead {
  private readonly byName = new Map<string, Hidden>();

  remember(name: string, { axes, comments, partitions, measured, counts }: Spectrum): void {
    this.byName.set(name, { axes, comments, partitions, measured, isShared: !areCounts(counts) });
    if (this.byName.size > MAX_REMEMBERED) this.byName.delete(this.byName.keys().next().value ?? '');
  }

  rebuild(written: WrittenSpectrum, arrays: Counts[]): Spectrum {
    return spectrumFrom(written, arrays, this.byName.get(written.name ?? ''));
  }
}
