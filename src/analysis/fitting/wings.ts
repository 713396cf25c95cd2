// Whether a fit's lines are really Lorentzian or Voigt lines. Tails and a raised background can imitate the wings of one
// within a region, and the fit then looks good while its area lacks all that lies outside.
import { at, sumOf } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { dispersionOf, isPoor } from './likelihood.js';
import { allSettings, withoutVoigtWidths } from './lorentzian-settings.js';
import type { Plan } from './peak-layout.js';
import { constraintOf, type FitOptions, type Settings } from './peak-options.js';
import { FWHM, HEIGHT, LORENTZ_FWHM, POSITION, tailPartsOf, TAILS, widthOf } from './peak-parameters.js';
import { type Attempt, burdenOf, guessFrom, type PeakProblem, scoreTestOf, tallestOf } from './peak-problem.js';
import { chooseShape } from './shape-choice.js';
import type { Freedom } from './shape-moves.js';

/**
 * In chi-squared, over Gaussians on the same background: what a pure Lorentzian must gain to be advised, and what any wings
 * must gain to be chosen. Annihilation lines and weak multiplets in germanium gain up to about 60.
 */
const [ADVISED_GAIN, CHOSEN_GAIN] = [20, 64];
/** The Lorentzian's part of the FWHM. A germanium line with pile-up has up to about 0.1. */
const MIN_LORENTZIAN_PART = 0.15;
/** In chi-squared: slighter wings are chosen only if they gain so much over Gaussians, and over tails. */
const SLIGHT_WINGS_NEED = { overGaussians: 500, overTails: 16 };
/** In chi-squared, for each parameter: Akaike's price. */
const PARAMETER_PRICE = 2;
/** In chi-squared: by how much tails may beat wings through chance alone. */
const TAILS_LUCK = 10;
/** In chi-squared, what a peak that was searched for must gain; and in errors, an area that leaves no doubt of that. */
const [NEIGHBOUR_NEEDS, CLEAR_NEIGHBOUR] = [12, 8];
/** Of what the tails gained. Wings promise less than this for a line that has a tail on one side only. */
const MIN_PROMISED_PART = 0.6;
/** Of the area. Tails that hold more on both sides may be wings, though a neighbour has spoilt the score test. */
const MIN_TAIL_PART = 0.1;

/** What the score test expects wings to gain a fit of Gaussians. */
function promiseOfWings({ points: { xs } }: PeakProblem, plain: Attempt): number {
  const test = scoreTestOf(plain);
  const term = test.term.fill(0);
  for (const peak of plain.values) {
    const [position, height, perHalfWidth] = [at(peak, POSITION), at(peak, HEIGHT), 2 / at(peak, FWHM)];
    for (let point = 0; point < xs.length; point++) {
      term[point] = (term[point] ?? 0) + height / (1 + (((xs[point] ?? 0) - position) * perHalfWidth) ** 2);
    }
  }
  return Math.max(0, test.gain().significance) ** 2;
}

/** A width that the user has fixed for another shape is set free. */
function asVoigt(options: FitOptions): FitOptions {
  const freed = <Own extends Settings>(own: Own): Own =>
    constraintOf(own.fwhm).value === undefined && own.fwhm !== 'fixed' ? own : { ...own, fwhm: undefined };
  const peaks = options.peaks?.map((peak) => (typeof peak === 'number' ? peak : freed(peak)));
  return { ...freed(options), peaks, widths: undefined, shape: 'voigt' };
}

/** The search for peaks knows no wings, and may take parts of them for weak neighbours. Named peaks all stay. */
export function withoutFalsePeaks(problem: PeakProblem, fit: Attempt): Attempt {
  const { plan, peaks, solution } = fit;
  if (plan.options.peaks?.length || peaks.length === 1) return fit;
  const strengths = peaks.map(({ area: [area, error] }) => area / error || 0);
  const areas = peaks.map(({ area: [area] }) => area);
  const weakest =
    Math.min(...strengths) === 0 ? areas.indexOf(Math.min(...areas)) : strengths.indexOf(Math.min(...strengths));
  if (solution.converged && at(strengths, weakest) > CLEAR_NEIGHBOUR) return fit;
  const { positions, heights, ...rest } = guessFrom(fit);
  const guess = {
    ...rest,
    earlier: undefined,
    positions: positions.toSpliced(weakest, 1),
    heights: heights.toSpliced(weakest, 1),
  };
  const fewer = orUndefined(() => problem.attempt(plan, guess));
  const isAsGood = fewer && fewer.solution.cost - solution.cost < NEIGHBOUR_NEEDS * dispersionOf(solution);
  return isAsGood ? withoutFalsePeaks(problem, fewer) : fit;
}

