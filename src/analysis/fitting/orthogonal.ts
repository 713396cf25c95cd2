// Fits points whose variables have errors too, by orthogonal distance regression. Each point is compared with the place on
// the curve that is nearest to it in standard deviations. For a straight line that is York's fit.
import { at } from '../../common/collections.js';
import { formulaModel } from './formula-model.js';
import { namesIn, type Step } from './formula-parser.js';
import { minimise, type Model, type Problem, type Solution } from './minimise.js';

export interface UncertainPoints {
  steps: readonly Step[];
  /** The parameters, in the problem's order. */
  free: readonly string[];
  /** Every other name in the formula, at each point. */
  valuesOf: (name: string) => ArrayLike<number>;
  /** Of the variables that have any. */
  errors: ReadonlyMap<string, ArrayLike<number>>;
}

const [MAX_STEPS, MAX_HALVINGS, SETTLED] = [60, 30, 1e-12];
/** An exact response is given this part of the error that the variables cause, which keeps the distances finite. */
const EXACT = 1e-4;
const [TOLERANCE, MAX_DESCENT, SCATTER_PRECISION] = [1e-7, 300, 1e-3];

/** A place on the curve: how far it is from a point in each variable and in the response, and in all. */
interface Place {
  moves: number[];
  rises: number[];
  miss: number;
  square: number;
}

/** Finds the place on the curve that is nearest to one point. */
class NearestPlace {
  /** The formula's derivatives there, with those by the parameters first. */
  readonly slopes: Float64Array;
  readonly #model: Model;
  readonly #given: Float64Array;
  readonly #value = new Float64Array(1);
  readonly #others: { index: number; values: ArrayLike<number>; errors: ArrayLike<number> | undefined }[];

