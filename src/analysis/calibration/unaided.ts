// Calibration from the spectrum of a known source, with no idea of the gain.
import { at, median } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import { energyAt, risesOver } from '../../spectra/calibration.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { gainAt, type Peak } from '../identification/energy-peaks.js';
import { isAnnihilation, type Nuclide } from '../../nuclides/lines.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { type EnergyFit, fitEnergies } from './energy.js';
import {
  energyOfMatch,
  leadOf,
  linesOf,
  type Match,
  matchLines,
  ranked,
  type RankedPeak,
  type SourceLine,
  type Trial,
} from './matching.js';
import type { Point } from './points.js';
import { remeasured } from './remeasure.js';
import { doubtAbout } from './verdict.js';

export interface SourceFit extends EnergyFit {
  /** In order of energy, as `points` and `residuals` are. */
  matches: Match[];
  points: Point[];
}

const ANCHOR_PEAKS = 14;
const ANCHOR_LINES = 10;
const PEAKS_IN_TRIALS = 80;
const TRIALS_REFINED = 12;
/** However many counts it has, a peak's place is not known better than this part of its width: shapes and ADCs are not ideal. */
const PLACE_ERROR_FWHM = 0.01;
/** A line further than this from the fit is some other peak, or has been disturbed by one. */
const STRAY_FWHM = 0.2;
/** Natural logarithm of the odds by which the best reading must beat a different one. */
const CLEAR_LEAD = 3;
/** Each further term lets one more line fit for nothing. */
const EVIDENCE_A_TERM = 4;
/** As a part of the highest line's energy. */
const USUAL_OFFSET = 0.01;
const RESOLVED_FWHM = { low: 0.7, high: 3 };
const STRONG = 0.1;
const CLOSE_FWHM = 0.12;
const WILD_DRIFT = 0.003;

/** Throws a UserError, with the reason, unless one reading of the peaks is convincing. */
export function calibrateFromSource(
  spectrum: Spectrum,
  found: readonly Peak[],
  sources: readonly Nuclide[],
  order?: number,
): SourceFit {
  const sure = found.filter(({ doubtful }) => !doubtful);
  const [lines, peaks] = [linesOf(sources), ranked(sure, 0)];
  const names = listed(
    sources.map(({ name }) => name),
    'and',
  );
  if (lines.filter((line) => !isAnnihilation(line)).length < 2) {
    throw new UserError(`A calibration needs two lines, which ${names} cannot give: add a source, or give points`);
  }
  if (peaks.length < 2) throw new UserError(`It has ${counted(peaks.length, 'peak')}, too few to match with ${names}`);

  const readings = firstTrials(lines, peaks)
    .flatMap((matches) => refined(matches, lines, peaks) ?? [])
    .map(({ fit, matches }) => {
      const { calibration } = fit;
      const kevAt = (channel: number): number => energyAt(calibration, channel);
      const evidence = evidenceOf(fit.matches, kevAt, peaks) - EVIDENCE_A_TERM * (fit.order - 1);
      return { fit, evidence, doubt: doubtAbout({ spectrum, peaks, lines, matches, calibration, evidence }) };
    })
    .sort((a, b) => b.evidence - a.evidence);
  const [best, ...others] = readings.filter(({ doubt }) => doubt === undefined);
  if (!best)
    throw new UserError(`No convincing match with ${names}: at best, ${readings[0]?.doubt ?? 'no two peaks fit'}`);
  const differs = ({ calibration }: EnergyFit): boolean =>
    (median(best.fit.points.map(({ x, y }) => Math.abs(energyAt(calibration, x[0]) / y[0] - 1))) ?? 0) > 0.01;
  if (others.some(({ fit, evidence }) => differs(fit) && evidence > best.evidence - CLEAR_LEAD)) {
    throw new UserError(`The peaks match ${names} in more than one way: give points instead`);
  }
  const whole = channelsOf(at(spectrum.axes, 0));
  const matches = measuredAgain(spectrum, best.fit.matches, peaks, lines);
  const free = withoutStrays(matches) ?? best.fit;
  const fit = order === undefined ? restrained(free, whole) : fitted(free.matches, order);
  if (risesOver(fit.calibration, whole)) return fit;
  throw new UserError(`A calibration of order ${fit.order} would not rise over all the channels: give a lower order=`);
}

/** The source's lines that lie beside a peak are fitted with it, at their known distances. */
function measuredAgain(
  spectrum: Spectrum,
  matches: readonly Match[],
  peaks: readonly Peak[],
  lines: readonly SourceLine[],
): Match[] {
  const wanted = matches.map((match) => {
    const [lead, { peak }] = [leadOf(match), match];
    const widthsOff = ({ energyKev }: SourceLine): number => (energyKev[0] - lead.energyKev[0]) / match.fwhmKev;
    const resolved = lines.filter(
      (line) =>
        line.nuclide === lead.nuclide &&
        Math.abs(widthsOff(line)) >= RESOLVED_FWHM.low &&
        Math.abs(widthsOff(line)) <= RESOLVED_FWHM.high,
    );
    return { peak, resolved, companions: resolved.map((line) => widthsOff(line) * peak.fwhm[0]) };
  });
  return remeasured(spectrum, wanted, peaks).map((peak, index) => {
    const match = at(matches, index);
    return peak ? { ...match, peak: { ...match.peak, ...peak }, resolved: at(wanted, index).resolved } : match;
  });
}

/**
 * A curve that is fitted to the first part of the range can be wild in the rest, as it is with Ba-133 in 3 MeV.
 * A lower order is then better, so long as it keeps the strong lines within a small part of their width.
 */
