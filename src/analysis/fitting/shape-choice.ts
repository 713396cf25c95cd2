// shape=auto: makes a fit richer by one significant term at a time, and then drops what it no longer needs.
// A neighbour that was not named and a bend of the background compete with the tails, lest they be counted as one.
import { at, dotProduct, sumOf } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { dispersionOf } from './likelihood.js';
import type { Plan } from './peak-layout.js';
import { tailPartsOf, TAILS } from './peak-parameters.js';
import { type Attempt, guessFrom, type PeakProblem } from './peak-problem.js';
import { BEND_NEEDS, BENT, type Freedom, type Move, movesFrom, PEAK_NEEDS } from './shape-moves.js';
import { TERM_NAMES, TERM_RULES } from './shape-terms.js';

const [MAX_MOVES, MOVES_TRIED, MIN_DOF] = [12, 4, 3];
/** Of the area. More would make the peak a decay. */
const MAX_LONG_PART = 0.3;

function isSound(trial: Attempt, before: Attempt, { leastSeparation }: Freedom): boolean {
  const { plan, peaks, values, solution } = trial;
  const asked = peaks.length - plan.extras;
  const standsApart = ({ position, fwhm, height }: (typeof peaks)[number], index: number): boolean =>
    height[0] > 0 &&
    peaks.every(
      (other, each) => each === index || Math.abs(other.position[0] - position[0]) > leastSeparation * fwhm[0],
    );
  const long = tailPartsOf(at(values, 0)).filter(({ place }) => place > TAILS[1].place);
  return (
    solution.converged &&
    long.every(({ value }) => value < MAX_LONG_PART) &&
    peaks.every((peak, index) =>
      index < asked ? !peak.trouble || at(before.peaks, index).trouble !== null : standsApart(peak, index),
    )
  );
}

/** Each way to take back one thing that was added, and what that must cost for it to stay. */
function removals(fit: Attempt, { bends }: Freedom): Omit<Move, 'promise'>[] {
  const [{ plan }, guess] = [fit, guessFrom(fit)];
  const terms = Object.entries(plan.terms);
  const flatter = bends ? BENT[BENT.indexOf(plan.background) - 1] : undefined;
  return [
    ...Array.from({ length: plan.extras }, (_, back) => {
      const [positions = [], heights = []] = [guess.positions, guess.heights].map((all) => all.toSpliced(-1 - back, 1));
      return { needs: PEAK_NEEDS, plan: { ...plan, extras: plan.extras - 1 }, guess: { ...guess, positions, heights } };
    }),
    ...(flatter ? [{ needs: BEND_NEEDS, plan: { ...plan, background: flatter } }] : []),
    ...TERM_NAMES.filter((name) => plan.terms[name] && !plan.terms[name].learnt).map((name) => ({
      needs: TERM_RULES[name].needs,
      plan: { ...plan, terms: Object.fromEntries(terms.filter(([other]) => other !== name)) },
    })),
  ];
}

/** In chi-squared: what all that was added to a plan had to gain. */
function priceOf({ terms, extras, background }: Plan, { bends }: Freedom): number {
  const own = TERM_NAMES.filter((name) => terms[name] && !terms[name].learnt).map((name) => TERM_RULES[name].needs);
  return sumOf(own) + extras * PEAK_NEEDS + (bends ? BENT.indexOf(background) * BEND_NEEDS : 0);
}

/** Another model may have fitted nearly as well. The errors cover what it would give, by the odds that it is right. */
function allowingFor(rivals: readonly Attempt[], fit: Attempt, freedom: Freedom): Attempt {
  const burdenOf = ({ solution, plan }: Attempt): number =>
    solution.cost / dispersionOf(fit.solution) + priceOf(plan, freedom) / 2;
  const least = Math.min(...rivals.map(burdenOf));
  const odds = rivals.map((rival) => Math.exp((least - burdenOf(rival)) / 2));
  const doubts = fit.peaks.slice(0, fit.peaks.length - fit.plan.extras).map((peak, index) => {
    const doubtOf = (name: 'area' | 'centroid' | 'fwhm'): number => {
      const squares = rivals.map(({ peaks }) => (at(peaks, index)[name][0] - peak[name][0]) ** 2);
      return Math.sqrt(dotProduct(odds, squares) / sumOf(odds));
    };
    return { area: doubtOf('area'), centroid: doubtOf('centroid'), fwhm: doubtOf('fwhm') };
  });
  return { ...fit, doubts };
}

export function chooseShape(problem: PeakProblem, start: Attempt, freedom: Freedom): Attempt {
  let fit = start;
  const keyOf = ({ terms, extras, background }: Plan): string =>
    `${TERM_NAMES.filter((name) => terms[name]).join()} ${extras} ${background}`;
  const rivals = new Map([[keyOf(start.plan), start]]);
  /** `way` is 1 for moves that have to earn their place, and -1 for those that take something back. */
  const bestOf = (moves: readonly Omit<Move, 'promise'>[], way: 1 | -1): Attempt | undefined => {
    const trials = moves.flatMap(({ plan, guess = guessFrom(fit), needs }) => {
      const trial = orUndefined(() => problem.attempt(plan, guess));
      if (!trial || trial.solution.dof < MIN_DOF || !isSound(trial, fit, freedom)) return [];
      rivals.set(keyOf(plan), trial);
      const gain = (fit.solution.cost - trial.solution.cost) / dispersionOf((way > 0 ? trial : fit).solution);
      return gain > way * needs ? [{ trial, margin: gain - way * needs }] : [];
    });
    return trials.sort((a, b) => b.margin - a.margin)[0]?.trial;
  };
  for (let moves = 0; moves < MAX_MOVES; moves++) {
    const richer = bestOf(movesFrom(problem, fit, freedom).slice(0, MOVES_TRIED), 1);
    const next = richer ?? (moves > 0 ? bestOf(removals(fit, freedom), -1) : undefined);
    if (!next) break;
    fit = next;
  }
  return rivals.size > 1 ? allowingFor([...rivals.set(keyOf(fit.plan), fit).values()], fit, freedom) : fit;
}
