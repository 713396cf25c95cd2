// Goes through an emitter's lines, the most visible first, and asks of each how much likelier it makes what is there.
import { at } from '../../common/collections.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';
import { normalDensity } from '../fitting/normal-density.js';
import type { Claims, Rest } from './claims.js';
import type { Curve, CurvePoint } from './curves.js';
import { type DriftPoint, driftTerms, placeVariance } from './drift.js';
import type { LineGroup } from './emitters.js';
import { chanceBelow, type Estimate, robustDensity } from './estimate.js';
import type { Scene, ScenePeak } from './scene.js';

/** The peaks as they would be if some causes were not there. */
export interface View {
  scene: Scene;
  claims: Claims;
  rest: (peak: ScenePeak) => Rest;
}

/** A group of lines under one curve. */
export interface Row extends CurvePoint {
  group: LineGroup;
  logYield: number;
  leastArea: number;
}

export interface Match {
  row: Row;
  peak: ScenePeak;
  /** What the others leave of the peak, and the variance of its logarithm about the curve. */
  area: number;
  variance: number;
  place: DriftPoint;
  /** The ratio of likelihoods that it gives. */
  ratio: number;
}

/** What is supposed before the lines are gone through. */
export interface Start {
  curve: Curve;
  response: Estimate;
  drift: Estimate;
  /** If the activity could be anything, this peak is taken for this line and sets it. */
  anchor?: { row: Row; peak: ScenePeak };
}

export interface Trace {
  /** The logarithm of the ratio of the likelihoods with the emitter and without it. */
  evidence: number;
  curve: Curve;
  response: Estimate;
  seen: Match[];
  missing: Row[];
  /** Those that are not seen only because they would be near the noise. */
  faint: Row[];
  /** The 511 keV peak is of the size that its positrons would give. */
  annihilates: boolean;
}

/** The logarithms of the areas of unknown peaks spread over about this much. */
const AREA_SPREAD = 5;
/** The number of unknown peaks to expect when none is seen: among strong peaks, and among those near the noise. */
const UNKNOWN = { strong: 0.05, weak: 1.5 };
/** Lines crowd towards low energies, about as one over the energy plus this. */
const CROWDING_KEV = 300;
/** How rough the figure of `roomAt` is, as the sigma of its logarithm. */
const ROOM_SIGMA = { fine: 0.2, coarse: 0.5 };
/** A scintillator shows the X-rays of lead and bismuth as one peak, which most of its spectra have. */
const LEAD_X_RAYS = { chance: 0.5, kev: 75, sigma: 3 };
const MISSING_CHANCE = 0.03;
/** The least chance that a line is absent after all: a leading one, a minor one, and one so soft that anything stops it. */
const MIN_CHANCE = { leading: { fine: 2e-4, coarse: 2e-3 }, minor: 0.15, soft: 0.5 };
/** Minor lines are lost together, when the search meets a rough continuum, so they count for this much in all. */
const MOST_FOR_MINOR = -2;
export const SOFT_KEV = 45;
/** A doubtful peak in the right place counts for this much at most, and its line is not called seen. */
const DOUBTFUL_RATIO = 3;
const HOPELESS = -14;
/** Annihilation has many causes, so it counts for little. */
const ANNIHILATION_RATIO = 3;
const UNDER_ANNIHILATION_KEV = 1.5;
export const MIN_REST_SIGMAS = 2;

/** For each keV, how many peaks of about this size have no known cause. */
function chanceDensity({ scene, claims }: View, peak: ScenePeak, { area }: Rest, { lines }: LineGroup): number {
  const weakness = Math.min(1, ((2 * scene.leastArea(peak.kev)) / area) ** 2);
  const count = claims.unexplainedBeside(peak, area / 3) + UNKNOWN.strong + UNKNOWN.weak * weakness;
  const ofLead =
    scene.isCoarse && !lines[0]?.isXRay
      ? LEAD_X_RAYS.chance * normalDensity(peak.kev - LEAD_X_RAYS.kev, LEAD_X_RAYS.sigma)
      : 0;
  return (
    ofLead +
    count / ((Math.max(0, peak.kev) + CROWDING_KEV) * Math.log(1 + Math.max(1500, scene.topKev) / CROWDING_KEV))
  );
}

/** The greatest line that could be at a place with no sign of it: in the noise, within a peak, or on a peak's flank. */
export function roomAt({ scene, rest }: View, kev: number, slackKev = 0): number {
  const fwhm = scene.fwhmAt(kev);
  let room = 0;
  for (const peak of scene.peaksNear(kev, 3 * fwhm + slackKev)) {
    const widths = Math.max(0, Math.abs(peak.kev - kev) - slackKev) / Math.max(fwhm, peak.fwhmKev);
    room += widths < 0.5 ? rest(peak).room : Math.min(rest(peak).room, peak.area * Math.exp(-4 * (widths - 0.5)));
  }
  return Math.hypot(room + scene.overlookedArea(kev), scene.leastArea(kev));
}

interface Expected {
  log: number;
  variance: number;
  kev: number;
  kevVariance: number;
}