function restrained(fit: SourceFit, whole: ChannelRange): SourceFit {
  if (fit.order === 1) return fit;
  const lower = fitted(fit.matches, fit.order - 1);
  const drift = energyAt(fit.calibration, whole.last) / energyAt(lower.calibration, whole.last) - 1;
  const willDo = lower.matches.every(
    (match, index) =>
      leadOf(match).strength < STRONG || Math.abs(at(lower.residuals, index)[0]) < CLOSE_FWHM * match.fwhmKev,
  );
  return !risesOver(fit.calibration, whole) || (Math.abs(drift) > WILD_DRIFT && willDo)
    ? restrained(lower, whole)
    : fit;
}

/** Every pair of prominent peaks is tried as every pair of strong lines. Gives the best few sets of matches. */
function firstTrials(lines: readonly SourceLine[], peaks: readonly RankedPeak[]): Match[][] {
  const pairs = (values: readonly number[]): [number, number][] =>
    values.flatMap((low) =>
      values.filter((high) => high > 1.03 * low && high > low).map((high): [number, number] => [low, high]),
    );
  const anchors = lines.toSorted((a, b) => b.strength * b.energyKev[0] ** 0.5 - a.strength * a.energyKev[0] ** 0.5);
  const energyPairs = pairs(anchors.slice(0, ANCHOR_LINES).map(({ energyKev }) => energyKev[0]));
  const [leading, tried] = [peaks.slice(0, PEAKS_IN_TRIALS), new Map<string, { matches: Match[]; evidence: number }>()];
  for (const [from, to] of pairs(peaks.slice(0, ANCHOR_PEAKS).map(({ centroid }) => centroid[0]))) {
    for (const [low, high] of energyPairs) {
      const gain = (high - low) / (to - from);
      const kevAt = (channel: number): number => low + gain * (channel - from);
      if (Math.abs(kevAt(0)) > high / 2) continue;
      // The allowance is for a response that is not quite linear.
      const matches = matchLines(lines, leading, { kevAt, toleranceKev: (kev, fwhm) => 0.6 * fwhm + 0.002 * kev });
      const key = matches.map((match) => `${match.peak.rank} ${leadOf(match).energyKev[0]}`).join();
      const evidence = evidenceOf(matches, kevAt, peaks);
      if (evidence > (tried.get(key)?.evidence ?? -Infinity)) tried.set(key, { matches, evidence });
    }
  }
  const best = [...tried.values()].sort((a, b) => b.evidence - a.evidence);
  return best.slice(0, TRIALS_REFINED).map(({ matches }) => matches);
}

/** The logarithm of the odds against peaks this prominent lying this close to lines by chance. An offset counts against. */
function evidenceOf(matches: readonly Match[], kevAt: Trial['kevAt'], peaks: readonly RankedPeak[]): number {
  const places = peaks.slice(0, PEAKS_IN_TRIALS).map(({ centroid }) => centroid[0]);
  const span = Math.max(...places) - Math.min(0, ...places);
  const topKev = Math.max(1, ...matches.map((match) => leadOf(match).energyKev[0]));
  const offsetCost = Math.log1p((Math.abs(kevAt(0)) / (USUAL_OFFSET * topKev)) ** 2);
  return matches.reduce((sum, match) => {
    const { centroid, fwhm, rank } = match.peak;
    const gain = kevAt(centroid[0] + 0.5) - kevAt(centroid[0] - 0.5);
    const miss = Math.abs(kevAt(centroid[0]) - leadOf(match).energyKev[0]) / gain;
    return sum + Math.max(0, -Math.log((2 * rank * (miss + fwhm[0] / 4)) / span));
  }, -offsetCost);
}

/** Fits and matches in turn, so that a curve reaches the lines that a straight trial missed. */
function refined(
  start: Match[],
  lines: readonly SourceLine[],
  peaks: readonly RankedPeak[],
): { fit: SourceFit; matches: Match[] } | null {
  let [matches, fit] = [start, withoutStrays(start)];
  for (const allowance of [0.002, 0.001, 0]) {
    if (!fit) return null;
    const { calibration } = fit;
    const kevAt = (channel: number): number => energyAt(calibration, channel);
    matches = matchLines(lines, peaks, { kevAt, toleranceKev: (kev, fwhm) => 0.5 * fwhm + allowance * kev });
    fit = withoutStrays(matches);
  }
  return fit && { fit, matches };
}

function withoutStrays(matches: readonly Match[]): SourceFit | null {
  let kept = matches.filter((match) => !isAnnihilation(leadOf(match)));
  while (kept.length >= 2) {
    const fit = fitted(kept);
    const misses = fit.matches.map(({ peak }, index) => {
      const [miss, error] = at(fit.residuals, index);
      const width = peak.fwhm[0] * Math.abs(gainAt(fit.calibration, peak.centroid[0]));
      return Math.abs(miss) > STRAY_FWHM * width ? Math.abs(miss) / Math.hypot(error, (STRAY_FWHM / 4) * width) : 0;
    });
    const worst = Math.max(...misses);
    if (worst < 3) return fit;
    kept = fit.matches.toSpliced(misses.indexOf(worst), 1);
  }
  return null;
}

function fitted(unsorted: readonly Match[], order?: number): SourceFit {
  const matches = unsorted.toSorted((a, b) => a.peak.centroid[0] - b.peak.centroid[0]);
  const points = matches.map((match): Point => {
    const { centroid, fwhm } = match.peak;
    return { x: [centroid[0], Math.hypot(centroid[1], PLACE_ERROR_FWHM * fwhm[0])], y: energyOfMatch(match) };
  });
  return { ...fitEnergies(points, order), matches, points };
}
