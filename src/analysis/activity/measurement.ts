// A spectrum and its background, made ready to be asked for the net areas of lines.
import { UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import type { Spectrum } from '../../spectra/items.js';
import { type AreaKind, lessBackground, MeasuredSpectrum, type Resolution } from './line-areas.js';
import type { AreasAt } from './standard-points.js';

export interface NamedSpectrum {
  name: string;
  spectrum: Spectrum;
}

export interface Measurement extends NamedSpectrum {
  background?: NamedSpectrum | undefined;
}

export function liveTimeOf({ name, spectrum }: NamedSpectrum): number {
  if (spectrum.liveTimeS) return spectrum.liveTimeS;
  throw new UserError(`An activity needs the live time, and ${name} has none: set it with LIVETIME`);
}

/** The part of the real time that was dead, if that is known. */
export function deadTimeOf({ liveTimeS, realTimeS }: Spectrum): number | null {
  return liveTimeS && realTimeS && realTimeS >= liveTimeS ? 1 - liveTimeS / realTimeS : null;
}

/** `otherResolution` is asked for only if the spectrum has too few peaks to show its own. */
export function netAreas(
  measurement: Measurement,
  kind: AreaKind,
  progress: Progress,
  otherResolution: () => Resolution | undefined = () => undefined,
): { measured: MeasuredSpectrum; areasAt: AreasAt; hasResolution: boolean } {
  const search = ({ name, spectrum }: NamedSpectrum): MeasuredSpectrum => {
    progress(`Finding the peaks of ${name}`);
    return new MeasuredSpectrum(spectrum, name, kind);
  };
  const scale = measurement.background && liveTimeOf(measurement) / liveTimeOf(measurement.background);
  const [measured, background] = [search(measurement), measurement.background && search(measurement.background)];
  const isBorrowed = measured.borrowResolution(
    () => otherResolution() ?? (measured.resolution ? undefined : background?.resolution),
  );
  background?.borrowResolution(() => (kev) => measured.fwhmAt(kev));
  return {
    measured,
    hasResolution: isBorrowed || measured.resolution !== undefined,
    areasAt(energies) {
      const areas = measured.areasAt(energies);
      return background && scale ? lessBackground(areas, background, scale) : areas;
    },
  };
}