  constructor({ steps, free, valuesOf, errors }: UncertainPoints) {
    const others = namesIn(steps).filter((name) => !free.includes(name));
    const names = [...free, ...others];
    this.#model = formulaModel(steps, (name) => names.indexOf(name));
    [this.#given, this.slopes] = [new Float64Array(names.length), new Float64Array(names.length)];
    this.#others = others.map((name) => ({
      index: names.indexOf(name),
      values: valuesOf(name),
      errors: errors.get(name),
    }));
  }

  /** The formula once each variable has moved by so many of its errors, and its derivatives by those moves. */
  at(parameters: ArrayLike<number>, point: number, moves: readonly number[] = []): { value: number; rises: number[] } {
    this.#given.set(parameters);
    this.#others.forEach(({ index, values, errors }, each) => {
      this.#given[index] = at(values, point) + (moves[each] ?? 0) * (errors?.[point] ?? 0);
    });
    this.#model(this.#given, this.#value.fill(0), this.slopes.fill(0));
    const rises = this.#others.map(({ index, errors }) => at(this.slopes, index) * (errors?.[point] ?? 0));
    return { value: at(this.#value, 0), rises: rises.map((rise) => (Number.isFinite(rise) ? rise : 0)) };
  }

  /** The signed distance in standard deviations, and how fast it falls as the curve rises. By Gauss and Newton's method. */
  distance(parameters: Float64Array, point: number, seen: number, error: number): [distance: number, weight: number] {
    const placeAt = (moves: number[]): Place => {
      const { value, rises } = this.at(parameters, point, moves);
      return { moves, rises, miss: seen - value, square: ((seen - value) / error) ** 2 + Math.hypot(...moves) ** 2 };
    };
    let here = placeAt(this.#others.map(() => 0));
    for (let step = 0; step < MAX_STEPS && Number.isFinite(here.square); step++) {
      const { moves, rises, miss, square } = here;
      const spread = Math.hypot(error, ...rises);
      const distance = rises.reduce((sum, rise, each) => sum + rise * at(moves, each), miss) / spread;
      if (square - distance ** 2 <= SETTLED * (1 + square)) return [distance, 1 / spread];
      const towards = (part: number): number[] =>
        moves.map((move, each) => move + part * ((at(rises, each) * distance) / spread - move));
      // A step that only crosses to the other side of a bend gains next to nothing, and is halved too.
      const isGood = (next: Place, part: number): boolean =>
        next.square < square - 0.25 * part * (square - distance ** 2);
      let [next, part] = [placeAt(towards(1)), 1];
      while (!isGood(next, part) && part > 2 ** -MAX_HALVINGS) next = placeAt(towards((part /= 2)));
      if (!(next.square < square)) break;
      here = next;
    }
    const { miss, square, rises } = placeAt(here.moves);
    const spread = Math.hypot(error, ...rises);
    const side = Math.sign(rises.reduce((sum, rise, each) => sum + rise * at(here.moves, each), miss));
    return [side * Math.sqrt(square), Math.max(1 / spread, Math.abs(miss) / (error * error * Math.sqrt(square)) || 0)];
  }
}

/** It stays near its start. A steep enough curve passes close to every point, so a search far afield would find nonsense. */
function descend(problem: Problem): Solution {
  const quick = minimise(problem, { tolerance: TOLERANCE, mostSteps: MAX_DESCENT });
  if (quick.converged) return quick;
  return minimise(problem, { tolerance: TOLERANCE, mostSteps: MAX_DESCENT, geodesic: true, firstDamping: 1 });
}

export interface OrthogonalFit {
  /** Its `values` are not the formula's. */
  solution: Solution;
  /** Of each point from the curve, in standard deviations. */
  distances: number[];
  /** The error that every point's response was given, if it had none and could not be exact. */
  scatter: number | null;
}

/**
 * `first` is the fit of `plain`, which leaves the variables' errors out. `own` are the errors of the response.
 * Without any it is exact, unless the points scatter more than the variables' errors explain.
 */
export function fitOrthogonally(
  points: UncertainPoints,
  { plain, first, own }: { plain: Problem; first: Solution; own: ArrayLike<number> | null },
): OrthogonalFit {
  const [nearest, { observed }] = [new NearestPlace(points), plain];
  const valuesOf = ({ parameters }: Solution): number[] => parameters.map(([value]) => value);
  const caused = Array.from(observed, (_, point) => Math.hypot(...nearest.at(valuesOf(first), point).rises));
  const least = (EXACT * caused.reduce((sum, each) => sum + each, 0)) / caused.length || Number.EPSILON;

  const problemFor = (errorAt: (point: number) => number, from: Solution): Problem => {
    // The minimiser judges rounding by the size of the values, so the distances are put in the response's own unit.
    const scales = caused.map((each, point) => Math.hypot(each, errorAt(point)));
    const model: Model = (parameters, values, slopes) =>
      scales.forEach((scale, point) => {
        const [distance, weight] = nearest.distance(parameters, point, at(observed, point), errorAt(point));
        values[point] = at(observed, point) - scale * distance;
        for (let column = 0; slopes && column < parameters.length; column++) {
          slopes[column * values.length + point] = scale * weight * at(nearest.slopes, column);
        }
      });
    return { ...plain, errors: scales, model, start: valuesOf(from) };
  };

  const givenAt = (point: number): number => (own ? at(own, point) : 0) || EXACT * at(caused, point) || least;
  const outcome = (solution: Solution, errorAt: (point: number) => number): Omit<OrthogonalFit, 'scatter'> => {
    const distances = solution.values.map(
      (value, point) => (at(observed, point) - value) / Math.hypot(at(caused, point), errorAt(point)),
    );
    return { solution, distances };
  };

  if (own) return { ...outcome(descend(problemFor(givenAt, first)), givenAt), scatter: null };
  // Paule and Mandel's rule: the scatter is that which makes chi-squared equal to its degrees of freedom. It is at most that
  // about the plain fit, and is approached from there, as a nearly exact response is hard to fit from far off.
  let [low, high] = [0, Math.max(least, Math.sqrt(first.cost / first.dof))];
  let solution = descend(problemFor(() => high, first));
  while (high > least && high > (1 + SCATTER_PRECISION) * low) {
    const middle = low > 0 ? Math.sqrt(low * high) : high / 4;
    const trial = descend(problemFor(() => middle, solution));
    if (trial.converged && trial.chi2 <= trial.dof) [high, solution] = [middle, trial];
    else low = middle;
  }
  return { ...outcome(solution, () => high), scatter: high > least ? high : null };
}
