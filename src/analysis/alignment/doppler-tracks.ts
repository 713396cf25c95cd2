// The ways in which one line could run through the spectra of detectors at different angles.
// E = E0 sqrt(1 - beta^2) / (1 - beta cos theta), so 1 / E is a straight line in cos theta.
import { at, sumOf } from '../../common/collections.js';
import { type Bump, type BumpList, strongestOf } from './bumps.js';
import { fitLine, type LinePoint, type StraightLine } from './straight-line.js';

/** A spectrum's lines, in keV. */
export interface View {
  cosine: number;
  lines: BumpList;
  /** The area of all its lines, moving or not. */
  total: number;
  /** The spectra at about one angle have the same number, and a chance coincidence is common to them all. */
  ring: number;
}

/** `x` is cos theta and `y` is 1 / E. */
export interface Sighting extends LinePoint {
  view: View;
  bump: Bump;
}

export interface Motion {
  beta: number;
  restKev: number;
}

export interface Track extends Motion {
  sightings: Sighting[];
  /** The natural logarithm of the odds against a coincidence. */
  evidence: number;
}

export const MAX_BETA = 0.6;
/** How far a line may be from its place: calibrations and angles are not exact, and neighbours pull at it. */
const PLACE = { kev: 0.1, sigmas: 0.2, angleRad: 0.015 };
/** How well the energy that was typed is taken to be known, and how far from it a line is looked for. */
const REST = { kev: 0.4, part: 0.0007, sigmas: 0.3, farthest: 6 };
/** Each factor of e in beta above this is taken to be as likely as any other. */
const SMALL_BETA = 0.005;
const LINES = { proposing: 40, confirming: 16 };

export const shiftedKev = ({ beta, restKev }: Motion, cosine: number): number =>
  (restKev * Math.sqrt(1 - beta * beta)) / (1 - beta * cosine);

export function motionOf({ intercept, slope }: StraightLine): Motion {
  const beta = -slope / intercept;
  return { beta, restKev: 1 / (intercept * Math.sqrt(1 - beta * beta)) };
}

/** `sigma` is the width of the line. */
export const restErrorOf = (kev: number, sigma: number): number =>
  Math.hypot(REST.kev, REST.part * kev, REST.sigmas * sigma);

export function placeErrorOf({ place: [kev, error], sigma }: Bump, beta: number, cosine: number): number {
  const byAngle = (kev * beta * Math.sqrt(1 - cosine * cosine)) / (1 - beta * cosine);
  return Math.hypot(error, PLACE.kev, PLACE.sigmas * sigma, PLACE.angleRad * byAngle);
}

export const ringCountOf = (views: readonly View[]): number => new Set(views.map(({ ring }) => ring)).size;

export function sightingOf(view: View, bump: Bump, errorKev: number): Sighting {
  const [kev] = bump.place;
  return { view, bump, x: view.cosine, y: 1 / kev, error: errorKev / kev ** 2, spread: bump.sigma / kev ** 2 };
}

/** Where a line is seen, and the logarithm of the odds, to which each ring gives the mean of its spectra's. */
function follow(motion: Motion, rings: readonly (readonly View[])[]): { sightings: Sighting[]; fit: number } {
  const sightings: Sighting[] = [];
  let fit = 0;
  for (const ring of rings) {
    for (const view of ring) {
      const errorOf = (bump: Bump): number => placeErrorOf(bump, motion.beta, view.cosine);
      const { bump, odds } = view.lines.sight(shiftedKev(motion, view.cosine), errorOf);
      if (bump) sightings.push(sightingOf(view, bump, errorOf(bump) * Math.sqrt(ring.length)));
      fit += Math.log(odds) / ring.length;
    }
  }
  return { sightings, fit };
}

const strengthOf = ({ lines }: View): number => sumOf(lines.bumps.map(({ significance }) => significance));
const bestOf = (ring: readonly View[]): View => ring.reduce((a, b) => (strengthOf(b) > strengthOf(a) ? b : a));

