// The speed of a moving source, from one line's shift with angle.
// docs/maintainers/methods.md gives the method.
import { at, groupBy, median, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { type Calibration, energyAt, energyErrorAt, gainAt, varianceOf } from '../../spectra/calibration.js';
import type { Spectrum } from '../../spectra/items.js';
import { type Bump, BumpList, bumpsIn } from './bumps.js';
import {
  MAX_BETA,
  type Motion,
  motionOf,
  placeErrorOf,
  restErrorOf,
  ringCountOf,
  shiftedKev,
  sightingOf,
  type Track,
  tracksNear,
  type View,
} from './doppler-tracks.js';
import { profileOf } from './profile.js';
import { errorWith, fitLine, fitScatteredLine } from './straight-line.js';

export interface AngledSpectrum {
  spectrum: Spectrum;
  /** In keV. */
  calibration: Calibration;
  thetaDeg: number;
}

export interface ShiftedLine {
  /** `blended` is within the width of a line that does not move. Only those that are `used` are in the fit. */
  status: 'used' | 'outlier' | 'blended' | 'not found';
  expectedKev: number;
  energy: Measured | null;
  /** The measured less the fitted energy. Its error includes the scatter. */
  residual: Measured | null;
}

export interface DopplerFit {
  beta: Measured;
  restKev: Measured;
  chi2: number;
  dof: number;
  /** How many different angles the fit has. */
  angles: number;
  /** One for each spectrum. */
  lines: ShiftedLine[];
}

/** Angles within this many degrees of each other are one ring. */
const RING_DEG = 3;
const MIN_COSINE_SPAN = 0.1;
/** A rival must be told apart by `margin`, unless it is too weak to count. A `sure` one always counts. */
const EVIDENCE = { least: 5, ofLeadingLine: 1.5, margin: 5, sure: 10 };
/** In sigmas: calibrations differ by this much, so that a smaller miss makes no outlier. */
const LEAST_SCATTER = 0.1;
/** In sigmas: a line that is this near to a stopped one is pulled by it. */
const BLENDED = 3;
/** In sigmas: neighbours can make a stopped line seem to move this far, so such a shift must show in every ring. */
const SLIGHT = 6;

const named = ({ beta, restKev }: Motion): string => `${restKev.toFixed(1)} keV with beta ${beta.toPrecision(3)}`;

function linesInKev({ spectrum, calibration }: AngledSpectrum): Bump[] {
  return bumpsIn(profileOf(spectrum)).flatMap(
    ({ place: [channel, error], sigma, lean, crowding, ...rest }): Bump | [] => {
      const [kev, gain] = [energyAt(calibration, channel), gainAt(calibration, channel)];
      if (!(kev > 0 && gain > 0)) return [];
      const errorKev = Math.hypot(error * gain, lean * gain, energyErrorAt(calibration, channel) ?? 0);
      return { ...rest, place: [kev, errorKev], sigma: sigma * gain, lean: lean * gain, crowding: crowding / gain };
    },
  );
}

function ringNumbers(angles: readonly number[]): number[] {
  const starts: number[] = [];
  for (const angle of angles.toSorted((a, b) => a - b))
    if (angle > (starts.at(-1) ?? -Infinity) + RING_DEG) starts.push(angle);
  return angles.map((angle) => starts.findLastIndex((start) => start <= angle));
}

/** In order of angle. */
const ringsOf = (views: readonly View[]): View[][] => [
  ...groupBy(
    views.toSorted((a, b) => a.ring - b.ring),
    ({ ring }) => ring,
  ).values(),
];

/** The lines that are at one energy in most rings. They are left out, or they would pair with each other. */
function stoppedLines(views: readonly View[]): Set<Bump> {
  const rings = ringsOf(views).filter((ring) => ring.some(({ lines }) => lines.bumps.length > 0));
  const isStopped = (line: Bump): boolean => {
    const errorOf = (other: Bump): number => Math.hypot(placeErrorOf(other, 0, 0), line.place[1]);
    const shows = ({ lines }: View): boolean => lines.sight(line.place[0], errorOf).bump !== undefined;
    const showing = rings.filter((ring) => 3 * ring.filter(shows).length >= ring.length);
    const cosines = showing.map((ring) => at(ring, 0).cosine);
    const span = at(at(rings, 0), 0).cosine - at(at(rings, rings.length - 1), 0).cosine;
    return showing.length > Math.max(1, 0.7 * rings.length) && Math.max(...cosines) - Math.min(...cosines) > 0.7 * span;
  };
  return new Set(views.flatMap(({ lines }) => lines.bumps.filter(isStopped)));
}

/** Whether it is the strongest moving line of its neighbourhood in most spectra. */
function isLeading({ sightings }: Track): boolean {
  const leading = sightings.filter(({ view, bump: { place, significance } }) =>
    view.lines.between(0.7 * place[0], 1.4 * place[0]).every((other) => other.significance <= 1.5 * significance),
  );
  return leading.length > 0.8 * sightings.length;
}

/** Undefined if none is convincing. */
function chosen(all: readonly Track[], kev: number, ringCount: number): Track | undefined {
  const tracks = all.filter(({ sightings }) => {
    const seenIn = ringCountOf(sightings.map(({ view }) => view));
    const places = sightings.map(({ bump }) => bump.place[0]);
    const isSlight = Math.max(...places) - Math.min(...places) < SLIGHT * at(sightings, 0).bump.sigma;
    return isSlight ? seenIn === ringCount : seenIn >= Math.max(ringCount / 2, Math.min(3, ringCount - 1));
  });
  const [best] = tracks;
  if (!best || best.evidence < (isLeading(best) ? EVIDENCE.ofLeadingLine : EVIDENCE.least)) return undefined;
  const offOf = ({ restKev }: Track): number => Math.abs(restKev - kev);
  const likely = tracks
    .filter(({ evidence }) => evidence > Math.max(0, Math.min(best.evidence - EVIDENCE.margin, EVIDENCE.sure)))
    .sort((a, b) => offOf(a) - offOf(b));
  const nearest = at(likely, 0);
  const known = restErrorOf(kev, Math.min(...nearest.sightings.map(({ bump }) => bump.sigma)));
  const rival = likely.find(
    (other) =>
      Math.abs(other.beta / nearest.beta - 1) > 0.03 &&
      (offOf(other) < offOf(nearest) + 2 * known || nearest.evidence < Math.min(other.evidence, EVIDENCE.sure)),
  );
  if (!rival) return nearest;
  throw new UserError(
    `Two lines fit: ${named(nearest)}, and ${named(rival)}. Choose between them by giving a range as beta=LOW-HIGH, or use another line`,
  );
}

/** Where a detector with a wrong angle or gain has the line: one of the right size that is not some other line. */
function strayIn(view: View, track: Track, rings: readonly (readonly View[])[]): Bump | undefined {
  const shareOf = (bump: Bump, { total }: View): number => bump.area / total;
  const usual = median(track.sightings.map((each) => shareOf(each.bump, each.view))) ?? 1;
  const expected = shiftedKev(track, view.cosine);
  const reach = expected * Math.min(0.05, 0.005 + 2 * Math.abs(track.beta));
  const isOtherLine = ({ place: [kev] }: Bump): boolean => {
    const motion = { beta: track.beta, restKev: (track.restKev * kev) / expected };
    const showing = rings
      .flat()
      .filter(
        ({ lines, cosine }) =>
          lines.sight(shiftedKev(motion, cosine), (bump) => placeErrorOf(bump, track.beta, cosine)).bump,
      );
    return ringCountOf(showing) > Math.max(1, rings.length / 2);
  };
  return view.lines
    .between(expected - reach, expected + reach)
    .filter((bump) => Math.abs(Math.log(shareOf(bump, view) / usual)) < Math.LN2 && !isOtherLine(bump))
    .sort((a, b) => Math.abs(a.place[0] - expected) - Math.abs(b.place[0] - expected))[0];
}

/** `kev` is the line's energy at rest, and `range` holds beta if that is roughly known. */
export function fitDoppler(
  spectra: readonly AngledSpectrum[],
  kev: number,
  range: readonly [number, number] | undefined,
  progress: (text: string) => void,
): DopplerFit {
  const cosines = spectra.map(({ thetaDeg }) => Math.cos((thetaDeg * Math.PI) / 180));
  if (Math.max(...cosines) - Math.min(...cosines) < MIN_COSINE_SPAN)
    throw new UserError('The spectra are all at about one angle, and beta needs a line at two or more');
  const numbers = ringNumbers(cosines.map((cosine) => (Math.acos(cosine) * 180) / Math.PI));
  const whole = spectra.map((each, index): View => {
    progress(`Finding the lines of ${index + 1} of ${spectra.length}`);
    const lines = new BumpList(linesInKev(each));
    return {
      cosine: at(cosines, index),
      ring: at(numbers, index),
      lines,
      total: sumOf(lines.bumps.map(({ area }) => area)),
    };
  });
  progress('Following the line');
  const stopped = stoppedLines(whole);
  const views = whole.map((view) => ({
    ...view,
    lines: new BumpList(view.lines.bumps.filter((bump) => !stopped.has(bump))),
  }));
  const stoppedNear = ({ lines }: View, place: number): Bump | undefined =>
    lines.bumps.find((bump) => stopped.has(bump) && Math.abs(bump.place[0] - place) < BLENDED * bump.sigma);
  const rings = ringsOf(views.filter(({ lines }) => lines.bumps.length > 0));
  const [low, high] = range ?? [-MAX_BETA, MAX_BETA];
  const tracks = tracksNear(kev, rings).filter(({ beta }) => beta >= low && beta <= high);
  const track = chosen(tracks, kev, rings.length);
  if (!track) {
    const why = whole.some((view) => stoppedNear(view, kev))
      ? '. The line at that energy does not move: it is from nuclei at rest, or the spectra are corrected already'
      : '';
    throw new UserError(
      `No line of ${kev} keV at rest can be followed from angle to angle${range ? ' with such a beta' : ''}${why}`,
    );
  }
  if (track.beta < 0)
    throw new UserError(
      `The line fits as ${named(track)}, so it is lowest at forward angles: check that theta is measured from the direction of the beam`,
    );

  const points = track.sightings.map(({ view, bump }) => sightingOf(view, bump, bump.place[1]));
  const isBlended = (view: View): boolean =>
    stoppedNear(at(whole, views.indexOf(view)), shiftedKev(track, view.cosine)) !== undefined;
  const clear = points.filter(({ view }) => !isBlended(view));
  const line = fitScatteredLine(ringCountOf(clear.map(({ view }) => view)) > 1 ? clear : points, LEAST_SCATTER);
  const motion = motionOf(line);
  const { beta, restKev } = motion;
  const angles = ringCountOf(line.kept.map(({ view }) => view));
  // At two angles a neighbour's pull on the line cannot show as scatter.
  const { covariance } = angles > 2 ? line : fitLine(line.kept, Math.max(line.scatter, LEAST_SCATTER));
  const errorOf = (slopes: number[]): number => Math.sqrt(varianceOf(slopes, covariance)) / line.intercept;
  const lines = views.map((view): ShiftedLine => {
    const expectedKev = shiftedKev(motion, view.cosine);
    const isUsed = line.kept.some((each) => each.view === view);
    const isHidden = !isUsed && isBlended(view);
    const bump =
      points.find((each) => each.view === view)?.bump ?? (isHidden ? undefined : strayIn(view, track, rings));
    const status = isUsed ? 'used' : isHidden ? 'blended' : bump ? 'outlier' : 'not found';
    if (!bump) return { status, expectedKev, energy: null, residual: null };
    const error = errorWith(sightingOf(view, bump, bump.place[1]), line.scatter) * bump.place[0] ** 2;
    return { status, expectedKev, energy: bump.place, residual: [bump.place[0] - expectedKev, error] };
  });
  return {
    beta: [beta, errorOf([beta, 1])],
    restKev: [restKev, (restKev / (1 - beta * beta)) * errorOf([1, beta])],
    ...{ chi2: line.chi2, dof: line.dof, angles, lines },
  };
}
