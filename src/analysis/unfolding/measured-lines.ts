// Finds the line in the spectrum of a source that has only one, and refuses a spectrum that has more.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import type { Spectrum } from '../../spectra/items.js';
import { variancesOf } from '../../spectra/operations/derive.js';
import { totalOf } from '../../spectra/spectrum.js';
import { finish } from '../../spectra/turns.js';
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import { backscatterKev, comptonEdgeKev } from './continuum-map.js';
import { energyScaleOf, inEvenSteps } from './even-steps.js';
import { MIN_PAIR_KEV, PAIR_PEAKS, type SingleLine } from './line-parts.js';
import { highestLine, type LinePlace, peaksBelow } from './line-search.js';
import { PEAK_REACH } from './response.js';

/** As parts of the line's peak: another that is too strong to cut out with its continuum left in, and one too weak to mention. */
const STRAY = { most: 0.1, least: 0.005 };
/** As parts of the counts up to the peak. */
const ABOVE_PEAK = { most: 0.1, least: 0.02 };
/** X-rays from the detector's surroundings lie under this, and an X-ray that escapes from the crystal takes no more than that. */
const [X_RAY_KEV, X_RAY_ESCAPE_KEV] = [100, 35];
const BACKSCATTER_KEV = 60;
const COMPTON = { fromKev: 500, ofPeak: 0.002, ofLower: 1 / 15 };

export interface NamedSpectrum {
  name: string;
  spectrum: Spectrum;
}

/** `share` is the peak's area as a part of the line's. */
function isOfResponse(place: number, share: number, kev: number, fwhmKev: number): boolean {
  const pairPeaks = kev > MIN_PAIR_KEV ? Object.values(PAIR_PEAKS).map((placeFor) => placeFor(kev)) : [];
  const [fromPeak, fromBack, fromEdge] = [kev - place, place - backscatterKev(kev), comptonEdgeKev(kev) - place];
  const isWeak = share < STRAY.most;
  const isXRay = place < X_RAY_KEV && (place < kev / 2 || (fromPeak < X_RAY_ESCAPE_KEV && share < 3 * STRAY.most));
  const isTail = fromPeak < (isWeak ? 3 : 1) * fwhmKev;
  const isPair = pairPeaks.some((each) => Math.abs(place - each) < fwhmKev + 1);
  const isHump = (fromBack > -fwhmKev && fromBack < BACKSCATTER_KEV) || Math.abs(fromEdge) < 2 * fwhmKev;
  // Where peaks are narrow, a strong one is no hump.
  return isXRay || isTail || isPair || (isHump && (isWeak || fwhmKev > BACKSCATTER_KEV / 6));
}

/** Whether the counts just under the Compton edge are far too few, for the peak or beside those at lower energies. */
function lacksContinuum(
  counts: Float64Array,
  { centre, sigma }: LinePlace,
  kev: number,
  indexAt: (kev: number) => number,
): boolean {
  if (kev < COMPTON.fromKev) return false;
  const [peak, edge] = [
    totalOf(counts.subarray(Math.floor(centre - 2 * sigma), Math.ceil(centre + 2 * sigma) + 1)),
    comptonEdgeKev(kev),
  ];
  const quarterFrom = (part: number): number =>
    totalOf(counts.subarray(indexAt(part * edge), indexAt((part + 0.25) * edge)));
  return quarterFrom(0.75) < Math.max(COMPTON.ofPeak * peak, COMPTON.ofLower * quarterFrom(0.1));
}

const percent = (part: number): string => `${Math.round(100 * part)}%`;

export function singleLineIn(
  { name, spectrum }: NamedSpectrum,
  gammas: SingleLine['gammas'],
  remarks: string[],
): SingleLine {
  const axis = at(spectrum.axes, 0);
  const scale = energyScaleOf(axis, name, 'which the spectrum of a line needs: CALIBRATE it, or use COPYCAL');
  const [counts, variances] = [Float64Array.from(spectrum.counts), finish(variancesOf(spectrum))];
  const line = highestLine(counts, variances);
  if (!line) throw new UserError(`${name} has no clear full-energy peak, so it is not the spectrum of a single line`);
  const [centre, kev] = [axis.first + line.centre, scale.kevAt(axis.first + line.centre)];
  if (!(kev > 0)) throw new UserError(`The calibration of ${name} puts its line at ${kev.toFixed(1)} keV`);
  const gain = scale.kevAt(centre + 0.5) - scale.kevAt(centre - 0.5);
  const { sigma } = line;
  if (centre + 2 * sigma > axis.first + axis.length)
    throw new UserError(`The end of ${name} cuts off its peak at ${kev.toFixed(1)} keV`);

  if (lacksContinuum(counts, line, kev, (place) => Math.max(0, Math.round(scale.coordinateAt(place)) - axis.first)))
    throw new UserError(
      `The peak at ${kev.toFixed(1)} keV in ${name} has no Compton continuum of its own. If it is a pulser's, cut it off with CHANGERANGE`,
    );
  const strays = peaksBelow(counts, variances, line)
    .map((peak) => ({ place: scale.kevAt(axis.first + peak.centre), share: peak.share }))
    .filter(
      ({ place, share }) =>
        share > STRAY.least && !isOfResponse(place, share, kev, FWHM_PER_SIGMA * Math.max(sigma, 0.5) * gain),
    );
  const [second] = strays.toSorted((a, b) => b.share - a.share);
  if (second && second.share > STRAY.most)
    throw new UserError(
      `${name} has lines at both ${second.place.toFixed(1)} and ${kev.toFixed(1)} keV: each spectrum of lines= must have only one`,
    );
  if (strays.length > 0)
    remarks.push(
      `Weak peaks were cut out of ${name} at ${listed(
        strays.map(({ place }) => place.toFixed(0)),
        'and',
      )} keV`,
    );

  const end = Math.ceil(centre + PEAK_REACH * sigma) + 1 - axis.first;
  const above = totalOf(counts.subarray(end)) / totalOf(counts.subarray(0, end));
  const tooMany = `${name} has ${percent(above)} as many counts above its line at ${kev.toFixed(1)} keV as it has in and below that line`;
  if (above > ABOVE_PEAK.most) throw new UserError(`${tooMany}: subtract its background with COMBINE`);
  if (above > ABOVE_PEAK.least) remarks.push(`${tooMany}, so it may have background or pile-up`);
  return {
    ...{ name, kev, gammas, sigmaKev: sigma * gain, strayKev: strays.map(({ place }) => place) },
    ...inEvenSteps(axis, scale, kev, counts, variances),
  };
}

export function checkDistinct(lines: readonly SingleLine[]): void {
  if (lines.length < 2)
    throw new UserError('A response needs the spectra of at least two lines, to know how it changes with energy');
  const sorted = lines.toSorted((a, b) => a.kev - b.kev);
  sorted.slice(1).forEach((line, index) => {
    const before = at(sorted, index);
    if (line.kev < 1.005 * before.kev)
      throw new UserError(
        `${before.name} and ${line.name} both have the line at ${line.kev.toFixed(0)} keV: COMBINE them, or leave one out`,
      );
  });
}