/** The other lines of the same nucleus move with the same beta. Those that do not are no evidence against it. */
function confirmation({ beta, sightings }: Track, rings: readonly (readonly View[])[]): number {
  const { view, bump } = sightings.reduce((a, b) => (b.bump.significance > a.bump.significance ? b : a));
  const others = rings.filter((ring) => !ring.includes(view));
  const logOdds = strongestOf(view.lines.bumps, LINES.confirming)
    .filter((other) => other !== bump)
    .map(({ place: [kev] }) => follow({ beta, restKev: kev / shiftedKev({ beta, restKev: 1 }, view.cosine) }, others))
    .map(({ fit }) => Math.log((1 + Math.exp(Math.min(fit, 10))) / 2));
  return Math.max(0, sumOf(logOdds) - Math.LN2);
}

function trackFrom(start: Sighting[], rings: readonly (readonly View[])[], kev: number): Track | undefined {
  let [sightings, fit, line] = [start, 0, fitLine(start)];
  for (let round = 0; round < 3; round++) {
    ({ sightings, fit } = follow(motionOf(line), rings));
    if (ringCountOf(sightings.map(({ view }) => view)) < 2) return undefined;
    line = fitLine(sightings);
  }
  const { beta, restKev } = motionOf(line);
  const known = restErrorOf(kev, Math.min(...sightings.map(({ bump }) => bump.sigma)));
  if (!(Math.abs(beta) < MAX_BETA && Math.abs(restKev - kev) < REST.farthest * known)) return undefined;
  // The part of all the motions that were tried which fit these lines as well.
  const [[ofIntercept = 0, cross = 0] = [], [, ofSlope = 0] = []] = line.covariance;
  const area = (2 * Math.PI * Math.sqrt(ofIntercept * ofSlope - cross ** 2) * restKev) / line.intercept ** 2;
  const byBeta = 1 / (2 * Math.log(1 + MAX_BETA / SMALL_BETA) * (Math.abs(beta) + SMALL_BETA));
  const width = Math.hypot(known, restKev ** 2 * Math.sqrt(ofIntercept));
  const byRest = 1 / (Math.PI * width * (1 + ((restKev - kev) / width) ** 2));
  return { beta, restKev, sightings, evidence: fit + Math.log(area * byBeta * byRest) };
}

/** The tracks of lines whose energy at rest is near `kev`, the best first. No two have most of their peaks in common. */
export function tracksNear(kev: number, rings: readonly (readonly View[])[]): Track[] {
  const best = rings.map(bestOf);
  // Any one ring may have lost the line, so it is sought from two at each end.
  const ends = [0, 1].flatMap((from) =>
    [1, 2].flatMap((back) => (from < best.length - back ? [[from, best.length - back] as const] : [])),
  );
  const reach = Math.sqrt((1 + MAX_BETA) / (1 - MAX_BETA));
  const proposed = (view: View): Sighting[] =>
    strongestOf(view.lines.between(kev / reach, kev * reach), LINES.proposing).map((bump) => sightingOf(view, bump, 1));
  const tracks = ends.flatMap(([one, other]) => {
    const seconds = proposed(at(best, other));
    return proposed(at(best, one)).flatMap((first) =>
      seconds.flatMap((second) => {
        const { restKev } = motionOf(fitLine([first, second]));
        const isNear = Math.abs(restKev - kev) < 2 * REST.farthest * restErrorOf(kev, first.bump.sigma);
        return (isNear && trackFrom([first, second], rings, kev)) || [];
      }),
    );
  });
  const judged = tracks
    .filter(({ evidence }) => evidence > -5)
    .map((track) => ({ ...track, evidence: track.evidence + confirmation(track, rings) }));
  const distinct: Track[] = [];
  for (const track of judged.sort((a, b) => b.evidence - a.evidence)) {
    const own = new Set(track.sightings.map(({ bump }) => bump));
    const isSame = ({ sightings }: Track): boolean =>
      2 * sightings.filter(({ bump }) => own.has(bump)).length > own.size;
    if (!distinct.some(isSame)) distinct.push(track);
  }
  return distinct;
}
