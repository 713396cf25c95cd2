// The course of one FIT: find the peaks if none were named, choose their shape, and look for a better fit if it is poor.
import { at, clamp } from '../../common/collections.js';
import { orUndefined, UserError } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { contains, spanOf } from '../../spectra/spectrum.js';
import { Survey } from '../peaks/survey.js';
import { finalPeaks } from './final-errors.js';
import { dispersionOf, isPoor } from './likelihood.js';
import { holdsWidths, withoutVoigtWidths } from './lorentzian-settings.js';
import { termsIn } from './misfit.js';
import type { Guess, Plan } from './peak-layout.js';
import { type FitOptions, hasWings, MAX_PEAKS, NO_PEAK } from './peak-options.js';
import { FWHM, POSITION } from './peak-parameters.js';
import { type Attempt, burdenOf, guessFrom, PeakProblem, tallestOf } from './peak-problem.js';
import { GAUSSIAN_AREA } from './peak-shape.js';
import { pointsIn, varianceAt } from './points.js';
import { separateBackground } from './separate-background.js';
import { chooseShape } from './shape-choice.js';
import { type Freedom, isOpen, movesFrom } from './shape-moves.js';
import { TERM_NAMES, type TermName, type Terms } from './shape-terms.js';
import { voigtFit, wingsIn, withoutFalsePeaks } from './wings.js';

/** In FWHM. A peak that is nearer to a named one may be meant as part of it, so it is only advised. */
const [UNNAMED_SEPARATION, ADVISED_SEPARATION] = [1.1, 0.4];
/** In chi-squared: what another model must gain to show that a fit is wrong. */
const PLAINLY_BETTER = 25;
/** In standard deviations. */
const [SPIKE_ERRORS, CLEAR_PEAK] = [7, 8];
const MAX_LEFT_OVER = 3;

const spanning = (regions: readonly ChannelRange[]): ChannelRange => ({
  first: Math.min(...regions.map(({ first }) => first)),
  last: Math.max(...regions.map(({ last }) => last)),
});

const only = (terms: Terms, keeps: (name: TermName) => boolean): Terms =>
  Object.fromEntries(TERM_NAMES.filter((name) => terms[name] && keeps(name)).map((name) => [name, terms[name]]));

const freedomOf = ({ plan }: Attempt, leastSeparation: number): Freedom => ({
  leastSeparation,
  bends: plan.options.background === undefined,
});

/** A fit, the points that it was made to, and a better one if there was reason to look for one. */
export interface Fitted {
  problem: PeakProblem;
  fit: Attempt;
  better?: Attempt | undefined;
}

export class PeakFitting {
  private readonly problem: PeakProblem;
  readonly #range: ChannelRange;
  #survey: Survey | undefined;

  constructor(
    private readonly spectrum: Spectrum,
    private readonly options: FitOptions,
    survey?: Survey,
  ) {
    this.#survey = survey;
    const { regions, background = 'linear', backgroundRegions: beside = [] } = options;
    const isSeparate = beside.length > 0 && background !== 'none';
    // Wings reach into the background's regions, and would be taken off as background if those were fitted alone.
    const isJoint = isSeparate && hasWings(options.shape);
    const separate = isSeparate && !isJoint ? separateBackground(spectrum, background, regions, beside) : null;
    this.problem = new PeakProblem(pointsIn(spectrum, isJoint ? [...regions, ...beside] : regions), separate);
    this.#range = spanning(regions);
  }