const lorentzianPartOf = (fit: Attempt): number => at(tallestOf(fit), LORENTZ_FWHM) / widthOf(tallestOf(fit));

/**
 * The same peaks as Voigt lines, with any step, bend or neighbour that they need, and with their own widths if they must.
 * It gives up after its first fit if that is not `isHopeful`.
 */
export function voigtFit(
  problem: PeakProblem,
  start: Attempt,
  freedom: Freedom,
  isHopeful: (first: Attempt) => boolean = () => true,
): Attempt | undefined {
  const fitWith = (options: FitOptions): Attempt | undefined => {
    const plan: Plan = { ...start.plan, options };
    const first = orUndefined(() => problem.attempt(plan, { ...guessFrom(start), earlier: undefined }));
    const fit = first && withoutFalsePeaks(problem, first);
    return fit?.solution.converged && isHopeful(fit) ? chooseShape(problem, fit, freedom) : undefined;
  };
  const options = asVoigt(withoutVoigtWidths(start.plan.options));
  const shared = fitWith(options);
  const isStrained = shared && (isPoor(shared.solution) || shared.plan.extras > 0);
  if (!isStrained || start.peaks.length === 1 || (options.fwhm ?? 'shared') !== 'shared') return shared;
  const free = fitWith({ ...options, fwhm: 'free' });
  return burdenOf(free) < burdenOf(shared) ? free : shared;
}

function hasTailsOnBothSides(fit: Attempt): boolean {
  const parts = tailPartsOf(tallestOf(fit));
  const partOn = (side: number): number =>
    sumOf(
      parts
        .filter(({ place }) => TAILS.some((tail) => tail.place === place && tail.side === side))
        .map(({ value }) => value),
    );
  return Math.min(partOn(-1), partOn(1)) > MIN_TAIL_PART;
}

export interface Wings {
  fit: Attempt;
  /** Otherwise there is only enough evidence to advise them. */
  arePlain: boolean;
}

/** `plain` has Gaussians, and `rival` is the best fit without wings. An ordinary peak costs only a score test. */
export function wingsIn(problem: PeakProblem, plain: Attempt, rival: Attempt, freedom: Freedom): Wings | undefined {
  const [promise, { options }] = [promiseOfWings(problem, plain), plain.plan];
  const gained = Math.min(plain.solution.cost, plain.solution.chi2) - rival.solution.cost;
  const isPromising = promise > Math.max(0.8 * ADVISED_GAIN, MIN_PROMISED_PART * gained);
  if (!isPromising && !(rival.plan.extras > 0 && hasTailsOnBothSides(rival))) return undefined;
  if (allSettings(options).some((own) => TAILS.some(({ name }) => own[name] !== undefined))) return undefined;
  const isHopeful = (first: Attempt): boolean =>
    lorentzianPartOf(first) > MIN_LORENTZIAN_PART || first.solution.cost < rival.solution.cost;
  const fit = voigtFit(problem, plain, freedom, isHopeful);
  if (!fit || isPoor(fit.solution)) return undefined;
  const gaussians = orUndefined(() =>
    problem.attempt(
      { ...fit.plan, options: { ...fit.plan.options, shape: 'gauss' } },
      { ...guessFrom(fit), earlier: undefined },
    ),
  );
  const gainOver = ({ solution }: Attempt): number => (solution.cost - fit.solution.cost) / dispersionOf(fit.solution);
  const gain = Math.min(gainOver(plain), gainOver(gaussians ?? plain));
  const overTails = gainOver(rival) + PARAMETER_PRICE * (rival.layout.names.length - fit.layout.names.length);
  const part = lorentzianPartOf(fit);
  // Widths that the user left shared are not set free without a word.
  const isAsAsked = (fit.plan.options.fwhm === 'free') === (options.fwhm === 'free');
  if (part < MIN_LORENTZIAN_PART) {
    const arePlain = gain > SLIGHT_WINGS_NEED.overGaussians && overTails > SLIGHT_WINGS_NEED.overTails;
    return arePlain ? { fit, arePlain: isAsAsked } : undefined;
  }
  if (overTails < -TAILS_LUCK || (gain < CHOSEN_GAIN && gain * part < ADVISED_GAIN)) return undefined;
  return { fit, arePlain: isAsAsked && gain >= CHOSEN_GAIN };
}
