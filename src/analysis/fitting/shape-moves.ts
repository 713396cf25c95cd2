// The changes that shape=auto can make to a fit, and what the score test expects of each.
import { at, clamp, runningSum } from '../../common/collections.js';
import { type Background, BACKGROUND_TERMS, isSmooth, originOf } from './background.js';
import { dispersionOf } from './likelihood.js';
import type { Guess, Plan } from './peak-layout.js';
import { hasWings } from './peak-options.js';
import { addPeak, FWHM, HEIGHT, POSITION, STEP, TAILS, widthOf } from './peak-parameters.js';
import { type Attempt, guessFrom, type PeakProblem, scoreTestOf, tallestOf } from './peak-problem.js';
import { GAUSSIAN_AREA } from './peak-shape.js';
import type { ScoreTest } from './score-test.js';
import { TERM_NAMES, TERM_RULES, type TermName, type Terms } from './shape-terms.js';

/** A change to a fit. */
export interface Move {
  /** In chi-squared: what the score test expects of it, and what it must gain. */
  promise: number;
  needs: number;
  plan: Plan;
  guess?: Guess;
}

export interface Freedom {
  /** In FWHM: how near to the others a peak may be added. */
  leastSeparation: number;
  /** Whether the background may gain terms. */
  bends: boolean;
}

export const [BEND_NEEDS, PEAK_NEEDS] = [9, 18];
const [UNLEARN_NEEDS, MAX_EXTRAS] = [10, 6];
/** In standard deviations. A weaker peak cannot show a tail, so one that seemed to would be background. */
const MIN_STRENGTH = 8;
export const BENT: readonly Background[] = ['linear', 'quadratic', 'cubic'];

/** Whether the user has left a term to the data. */
export function isOpen({ options, background }: Plan, name: TermName): boolean {
  const isSet = options[name] !== undefined || options.peaks?.some((peak) => typeof peak === 'object' && name in peak);
  return !isSet && !(name === 'step' ? isSmooth(background) : hasWings(options.shape));
}

/** The sum of the peaks, each as a Gaussian of its height. */
function gaussiansOf({ points }: PeakProblem, { values }: Attempt, scratch: Float64Array): number[] {
  scratch.fill(0);
  for (const peak of values)
    addPeak(
      peak.map((value, place) => (place < STEP ? value : 0)),
      points.grids,
      scratch,
    );
  return points.xs.map((_, point) => scratch[point] ?? 0);
}

/**
 * Writes what the Gaussians would gain if all their counts went into a tail of this length, in channels. A running sum
 * is far quicker than the exact shape, and near enough for a test that only says which fits to try.
 */
function writeTail(gaussians: readonly number[], xs: readonly number[], length: number, term: Float64Array): void {
  const [size, way] = [Math.abs(length), Math.sign(length)];
  const kept = Math.exp(-1 / size);
  const leaving = size * (1 - kept);
  for (let point = way > 0 ? 0 : xs.length - 1, carried = 0; point >= 0 && point < xs.length; point += way) {
    const own = leaving * (gaussians[point] ?? 0);
    term[point] = (1 - kept) * carried - own;
    carried = (kept * carried + own) * ((xs[point + way] ?? 0) - (xs[point] ?? 0) === way ? 1 : 0);
  }
}

/** Writes a step that is as high as the Gaussians. */
function writeStep(gaussians: readonly number[], fwhm: number, term: Float64Array): void {
  gaussians.reduceRight((above, count, point) => {
    term[point] = (above + count / 2) / (fwhm * GAUSSIAN_AREA);
    return above + count;
  }, 0);
}