function matchOf(view: View, row: Row, peak: ScenePeak, expected: Expected, anyArea: boolean): Match | undefined {
  const { scene } = view;
  const [rest, { group }] = [view.rest(peak), row];
  if (Math.abs(peak.kev - group.kev) > (scene.toleranceKev ?? Infinity)) return undefined;
  if (Math.abs(group.kev - ELECTRON_MASS_KEV) < UNDER_ANNIHILATION_KEV) return undefined;
  if (rest.area <= (rest.claimed > 0 ? MIN_REST_SIGMAS * rest.error : 0)) return undefined;
  const [share, ownVariance] = [rest.area / peak.area, placeVariance(scene, peak)];
  const blendKev = share * expected.kev + (1 - share) * rest.claimedKev;
  const kevVariance =
    ownVariance + group.kevVariance + (1 - share) * share * (0.5 * (expected.kev - rest.claimedKev)) ** 2;
  const kevSigma = Math.sqrt(kevVariance + expected.kevVariance);
  const variance = group.scatter ** 2 + (rest.error / rest.area) ** 2;
  const ofArea = anyArea
    ? 1 / AREA_SPREAD
    : robustDensity(Math.log(rest.area) - expected.log, Math.sqrt(expected.variance + variance));
  // The other causes may have given more than they were expected to.
  const byClaims =
    rest.claimed > 0.1 * peak.area
      ? rest.area * robustDensity(rest.area, rest.error) * robustDensity(peak.kev - rest.claimedKev, kevSigma)
      : 0;
  const ratio =
    (robustDensity(peak.kev - blendKev, kevSigma) * ofArea) /
    (chanceDensity(view, peak, rest, group) / AREA_SPREAD + byClaims);
  const missKev = (peak.kev - (1 - share) * rest.claimedKev) / share - group.kev;
  const place = { kev: group.kev, missKev, variance: kevVariance / share ** 2 };
  return { row, peak, area: rest.area, variance, place, ratio };
}

export const reachOf = (scene: Scene, kev: number, kevVariance: number): number =>
  scene.toleranceKev ?? Math.hypot(0.7 * scene.fwhmAt(kev), 3 * Math.sqrt(kevVariance));

function bestMatch(view: View, row: Row, expected: Expected, seen: readonly Match[]): Match | undefined {
  let best: Match | undefined;
  for (const peak of view.scene.peaksNear(expected.kev, reachOf(view.scene, row.group.kev, expected.kevVariance))) {
    if (seen.some((match) => match.peak === peak)) continue;
    const match = matchOf(view, row, peak, expected, false);
    if (match && peak.doubtful) match.ratio = Math.min(match.ratio, DOUBTFUL_RATIO);
    if (match && match.ratio > (best?.ratio ?? 0)) best = match;
  }
  return best;
}

/** `below` is the logarithm of the factor by which the line is smaller than the emitter's greatest, in area or in intensity. */
function leastChance({ resolution }: Scene, { kev, isOptional }: LineGroup, below: number): number {
  if (kev < SOFT_KEV) return MIN_CHANCE.soft;
  if (isOptional) return MIN_CHANCE.minor;
  return Math.min(MIN_CHANCE.minor, MIN_CHANCE.leading[resolution] * Math.exp(2 * Math.max(0, below)));
}

export function trace(view: View, rows: readonly Row[], { anchor, curve, response, drift }: Start): Trace {
  const { scene } = view;
  const found: Trace = { evidence: 0, curve, response, seen: [], missing: [], faint: [], annihilates: false };
  let [forMinor, greatest] = [0, -Infinity];
  const ordered = anchor ? [anchor.row, ...rows.filter((each) => each !== anchor.row)] : rows;
  for (const row of ordered) {
    const { group, terms, logYield } = row;
    const [log, variance] = [logYield + found.response.valueAt(terms), found.response.varianceAt(terms)];
    const [sigma, isAnchor] = [
      Math.sqrt(variance + group.scatter ** 2 + ROOM_SIGMA[scene.resolution] ** 2),
      row === anchor?.row,
    ];
    if (!isAnchor && log + 2 * Math.min(sigma, 1) < Math.log(row.leastArea / 2)) continue;
    if (!anchor && greatest === -Infinity) greatest = log;
    const places = driftTerms(group.kev);
    const expected = { log, variance, kev: group.kev + drift.valueAt(places), kevVariance: drift.varianceAt(places) };
    const room = isAnchor ? 0 : roomAt(view, expected.kev, Math.sqrt(expected.kevVariance));
    const hidden = chanceBelow((Math.log(room) - log) / sigma);
    const match =
      anchor && isAnchor ? matchOf(view, row, anchor.peak, expected, true) : bestMatch(view, row, expected, found.seen);
    if (isAnchor && !match) return { ...found, evidence: -Infinity };
    const least = isAnchor
      ? 0
      : leastChance(scene, group, Math.max(greatest - log, Math.log(at(ordered, 0).group.intensity / group.intensity)));
    const gain = Math.log(Math.max(least, hidden + (match?.ratio ?? 0)));
    const counted = gain < 0 && least === MIN_CHANCE.minor ? Math.max(gain, MOST_FOR_MINOR - forMinor) : gain;
    if (counted < 0 && least === MIN_CHANCE.minor) forMinor += counted;
    found.evidence += counted;
    const isClear = (): boolean =>
      scene.peaksNear(expected.kev, scene.fwhmAt(group.kev)).some(({ doubtful }) => !doubtful);
    if (match && (isAnchor || (!match.peak.doubtful && match.ratio > Math.max(1, 2 * hidden)))) {
      found.seen.push(match);
      greatest = Math.max(greatest, Math.log(match.area));
      found.response = found.response.given(terms, Math.log(match.area) - logYield, match.variance);
      drift = drift.given(places, match.place.missKev, match.place.variance);
    } else if (hidden < MISSING_CHANCE) found.missing.push(row);
    else if (!isClear()) found.faint.push(row);
    else if (group.isAnnihilation && Math.log(room) - log < sigma) {
      found.annihilates = true;
      found.evidence += Math.log(ANNIHILATION_RATIO);
    }
    if (found.evidence < HOPELESS) break;
  }
  return found;
}
