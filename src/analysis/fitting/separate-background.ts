// A background that is fitted in regions of its own, and then carried under the peaks.
import { at, clamp, dotProduct } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { totalOf } from '../../spectra/spectrum.js';
import {
  type Background,
  BACKGROUND_TERMS,
  backgroundModel,
  guessBackground,
  isSided,
  isSmooth,
  originOf,
} from './background.js';
import { misfitOf } from './likelihood.js';
import { minimise, type Problem, scaledErrors, type Solution, withCovariance } from './minimise.js';
import { inOrder, pointsIn, spellRange } from './points.js';
import { ScoreTest } from './score-test.js';

export interface SeparateBackground {
  /** At each channel of the peak regions. */
  under: number[];
  /** Independent ways in which it may be wrong there, each by one standard error. A poor fit has made them larger. */
  errors: number[][];
  /** One function for all the regions, or one for each side of each peak region. */
  pieces: Piece[];
}

export interface Piece {
  regions: ChannelRange[];
  origin: number;
  solution: Solution;
  /** The function and its derivatives by its parameters. */
  at: (x: number) => { value: number; slopes: number[] };
}

/** A point's background, as a weighted sum of what pieces give at some channels. */
type Blend = { piece: Piece; x: number; weight: number }[];

function fitPiece(spectrum: Spectrum, kind: Background, regions: ChannelRange[]): Piece {
  const points = pointsIn(spectrum, regions);
  const [terms, where] = [BACKGROUND_TERMS[kind], regions.map(spellRange).join(', ')];
  if (points.xs.length < terms) {
    throw new UserError(`A ${kind} background needs ${counted(terms, 'channel')}, and ${where} has too few`);
  }
  const origin = originOf(points.xs);
  const model = backgroundModel(kind, points.xs, origin);
  const solution = minimise({ ...points, model, start: guessBackground(kind, points).start });
  if (!solution.converged || solution.parameters.some(([, error]) => error === Infinity)) {
    throw new UserError(`No ${kind} background can be fitted to ${where}`);
  }
  const fitted = Float64Array.from(solution.parameters, ([value]) => value);
  const [value, slopes] = [new Float64Array(1), new Float64Array(terms)];
  const valueAt: Piece['at'] = (x) => {
    backgroundModel(kind, [x], origin)(fitted, value.fill(0), slopes);
    return { value: at(value, 0), slopes: [...slopes] };
  };
  return { regions, origin, solution: scaledErrors(solution, misfitOf(solution)), at: valueAt };
}

/** How much of the peak lies below each channel. The background that this gives changes the peak, so it is repeated. */
function runningShares(counts: readonly number[], left: number, right: number, straight: number[]): number[] {
  let shares = straight;
  for (let pass = 0; pass < 8; pass++) {
    const net = counts.map((count, index) => count - left - (right - left) * at(shares, index));
    const area = totalOf(net);
    if (!(area > 0)) return straight;
    let below = 0;
    shares = net.map((count) => clamp(((below += count) - count / 2) / area, 0, 1));
  }
  return shares;
}

function sidedBlends(spectrum: Spectrum, kind: Background, peaks: ChannelRange[], beside: ChannelRange[]): Blend[] {
  // Background regions with no peak region between them are one side.
  const groups = [...peaks, undefined].map((next, index) =>
    beside.filter(({ first }) => first > (peaks[index - 1]?.last ?? -Infinity) && first < (next?.first ?? Infinity)),
  );
  const sides = groups.map((group) => (group.length > 0 ? fitPiece(spectrum, kind, group) : undefined));
  return peaks.flatMap((region, index) => {
    const [left, right] = [sides.slice(0, index + 1).findLast(Boolean), sides.slice(index + 1).find(Boolean)];
    if (!left || !right) {
      throw new UserError(`A ${kind} background needs a region ${left ? 'above' : 'below'} ${spellRange(region)} too`);
    }
    const [from, to] = [region.first - 0.5, region.last + 0.5];
    const { xs, observed } = pointsIn(spectrum, [region]);
    const straight = xs.map((x) => (x - from) / (to - from));
    const shares = isSmooth(kind)
      ? runningShares(observed, left.at(from).value, right.at(to).value, straight)
      : straight;
    return shares.map((share) => [
      { piece: left, x: from, weight: 1 - share },
      { piece: right, x: to, weight: share },
    ]);
  });
}

export function separateBackground(
  spectrum: Spectrum,
  kind: Background,
  peakRegions: readonly ChannelRange[],
  backgroundRegions: readonly ChannelRange[],
): SeparateBackground {
  const [peaks, beside] = [inOrder(peakRegions), inOrder(backgroundRegions)];
  const whole = isSided(kind) ? undefined : fitPiece(spectrum, kind, beside);
  const blends = whole
    ? pointsIn(spectrum, peaks).xs.map((x): Blend => [{ piece: whole, x, weight: 1 }])
    : sidedBlends(spectrum, kind, peaks, beside);
  const pieces = [...new Set(blends.flatMap((blend) => blend.map(({ piece }) => piece)))];
  const errorsOf = (own: Piece): number[][] => {
    const slopes = blends.map((blend) => {
      const terms = blend.filter(({ piece }) => piece === own).map(({ x, weight }) => ({ weight, ...own.at(x) }));
      return own.solution.parameters.map((_, term) =>
        totalOf(terms.map((each) => each.weight * at(each.slopes, term))),
      );
    });
    return rootOf(own.solution.covariance).map((way) => slopes.map((each) => dotProduct(each, way)));
  };
  return {
    under: blends.map((blend) => totalOf(blend.map(({ piece, x, weight }) => weight * piece.at(x).value))),
    errors: pieces.flatMap(errorsOf),
    pieces,
  };
}

/** Vectors whose outer products add up to an error matrix, by Cholesky's method. */
function rootOf(covariance: readonly number[][]): number[][] {
  const ways: number[][] = [];
  covariance.forEach((row, own) => {
    const rest = row.map((entry, other) => entry - totalOf(ways.map((way) => at(way, own) * at(way, other))));
    if (at(rest, own) > 0) ways.push(rest.map((entry) => entry / Math.sqrt(at(rest, own))));
  });
  return ways;
}

/** The solution of a fit on a known background, with that background's errors added to its own. */
export function withBackgroundErrors(
  problem: Problem,
  solution: Solution,
  errors: readonly (readonly number[])[],
): Solution {
  const test = new ScoreTest(problem, solution);
  const shifts = errors.map((error) => test.shiftsFor(error));
  const added = (own: number, other: number): number =>
    totalOf(shifts.map((shift) => at(shift, own) * at(shift, other)));
  return withCovariance(
    solution,
    solution.covariance.map((row, own) => row.map((entry, other) => entry + added(own, other))),
  );
}
