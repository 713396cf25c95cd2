// A calibration has to agree with what FIT will read off it, so its peaks are measured again as FIT measures them.
import { at, clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { fitSurveyed } from '../fitting/fit-peaks.js';
import type { Peak } from '../identification/energy-peaks.js';
import { Survey } from '../peaks/survey.js';

const REGION_FWHM = 2.5;
/** A neighbour that is closer or weaker than this is more likely a piece of the peak's own tail. */
const NEIGHBOUR = { leastFwhm: 1.2, mostFwhm: 3.5, leastShare: 0.03 };
const MAX_MOVE_FWHM = 0.3;

export interface WantedPeak {
  peak: Peak;
  /** The offsets, in channels, of lines that are known to lie beside it. */
  companions?: readonly number[];
}

/** Null stands for a peak whose fit fails. */
export function remeasured(spectrum: Spectrum, wanted: readonly WantedPeak[], all: readonly Peak[]): (Peak | null)[] {
  const survey = new Survey(spectrum, channelsOf(at(spectrum.axes, 0)));
  return wanted.map((each) => fitted(spectrum, survey, each, all));
}

function fitted(
  spectrum: Spectrum,
  survey: Survey,
  { peak, companions = [] }: WantedPeak,
  all: readonly Peak[],
): Peak | null {
  const [[centre], [fwhm]] = [peak.centroid, peak.fwhm];
  const tied = [0, ...companions].map((offset) => centre + offset);
  const neighbours = all
    .filter(({ area }) => area[0] >= NEIGHBOUR.leastShare * peak.area[0])
    .map(({ centroid }) => centroid[0])
    .filter((place) => Math.abs(place - centre) <= NEIGHBOUR.mostFwhm * fwhm)
    .filter((place) => tied.every((other) => Math.abs(place - other) >= NEIGHBOUR.leastFwhm * fwhm));
  const { first, last } = channelsOf(at(spectrum.axes, 0));
  const [places, margin] = [[...tied, ...neighbours], REGION_FWHM * fwhm + 1];
  const region = {
    first: clamp(Math.round(Math.min(...places) - margin), first, last),
    last: clamp(Math.round(Math.max(...places) + margin), first, last),
  };
  try {
    const peaks = [...tied.map((place) => ({ at: place, position: 'shared' as const })), ...neighbours];
    const fit = fitSurveyed(spectrum, { regions: [region], peaks }, survey);
    const { centroid, fwhm: width } = at(fit.peaks, 0);
    const isSound =
      [...centroid, ...width].every(Number.isFinite) && Math.abs(centroid[0] - centre) <= MAX_MOVE_FWHM * fwhm;
    return fit.converged && isSound ? { ...peak, centroid, fwhm: width } : null;
  } catch (error) {
    if (error instanceof UserError) return null;
    throw error;
  }
}