function termMoves(problem: PeakProblem, fit: Attempt, test: ScoreTest): Move[] {
  const { plan, peaks } = fit;
  if (!peaks.some(({ area }) => area[0] > MIN_STRENGTH * area[1]) && dispersionOf(fit.solution) < 2) return [];
  const absent = (name: TermName): boolean => {
    const place = TAILS.find((tail) => tail.name === name)?.place ?? STEP;
    return at(at(fit.layout.peaks, 0).columns, place) < 0 && isOpen(plan, name);
  };
  const [gaussians, fwhm] = [gaussiansOf(problem, fit, test.term), at(tallestOf(fit), FWHM)];
  return TERM_NAMES.filter(absent).map((name) => {
    const side = TAILS.find((tail) => tail.name === name)?.side;
    const { trials, needs, most } = TERM_RULES[name];
    const gains = trials.map((length) => {
      test.term.fill(0);
      if (side) writeTail(gaussians, problem.points.xs, side * length * fwhm, test.term);
      else writeStep(gaussians, fwhm, test.term);
      return { length, ...test.gain() };
    });
    const { length, significance, amount } = gains.reduce((a, b) => (b.significance > a.significance ? b : a));
    const share = clamp((100 * amount) / Math.max(1, length), 0.01, most / 2);
    const terms = { ...plan.terms, [name]: { share, length } };
    return { promise: Math.max(0, significance) ** 2, needs, plan: { ...plan, terms } };
  });
}

function bendMoves({ points: { xs } }: PeakProblem, { plan }: Attempt, test: ScoreTest): Move[] {
  const origin = originOf(xs);
  return BENT.slice(BENT.indexOf(plan.background) + 1).map((background, more) => {
    test.term.fill(0);
    xs.forEach((x, point) => (test.term[point] = (x - origin) ** (BACKGROUND_TERMS[background] - 1)));
    return { promise: test.gain().significance ** 2, needs: BEND_NEEDS + 5 * more, plan: { ...plan, background } };
  });
}

/** One more peak, at the best of the places where the residuals are high. */
function peakMoves({ points }: PeakProblem, fit: Attempt, test: ScoreTest, { leastSeparation }: Freedom): Move[] {
  const [like, { plan }, sum] = [tallestOf(fit), fit, runningSum(test.residuals)];
  const fwhm = widthOf(like);
  const length = Math.max(1, Math.round(fwhm / 1.5));
  let best = { significance: 0, amount: 0, position: 0 };
  for (let from = 0; from + length <= points.xs.length && plan.extras < MAX_EXTRAS; from += Math.ceil(length / 3)) {
    const position = at(points.xs, from + (length >> 1));
    if (sum(from, length) < 2.3 * Math.sqrt(length)) continue;
    if (fit.values.some((peak) => Math.abs(at(peak, POSITION) - position) < leastSeparation * widthOf(peak))) continue;
    addPeak(like.with(POSITION, position).with(HEIGHT, 1), points.grids, test.term.fill(0));
    const gain = test.gain();
    if (gain.significance > best.significance) best = { ...gain, position };
  }
  if (best.significance === 0) return [];
  const { positions, heights, ...rest } = guessFrom(fit);
  const height = Math.min(best.amount, 3 * Math.abs(at(like, HEIGHT)) + best.amount / 2);
  const guess = { ...rest, positions: [...positions, best.position], heights: [...heights, height] };
  return [{ promise: best.significance ** 2, needs: PEAK_NEEDS, plan: { ...plan, extras: plan.extras + 1 }, guess }];
}

/** For a peak that is not shaped like the spectrum's strong lines. */
function unlearningMoves({ points }: PeakProblem, { plan, solution }: Attempt): Move[] {
  const terms = Object.entries(plan.terms);
  if (!terms.some(([, { learnt }]) => learnt)) return [];
  const strain = solution.values.slice(points.xs.length).reduce((sum, pull) => sum + pull ** 2, 0);
  const unlearnt: Terms = Object.fromEntries(terms.map(([name, term]) => [name, { ...term, learnt: undefined }]));
  const promise = 3 * strain + Math.max(0, solution.chi2 - solution.dof) / 2;
  return [{ promise, needs: UNLEARN_NEEDS + terms.length, plan: { ...plan, terms: unlearnt } }];
}

/** The changes that the score test favours, best first. */
export function movesFrom(problem: PeakProblem, fit: Attempt, freedom: Freedom): Move[] {
  const test = scoreTestOf(fit);
  const { cost, dof } = fit.solution;
  return [
    ...termMoves(problem, fit, test),
    ...(freedom.bends ? bendMoves(problem, fit, test) : []),
    ...peakMoves(problem, fit, test, freedom),
    ...unlearningMoves(problem, fit),
  ]
    .filter(({ promise, needs }) => promise > 0.6 * needs * Math.max(1, (cost - promise) / dof / 2))
    .sort((a, b) => b.promise - b.needs - (a.promise - a.needs));
}