  run(positions: number[]): Fitted {
    const { problem, options } = this;
    const { shape = 'auto', background = 'linear', misfit = true } = options;
    const plan = { options, background, terms: {}, extras: 0 };
    const isDecay = shape.startsWith('decay');
    const first = problem.fit(plan, positions.length > 0 || isDecay ? problem.guess(plan, positions) : this.#search());
    if (hasWings(shape)) {
      const fit = withoutFalsePeaks(problem, first);
      return { problem, fit, better: misfit && fit.solution.converged ? this.#betterThanWinged(fit) : undefined };
    }
    if (isDecay || !first.solution.converged) return { problem, fit: first };
    if (shape === 'auto' && problem.separate) return this.#onSeparateBackground(first);
    const fit = shape === 'auto' ? this.#chosen(problem, first, UNNAMED_SEPARATION) : first;
    const better = misfit ? this.#betterThan(fit, first) : undefined;
    if (shape === 'auto') return this.#allowingForWings({ problem, fit, better }, problem, first, better ?? fit);
    const plain = misfit && (shape === 'gauss' && !problem.separate ? first : this.#plain(first));
    if (!plain) return { problem, fit, better };
    return this.#allowingForWings({ problem, fit, better }, this.#joint(), plain, better ?? plain);
  }

  /** shape=auto takes wings that are plain, unless the user holds a width. Otherwise they are the better fit. */
  #allowingForWings(fitted: Fitted, problem: PeakProblem, plain: Attempt, rival: Attempt): Fitted {
    const { options } = this;
    const wings = wingsIn(problem, plain, rival, freedomOf(plain, UNNAMED_SEPARATION));
    if (!wings) return fitted;
    const isFree = (options.shape ?? 'auto') === 'auto' && !options.widths && !holdsWidths(options);
    if (isFree && wings.arePlain) return { problem, fit: wings.fit };
    return options.misfit === false ? fitted : { ...fitted, better: wings.fit };
  }

  /** The wings set much of the area, so a Lorentzian or a Voigt line is always held against the other shapes. */
  #betterThanWinged(fit: Attempt): Attempt | undefined {
    const burden = ({ solution, layout }: Attempt): number => solution.cost + 2 * layout.names.length;
    const [better] = [voigtFit(this.problem, fit, freedomOf(fit, ADVISED_SEPARATION)), this.#freest(fit)]
      .filter((each) => each !== undefined)
      .sort((a, b) => burden(a) - burden(b));
    const gain = better ? (burden(fit) - burden(better)) / dispersionOf(better.solution) : 0;
    return gain > PLAINLY_BETTER / 2 ? better : undefined;
  }

  #betterThan(fit: Attempt, first: Attempt): Attempt | undefined {
    const { problem, options } = this;
    const isNamed = (options.shape ?? 'auto') !== 'auto';
    const lacksTerm = (): boolean =>
      movesFrom(problem, fit, { leastSeparation: ADVISED_SEPARATION, bends: true }).some(
        ({ promise }) => promise > PLAINLY_BETTER,
      );
    const isSuspect = isPoor(fit.solution) || (isNamed && !problem.separate && lacksTerm());
    // In a narrow region a long tail passes for background, so the fit looks good and only the strong lines show it.
    const lacksTail =
      isNamed &&
      Object.keys(this.#learntFor(first)).some((name) => name !== 'step' && !termsIn(fit).some((own) => own === name));
    const better = isSuspect || lacksTail ? this.#freest(first) : undefined;
    if (!better) return undefined;
    const gain = (fit.solution.cost - better.solution.cost) / dispersionOf(better.solution);
    const isPlain = isSuspect && (problem.separate !== null || gain > PLAINLY_BETTER / 2);
    return isPlain || (lacksTail && this.#differ(fit, better)) ? better : undefined;
  }

  #differ(fit: Attempt, better: Attempt): boolean {
    return finalPeaks(this.problem, fit, true).some(({ area: [area, error] }, index) => {
      const [other, otherError] = at(better.peaks, index).area;
      return Math.abs(area - other) > 1.5 * Math.max(error, otherError);
    });
  }

  #surveyed(): Survey {
    return (this.#survey ??= new Survey(this.spectrum, this.#range));
  }

  #search(): Guess {
    const { spectrum, options } = this;
    const within = (survey: Survey): ReturnType<Survey['peaks']> =>
      survey
        .peaks(this.#range)
        .filter(({ centroid }) => options.regions.some((region) => contains(region, Math.round(centroid[0]))));
    let found = within(this.#surveyed());
    // A peak of another kind than the spectrum's lines, such as a hump, shows when the region is searched alone.
    if (found.length === 0) found = within(new Survey(spectrum, this.#range, 2));
    if (found.length === 0) return this.#spike();
    // A few weak peaks too many are left to the choice of the shape, which fits any that it needs.
    const clear = found.filter(({ significance }) => significance > CLEAR_PEAK);
    if (found.length > MAX_PEAKS && found.length - clear.length <= MAX_LEFT_OVER) found = clear;
    if (found.length > MAX_PEAKS) {
      throw new UserError(
        `The region has ${found.length} peaks, and a fit can have at most ${MAX_PEAKS}: narrow it, or use PEAKFIND`,
      );
    }
    const heights = found.map(({ area, fwhm }) => area[0] / (fwhm[0] * GAUSSIAN_AREA));
    const [fwhm] = at(found, heights.indexOf(Math.max(...heights))).fwhm;
    const { first, last } = this.#range;
    return { positions: found.map(({ centroid }) => clamp(centroid[0], first, last)), heights, fwhm, lifetime: fwhm };
  }

  /** The search passes over a peak that is narrower than a channel. */
  #spike(): Guess {
    const { points } = this.problem;
    const heights = points.observed.map(
      (count, point, all) => count - Math.max(all[point - 2] ?? count, all[point + 2] ?? count),
    );
    const point = heights.indexOf(Math.max(...heights));
    if (!(at(heights, point) > SPIKE_ERRORS * Math.sqrt(varianceAt(points, point)))) throw new UserError(NO_PEAK);
    return { positions: [at(points.xs, point)], heights: [at(heights, point)], fwhm: 1, lifetime: 1 };
  }

  /** The shape of the spectrum's strong lines, if the spectrum has much more than the fit sees. */
  #learntFor(start: Attempt): Terms {
    const [{ spectrum }, tallest] = [this, tallestOf(start)];
    if (spectrum.counts.length <= 1.5 * spanOf(this.#range)) return {};
    if (!TERM_NAMES.some((name) => isOpen(start.plan, name))) return {};
    const terms = this.#surveyed().termsAt(at(tallest, POSITION), at(tallest, FWHM));
    return only(terms, (name) => isOpen(start.plan, name));
  }

  #chosen(problem: PeakProblem, start: Attempt, leastSeparation: number): Attempt {
    const [{ plan }, terms] = [start, this.#learntFor(start)];
    const learnt =
      Object.keys(terms).length > 0 && orUndefined(() => problem.attempt({ ...plan, terms }, guessFrom(start)));
    return chooseShape(
      problem,
      learnt && learnt.solution.converged ? learnt : start,
      freedomOf(start, leastSeparation),
    );
  }

  /** The problem with the background and its regions as part of the fit. */
  #joint(): PeakProblem {
    const { regions, backgroundRegions = [] } = this.options;
    if (!this.problem.separate) return this.problem;
    return new PeakProblem(pointsIn(this.spectrum, [...regions, ...backgroundRegions]), null);
  }

  /** The same peaks as shape=auto starts with them, in the joint problem. */
  #plain(start: Attempt, changes: Partial<FitOptions> = {}): Attempt | undefined {
    const { background, shape } = this.options;
    const kept =
      background === 'exponential' || (!this.problem.separate && background === 'cubic') ? background : undefined;
    const options: FitOptions = {
      ...withoutVoigtWidths(this.options),
      shape: 'auto',
      background: kept,
      backgroundRegions: [],
      ...changes,
    };
    const plan: Plan = { options, background: kept ?? 'linear', terms: {}, extras: 0 };
    const guess = { ...guessFrom(start), ...(hasWings(shape) && { earlier: undefined }) };
    const first = orUndefined(() => this.#joint().attempt(plan, guess));
    return first?.solution.converged ? first : undefined;
  }

  #together(start: Attempt, leastSeparation: number, changes: Partial<FitOptions> = {}): Attempt | undefined {
    const plain = this.#plain(start, changes);
    return plain && this.#chosen(this.#joint(), plain, leastSeparation);
  }

  /** The best account of the data, whatever was asked for. */
  #freest(start: Attempt): Attempt | undefined {
    const shared = this.#together(start, ADVISED_SEPARATION);
    if (start.peaks.length === 1 || (this.options.fwhm ?? 'shared') !== 'shared') return shared;
    const free = this.#together(start, ADVISED_SEPARATION, { fwhm: 'free' });
    return burdenOf(free) < burdenOf(shared) ? free : shared;
  }

  /**
   * The noise of a background that is held would pass for tails, so the shape is chosen with that background set free.
   * The step and the long tails have gone into the held one, and the free fit shows whether that matters.
   */
  #onSeparateBackground(first: Attempt): Fitted {
    const [{ problem, options }, joint, plain] = [this, this.#joint(), this.#plain(first)];
    if (!plain) return { problem, fit: first };
    const free = this.#chosen(joint, plain, UNNAMED_SEPARATION);
    const terms = only(free.plan.terms, (name) => name === 'skew' || name === 'highSkew');
    const fit = orUndefined(() => problem.attempt({ ...first.plan, terms }, guessFrom(first))) ?? first;
    const better = options.misfit !== false && this.#differ(fit, free) ? free : undefined;
    return this.#allowingForWings({ problem, fit, better }, joint, plain, free);
  }
}
