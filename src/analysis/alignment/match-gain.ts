// The straight map of channels that lays a run's spectrum on a reference's.
// docs/maintainers/methods.md gives the method.
import { median } from '../../common/collections.js';
import { describeError, UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import type { Spectrum } from '../../spectra/items.js';
import { checkIndependent } from '../../spectra/operations/dependent-errors.js';
import { BumpList, bumpsIn, sigmaAt, strongestOf } from './bumps.js';
import { bestPairing, type LinePair, MOVES, pairsUnder } from './line-pairs.js';
import { checkNotDoubled, isConvincing } from './pairing-checks.js';
import { centreNear, type Profile, profileOf } from './profile.js';
import { fitScatteredLine, type LinePoint, type ScatteredLine } from './straight-line.js';

export interface RawSpectrum {
  spectrum: Spectrum;
  /** How many raw channels each of its own holds. */
  compression: number;
}

/** A line at raw channel x of the reference is at `shift + factor * x` in the run. */
export interface GainMatch {
  factor: Measured;
  shift: Measured;
  covariance: number[][];
  /** The lines could not tell a shift from a change of gain, so the shift was taken to be 0. */
  isShiftHeld: boolean;
  lines: number;
  chi2: number;
  dof: number;
  /** The width of the run's lines over the reference's. Null if they are too weak to tell. */
  widening: number | null;
}

/** In sigmas: the scatter below which no line is an outlier, and that above which no straight map will do. */
const SCATTER = { least: 0.02, most: 0.3 };
/** A neighbour's pull on a line changes by this part from run to run, as their strengths do. */
const INTENSITY_SCATTER = 0.5;
const MAX_WIDENING = 1.5;
const SIGNIFICANCE_FOR_A_WIDTH = 12;
const LINES_FOR_A_WIDTH = 9;

/** Both places through the same filter, so that a tail or a neighbour moves them alike. */
function remeasured(pair: LinePair, reference: Profile, run: Profile): (LinePoint & { widening: number }) | [] {
  const stronger = pair.reference.significance > pair.run.significance ? pair.reference : pair.run;
  const scale = Math.max(stronger.scale, 1.2 * reference.step, 1.2 * run.step);
  const [then, now] = [centreNear(reference, pair.x, scale), centreNear(run, pair.y, scale)];
  if (!then || !now) return [];
  const isStrong = Math.min(pair.reference.significance, pair.run.significance) > SIGNIFICANCE_FOR_A_WIDTH;
  // A channel's own width is no part of a line's.
  const sigmaIn = (profile: Profile, place: number): number =>
    Math.sqrt(sigmaAt(profile, place, 1.5 * scale) ** 2 - profile.step ** 2 / 12);
  const widening = isStrong ? sigmaIn(run, now[0]) / sigmaIn(reference, then[0]) : NaN;
  const error = Math.hypot(then[1], now[1], INTENSITY_SCATTER * stronger.lean);
  return { x: then[0], y: now[0], error, spread: stronger.sigma, widening };
}

/** The shift is held at 0 if the lines agree with that, and would leave it less sure than a line's own width. */
function fitted(points: readonly LinePoint[]): ScatteredLine<LinePoint> {
  const free = fitScatteredLine(points, SCATTER.least);
  const error = Math.sqrt(free.covariance[0]?.[0] ?? NaN);
  const narrowest = Math.min(...points.map(({ spread }) => spread));
  const isKnown = points.length > 1 && (error < narrowest || Math.abs(free.intercept) > 3 * error);
  return isKnown ? free : fitScatteredLine(points, SCATTER.least, true);
}

export function matchGain(reference: RawSpectrum, run: RawSpectrum): GainMatch {
  for (const { spectrum } of [reference, run]) checkIndependent(spectrum);
  const [then, now] = [profileOf(reference.spectrum, reference.compression), profileOf(run.spectrum, run.compression)];
  const [known, seen] = [bumpsIn(then), bumpsIn(now)];
  if (known.length === 0) throw new UserError('The reference has too few counts to show a line');
  if (seen.length === 0) throw new UserError('It has too few counts to show a line');
  const span = Math.max((then.values.length * then.step) / 4, ...known.map(({ place }) => Math.abs(place[0])));
  const rough = bestPairing(known, seen, span);
  if (!rough || !isConvincing(rough, known, seen)) {
    const fewer = Math.min(known.length, seen.length);
    throw new UserError(
      fewer <= 4 && Math.max(known.length, seen.length) > 2 * fewer
        ? `${fewer === seen.length ? 'It' : 'The reference'} shows only ${counted(fewer, 'line')}, too few for a sure match`
        : `Its lines do not match the reference's at any gain within ${100 * MOVES.gain}%`,
    );
  }
  const { pairs } = pairsUnder(rough, strongestOf(known, known.length), new BumpList(seen));
  checkNotDoubled(pairs, known, seen, span);

  const points = pairs.flatMap((pair) => remeasured(pair, then, now));
  if (points.length === 0) throw new UserError("Its lines differ in shape from the reference's");
  const widenings = points.map((point) => point.widening / rough.factor).filter((ratio) => ratio > 0);
  const widening = median(widenings.slice(0, LINES_FOR_A_WIDTH));
  if (widening !== null && Math.abs(Math.log(widening)) > Math.log(MAX_WIDENING)) {
    const [wider, other] = widening > 1 ? ['Its', "the reference's"] : ["The reference's", 'its own'];
    throw new UserError(
      `${wider} lines are over ${MAX_WIDENING} times as wide as ${other}, as when the gain moves in a run`,
    );
  }
  const { slope, intercept, covariance, kept, scatter, chi2, dof } = fitted(points);
  if (scatter > SCATTER.most && chi2 > 3 * dof + 6)
    throw new UserError("No single gain and offset bring all its lines onto the reference's");
  const [[ofShift = 0] = [], [, ofFactor = 0] = []] = covariance;
  return {
    factor: [slope, Math.sqrt(ofFactor)],
    shift: [intercept, Math.sqrt(ofShift)],
    ...{ covariance, isShiftHeld: ofShift === 0, lines: kept.length, chi2, dof, widening },
  };
}

/** One that fails gives its reason, and does not stop the rest. */
export function matchEach(
  pairs: readonly { name: string; reference: RawSpectrum; run: RawSpectrum }[],
  progress: (text: string) => void,
): (GainMatch | string)[] {
  return pairs.map(({ name, reference, run }) => {
    progress(`Matching ${name}`);
    try {
      return matchGain(reference, run);
    } catch (error) {
      if (error instanceof UserError) return describeError(error);
      throw error;
    }
  });
}
