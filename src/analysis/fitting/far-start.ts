// Minimising from a start that may be far away, where any one method can lose a parameter to infinity.
import { at } from '../../common/collections.js';
import { Random } from '../../common/random.js';
import { weightAt } from './likelihood.js';
import { minimise, type Problem, type Solution, type Tuning } from './minimise.js';

const RESTARTS = 40;
const SCALED_RESTARTS = 30;
/** Points times parameters times steps, for one descent. */
const MAX_WORK = 3e7;

const valuesOf = ({ parameters }: Solution): number[] => parameters.map(([value]) => value);
const isSound = ({ converged, parameters }: Solution): boolean =>
  converged && parameters.every(([, error]) => error < Infinity);

/** The start, with the parameters that enter linearly at their best. */
function withLinearSolved(problem: Problem, linear: readonly boolean[], start: readonly number[]): number[] {
  const held = (bounds: readonly number[] | undefined, none: number): number[] =>
    start.map((value, index) => (linear[index] ? (bounds?.[index] ?? none) : value));
  const [low, high] = [held(problem.low, -Infinity), held(problem.high, Infinity)];
  return valuesOf(minimise({ ...problem, start, low, high }, { mostSteps: 2, firstDamping: 1e-14 }));
}

/** Signs that have changed count most, and then ratios. */
function distance(solution: Solution, start: readonly number[]): number {
  return valuesOf(solution).reduce((sum, value, index) => {
    const ratio = value / at(start, index);
    return sum + (Number.isFinite(ratio) && ratio !== 0 ? Math.log(Math.abs(ratio)) ** 2 + (ratio < 0 ? 1000 : 0) : 0);
  }, 0);
}

/** A formula often has several equal minima, with terms swapped or signs changed. The user means the nearest. */
function bestOf(problem: Problem, all: readonly Solution[]): Solution {
  const least = all.reduce((best, each) => (each.cost < best.cost ? each : best));
  const size = least.values.reduce((sum, value, point) => sum + (value * weightAt(problem, point, value)) ** 2, 0);
  const equal = all.filter(({ cost }) => cost <= least.cost * (1 + 1e-7) + 1e-27 * size);
  const rank = (each: Solution): number =>
    distance(each, problem.start) + (isSound(each) ? 0 : each.converged ? 1e6 : 2e6);
  return equal.reduce((best, each) => (rank(each) < rank(best) - 1e-3 ? each : best), equal[0] ?? least);
}

/** A place among the values of a variable, a width in its units, or a rate. */
function onScaleOf(variable: ArrayLike<number>, random: Random): number {
  const pick = (): number => at(variable, Math.floor(random.next() * variable.length));
  const [place, kind] = [pick(), random.next()];
  const width = (Math.abs(place - pick()) || 1) * 10 ** random.between(-1, 0.5);
  return kind < 0.3 ? place : kind < 0.65 ? width : (kind < 0.9 ? 1 : -1) / width;
}

/** `blind` says that the start is no more than a guess, so that others are always tried. */
export function minimiseFromAfar(
  problem: Problem,
  linear: readonly boolean[],
  blind: boolean,
  variables: readonly ArrayLike<number>[],
): Solution {
  const { start, observed, low, high } = problem;
  const mostSteps = Math.max(100, Math.min(5000, Math.floor(MAX_WORK / observed.length / start.length)));
  const descend = (from: readonly number[], tuning: Tuning): Solution =>
    minimise({ ...problem, start: from }, { tolerance: 1e-8, mostSteps, ...tuning });
  const all = [
    descend(start, { geodesic: true, firstDamping: 1 }),
    descend(start, { firstDamping: 1e-3 }),
    descend(start, { geodesic: true, firstDamping: 1e3 }),
    descend(withLinearSolved(problem, linear, start), { geodesic: true, firstDamping: 1e-2 }),
  ];
  const random = new Random(1);
  const wanted = (): boolean => blind || !isSound(bestOf(problem, all));
  const restartFrom = (values: readonly number[]): void => {
    const from = values.map((value, index) =>
      Math.max(low?.[index] ?? -Infinity, Math.min(high?.[index] ?? Infinity, value)),
    );
    all.push(descend(withLinearSolved(problem, linear, from), { geodesic: true, mostSteps: mostSteps / 10 }));
  };
  for (let restart = 0; restart < RESTARTS && wanted(); restart++) {
    const decades = (3 * (restart + 4)) / RESTARTS;
    const from = start.map((value) => {
      const sign = blind && random.next() < 0.2 ? -1 : 1;
      return sign * (value || 1) * 10 ** random.between(-decades, decades);
    });
    restartFrom(from);
  }
  // Times in seconds or nanoseconds can put the answer many more decades away, but then the data show where.
  for (let restart = 0; restart < SCALED_RESTARTS * Math.sign(variables.length) && wanted(); restart++) {
    const variable = at(variables, restart % variables.length);
    restartFrom(
      start.map((value, index) => (linear[index] || random.next() < 0.15 ? value : onScaleOf(variable, random))),
    );
  }
  const best = bestOf(problem, all);
  return best.converged || best.cost === Infinity ? best : descend(valuesOf(best), { geodesic: true });
}
