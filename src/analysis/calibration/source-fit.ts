// From the matched peaks of a source to the polynomial: which to use, how to measure them, and what order to take.
import { at, groupBy, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { energyAt, risesOver } from '../../spectra/calibration.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { type EnergyFit, fitEnergies, MAX_ORDER } from './energy.js';
import { energyOfMatch, leadOf, type Match, type PlacedLine } from './matching.js';
import type { PeakList } from './peak-list.js';
import type { Point } from './points.js';
import { remeasured } from './remeasure.js';
import { isGammaRay, kevOf } from './source-lines.js';

export interface MatchedFit extends EnergyFit {
  /** In order of energy, as `points` and `residuals` are. */
  matches: Match[];
  points: Point[];
}

/** The best peak of each band of the range is taken first, so that the points reach both ends. */
const POINTS = { most: 24, bands: 12 };
/** In FWHM: a peak whose place or energy is less sure than this is a point only if there are too few others. */
const VAGUE = { fwhm: 0.12, enough: 5 };
/** However many counts it has, a peak's place is not known better than this part of its width: shapes and ADCs are not ideal. */
const PLACE_ERROR_FWHM = 0.01;
/** A line further than this from the fit is some other peak, or has been disturbed by one. */
const STRAY_FWHM = 0.2;
/** With fewer points than this, a stray cannot be told from a bend. */
const POINTS_TO_FIND_STRAYS = 6;
const COMPANIONS = { leastFwhm: 0.7, mostFwhm: 3, leastShare: 0.02, most: 3 };
/** A peak that is wider than this part of its energy lies on a continuum too curved for FIT's straight one. */
const BROAD = 0.02;
const STRONG = 0.1;
const CLOSE_FWHM = 0.12;
const WILD_DRIFT = 0.003;
/** No calibration is given that leaves a point further off than this. */
const WORST_FWHM = 0.5;

/** `lines` are all that the source is expected to show. */
export function fitOfMatches(
  spectrum: Spectrum,
  all: readonly Match[],
  lines: readonly PlacedLine[],
  peaks: PeakList,
  order?: number,
): MatchedFit {
  const free = withoutStrays(sharpest(measuredAgain(spectrum, chosen(all), lines, peaks)));
  const fit = order === undefined ? restrained(free, peaks.channels) : fitted(free.matches, order);
  if (!risesOver(fit.calibration, peaks.channels)) {
    throw new UserError(
      `A calibration of order ${fit.order} would not rise over all the channels: give a lower order=`,
    );
  }
  const misses = missesOf(fit, WORST_FWHM);
  const worst = misses.indexOf(Math.max(...misses));
  if (order !== undefined || at(misses, worst) < 3) return fit;
  const [kev, miss] = [at(fit.points, worst).y[0], Math.abs(at(fit.residuals, worst)[0])];
  throw new UserError(
    `No polynomial follows the lines: the best misses ${kev.toFixed(1)} keV by ${miss.toPrecision(2)} keV. To accept such a fit anyway, choose its order with order=`,
  );
}

/** In FWHM. */
const vaguenessOf = (match: Match): number =>
  Math.hypot(match.peak.centroid[1] / match.peak.fwhm[0], energyOfMatch(match)[1] / match.fwhmKev, PLACE_ERROR_FWHM);

function sharpest(matches: readonly Match[]): Match[] {
  const gammaRays = matches.filter((match) => isGammaRay(leadOf(match)));
  const sure = gammaRays.filter(({ isUnsure }) => !isUnsure);
  return (sure.length >= 2 ? sure : gammaRays)
    .toSorted((a, b) => vaguenessOf(a) - vaguenessOf(b))
    .filter((match, index) => index < VAGUE.enough || vaguenessOf(match) < VAGUE.fwhm);
}

function chosen(matches: readonly Match[]): Match[] {
  const sharp = sharpest(matches);
  const top = Math.max(...sharp.map((match) => kevOf(leadOf(match))));
  const bands = groupBy(sharp, (match) => Math.ceil(POINTS.bands * Math.sqrt(kevOf(leadOf(match)) / top)));
  const largest = sharp.toSorted((a, b) => a.peak.rank - b.peak.rank);
  return [...new Set([...[...bands.values()].map((band) => at(band, 0)), ...largest])].slice(0, POINTS.most);
}

/** The source's lines that lie beside a peak are fitted with it, at their known distances. */
function measuredAgain(
  spectrum: Spectrum,
  matches: readonly Match[],
  lines: readonly PlacedLine[],
  peaks: PeakList,
): Match[] {
  const isNarrow = (match: Match): boolean => match.fwhmKev < BROAD * Math.max(kevOf(leadOf(match)), 200);
  const narrow = matches.filter(isNarrow);
  const wanted = narrow.map((match) => {
    const [lead, { peak }] = [leadOf(match), match];
    const widthsOff = (line: PlacedLine, from = lead): number => (kevOf(line) - kevOf(from)) / match.fwhmKev;
    const least = COMPANIONS.leastShare * sumOf(match.lines.map(({ area }) => area));
    const resolved: PlacedLine[] = [];
    for (const line of lines.filter((each) => each.area >= least && Math.abs(widthsOff(each)) <= COMPANIONS.mostFwhm)) {
      const isApart = [lead, ...resolved].every((other) => Math.abs(widthsOff(line, other)) >= COMPANIONS.leastFwhm);
      if (isApart && resolved.length < COMPANIONS.most) resolved.push(line);
    }
    return { peak, resolved, companions: resolved.map((line) => widthsOff(line) * peak.fwhm[0]) };
  });
  const again = narrow.length > 0 ? remeasured(spectrum, wanted, peaks.ranked) : [];
  return matches.map((match) => {
    const index = narrow.indexOf(match);
    const peak = again[index];
    return peak ? { ...match, peak: { ...match.peak, ...peak }, resolved: at(wanted, index).resolved } : match;
  });
}

/**
 * A curve that is fitted to the first part of the range can be wild in the rest, as it is with Ba-133 in 3 MeV.
 * A lower order is then better, so long as it keeps the strong lines within a small part of their width.
 */
function restrained(fit: MatchedFit, whole: ChannelRange): MatchedFit {
  if (fit.order === 1) return fit;
  const lower = fitted(fit.matches, fit.order - 1);
  const drift = energyAt(fit.calibration, whole.last) / energyAt(lower.calibration, whole.last) - 1;
  const willDo =
    Math.max(...missesOf(lower, STRAY_FWHM)) < 3 &&
    lower.matches.every(
      (match, index) =>
        leadOf(match).weight < STRONG || Math.abs(at(lower.residuals, index)[0]) < CLOSE_FWHM * match.fwhmKev,
    );
  return !risesOver(fit.calibration, whole) || (Math.abs(drift) > WILD_DRIFT && willDo)
    ? restrained(lower, whole)
    : fit;
}

/** In errors, how far off each point is. One that is within this many widths has zero. */
function missesOf({ matches, residuals }: MatchedFit, widths: number): number[] {
  return matches.map(({ fwhmKev }, index) => {
    const [miss, error] = at(residuals, index);
    return Math.abs(miss) > widths * fwhmKev ? Math.abs(miss) / Math.hypot(error, (widths / 4) * fwhmKev) : 0;
  });
}

/** The reading has already found the points to lie on a smooth curve, so a few that miss call for a further term. */
function withoutStrays(matches: readonly Match[]): MatchedFit {
  let fit = fitted(matches);
  for (;;) {
    const misses = missesOf(fit, STRAY_FWHM);
    const worst = Math.max(...misses);
    if (worst < 3) return fit;
    if (fit.matches.length >= POINTS_TO_FIND_STRAYS) fit = fitted(fit.matches.toSpliced(misses.indexOf(worst), 1));
    else if (fit.order < MAX_ORDER && fit.dof > 0) fit = fitted(fit.matches, fit.order + 1);
    else return fit;
  }
}

function fitted(unsorted: readonly Match[], order?: number): MatchedFit {
  const matches = unsorted.toSorted((a, b) => a.peak.centroid[0] - b.peak.centroid[0]);
  const points = matches.map((match): Point => {
    const { centroid, fwhm } = match.peak;
    return { x: [centroid[0], Math.hypot(centroid[1], PLACE_ERROR_FWHM * fwhm[0])], y: energyOfMatch(match) };
  });
  return { ...fitEnergies(points, order), matches, points };
}
