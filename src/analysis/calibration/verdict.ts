// Whether a match of peaks to lines is convincing. Any two peaks fit any two lines, so it has to pass all of these.
import { at, median } from '../../common/collections.js';
import { isAnnihilation } from '../../nuclides/lines.js';
import { channelAt, energyAt, risesOver } from '../../spectra/calibration.js';
import type { Calibration, Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { gainAt } from '../identification/energy-peaks.js';
import { shortfallAllowed, visibleArea } from '../identification/sensitivity.js';
import { byNuclide, leadOf, type Match, prominenceOf, type RankedPeak, type SourceLine } from './matching.js';

export interface Case {
  spectrum: Spectrum;
  peaks: readonly RankedPeak[];
  lines: readonly SourceLine[];
  matches: readonly Match[];
  calibration: Calibration;
  /** The logarithm of the odds against the lines that were fitted lying so close to peaks by chance. */
  evidence: number;
}

/** With fewer lines or less evidence their spacing proves little, and the rest of the spectrum has to vouch for them. */
const SELF_PROVING_LINES = 5;
const SELF_PROVING_EVIDENCE = 30;
const MIN_SHARE = { many: 0.1, few: 0.7 };
/** Of the highest line's energy, at channel 0. */
const MAX_OFFSET = { many: 0.25, few: 0.03 };
/** Of the photons that should be seen. */
const MAX_MISSING = { many: 0.12, few: 0.04 };
const MIN_FWHM_PART = 2e-4;

const kevOf = (match: Match): number => leadOf(match).energyKev[0];
const strengthOf = (lines: readonly SourceLine[]): number => lines.reduce((sum, { strength }) => sum + strength, 0);

const supportOf = ({ matches, evidence }: Case): 'many' | 'few' =>
  matches.length >= SELF_PROVING_LINES && evidence >= SELF_PROVING_EVIDENCE ? 'many' : 'few';

/** The first reason not to believe it, or undefined. */
export function doubtAbout(found: Case): string | undefined {
  const { spectrum, peaks, lines, matches, calibration } = found;
  const axis = at(spectrum.axes, 0);
  const groups = byNuclide(matches);
  const absent = lines.find(
    ({ nuclide }) => !matches.some((match) => match.lines.some((line) => line.nuclide === nuclide)),
  );
  if (absent) return `no peak fits ${absent.nuclide}`;
  for (const [nuclide, own] of groups) {
    const doubt = doubtAboutNuclide(found, nuclide, own);
    if (doubt) return doubt;
  }
  const support = supportOf(found);
  const top = matches.reduce((a, b) => (kevOf(b) > kevOf(a) ? b : a));
  const prominence = (all: readonly RankedPeak[]): number => all.reduce((sum, peak) => sum + prominenceOf(peak, 0), 0);
  const share = prominence(matches.map(({ peak }) => peak)) / prominence(peaks);
  if (share < MIN_SHARE[support]) return `its lines would explain only ${Math.round(100 * share)}% of the peaks`;
  const offset = energyAt(calibration, 0);
  if (Math.abs(offset) > MAX_OFFSET[support] * kevOf(top)) return `channel 0 would be at ${offset.toFixed(0)} keV`;
  if (top.peak.fwhm[0] * gainAt(calibration, top.peak.centroid[0]) < MIN_FWHM_PART * kevOf(top)) {
    return 'the peaks would be narrower than any detector gives';
  }
  const spanned = { first: axis.first, last: Math.round(top.peak.centroid[0]) };
  return risesOver(calibration, spanned) ? undefined : 'the energy would not rise with the channel';
}

function doubtAboutNuclide(found: Case, nuclide: string, own: readonly Match[]): string | undefined {
  const { spectrum, lines, matches, calibration } = found;
  const clean = own.filter((match) => !isAnnihilation(leadOf(match)));
  // The area that the nuclide's strongest line would have, as each peak tells it.
  const scaleOf = (match: Match): number => match.peak.area[0] / strengthOf(match.lines);
  const leastAt = (kev: number, others: readonly Match[]): number =>
    median(others.map((other) => scaleOf(other) / shortfallAllowed(kevOf(other), kev))) ?? 0;
  const fwhm = median(own.map(({ peak }) => peak.fwhm[0])) ?? 1;

  const weak = clean.filter((match) => {
    const others = clean.filter((other) => other !== match);
    return scaleOf(match) * (1 + (2 * match.peak.area[1]) / match.peak.area[0]) < leastAt(kevOf(match), others);
  });
  const missing = lines.filter((line) => {
    if (line.nuclide !== nuclide || matches.some((match) => match.lines.includes(line))) return false;
    const channel = channelAt(calibration, line.energyKev[0], channelsOf(at(spectrum.axes, 0)));
    return line.strength * leastAt(line.energyKev[0], clean) > visibleArea(spectrum, channel, fwhm);
  });
  const wrong = [...missing, ...weak.map(leadOf)].sort((a, b) => b.intensity[0] - a.intensity[0]);
  const intensityOf = (all: readonly SourceLine[]): number => all.reduce((sum, { intensity }) => sum + intensity[0], 0);
  const [seen, whole] = [own.flatMap((match) => match.lines), lines.filter((line) => line.nuclide === nuclide)];
  if (wrong[0] && intensityOf(wrong) > MAX_MISSING[supportOf(found)] * intensityOf([...seen, ...missing])) {
    return `the ${wrong[0].energyKev[0].toFixed(1)} keV line of ${nuclide} would be ${missing.includes(wrong[0]) ? 'missing' : 'too weak'}`;
  }
  // Lines may lie beyond the range or under the noise, but not so many that the rest could be anything.
  const enough = own.length >= SELF_PROVING_LINES || intensityOf(seen) >= 0.7 * intensityOf(whole);
  return enough ? undefined : `only ${seen.length} of the ${whole.length} lines of ${nuclide} would be there`;
}
