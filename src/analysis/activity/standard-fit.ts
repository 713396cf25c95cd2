// The peak efficiency and the total efficiency that together explain the areas of a standard. docs/activity.md gives the method.
import { at, groupBy, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Efficiency } from '../../spectra/items.js';
import { curvePrior, knotsBetween } from './curve-prior.js';
import { AreaModel } from './expected-counts.js';
import { type Belief, diagonal, fitWithPrior, joinedBeliefs, type PriorFit } from './prior-fit.js';
import { type Conditions, type LowPoints, NO_SUMMING, responseOf, USUAL_SUMMING } from './response.js';
import { type Certified, emissionsIn, type StandardPoint } from './standard-points.js';

export interface StandardProblem {
  sources: readonly Certified[];
  points: readonly StandardPoint[];
  /** Null leaves summing out, and takes its likely size as an error of the points. */
  summing: Belief | null;
  lowPoints: LowPoints;
  /** A part of each area that is added to its error. */
  scatter: number;
  keepOutliers: boolean;
  /** A fit to much the same points. */
  near?: StandardFit;
}

export interface StandardFit {
  conditions: Conditions & { efficiency: Extract<Efficiency, { form: 'spline' }> };
  /** Of the three parameters of summing, and then of the curve's values. */
  covariance: number[][];
  /** For each point: the counts that the fit and the certificate predict, with and without summing, and its fractional error. */
  expected: { counts: number; unsummed: number; error: number }[];
  outliers: Set<StandardPoint>;
  chi2: number;
  dof: number;
}

export const SUMMING_PARAMETERS = 3;
/** As a part of a correction for summing: what angular correlations and gaps in a scheme may change. */
export const SUMMING_MODEL_ERROR = 0.08;
const OUTLIER = { pull: 3.5, miss: 0.02, mostPart: 1 / 3 };
const MIN_RANGE = 1.005;

const isSum = ({ emission }: StandardPoint): boolean => emission.kind === 'sum';

function fitTo(
  problem: StandardProblem,
  used: readonly StandardPoint[],
  widened: number,
): StandardFit & { fit: PriorFit } {
  const { sources, points, summing, lowPoints, scatter, near } = problem;
  const energies = used.filter((point) => !isSum(point)).map(({ emission }) => emission.kev);
  const [low, high] = [Math.min(...energies), Math.max(...energies)];
  if (!(high > MIN_RANGE * low)) throw new UserError('An efficiency needs lines at two or more energies');
  const knots = knotsBetween(low, high);
  const first = SUMMING_PARAMETERS + knots.length;
  const conditionsAt = (values: readonly number[]): StandardFit['conditions'] => ({
    efficiency: {
      form: 'spline',
      against: 'energy',
      knots,
      values: values.slice(SUMMING_PARAMETERS, first),
      covariance: null,
      scaleError: 0,
    },
    summing: summing ? values.slice(0, SUMMING_PARAMETERS) : NO_SUMMING,
    lowPoints,
  });
  const model = new AreaModel(points.map(({ area }) => area));
  const prior = joinedBeliefs(
    summing ?? { values: [...NO_SUMMING], covariance: diagonal([1, 0, 0]) },
    curvePrior(knots),
    { values: sources.map(() => 0), covariance: diagonal(sources.map(({ ownError }) => ownError ** 2)) },
  );
  const nearResponse = near && responseOf(near.conditions);
  const start = prior.values.map((value, index) => {
    const knot = knots[index - SUMMING_PARAMETERS];
    return nearResponse && knot ? Math.log(nearResponse.peak(knot)) : value;
  });

  // The usual summing, on the curve of the nearby fit, gives the sizes that the errors follow.
  const usual = nearResponse
    ? emissionsIn(sources, responseOf({ ...conditionsAt(start), summing: USUAL_SUMMING.means })).flat()
    : [];
  const [withUsual, without] = [model.sumsOf(usual), model.sumsOf(usual, ({ unsummed }) => unsummed)];
  const likely = points.map((_, index) => Math.log(at(withUsual, index) / at(without, index)) || 0);
  const indexes = used.map((point) => points.indexOf(point));
  const errors = points.map((point, index) => {
    const { area, varianceAt } = point.area;
    const [counting, { intensityError }] = [Math.sqrt(varianceAt(area)), point.emission];
    if (isSum(point))
      return (
        Math.hypot(counting, SUMMING_MODEL_ERROR * Math.max(area, at(withUsual, index) / 4)) / at(withUsual, index)
      );
    return widened * Math.hypot(counting / area, intensityError, scatter, SUMMING_MODEL_ERROR * at(likely, index));
  });

  let last: { key: string; counts: number[][] } | undefined;
  const missesAt = (values: readonly number[]): number[] => {
    // Most parameters are the sources' activities, which only scale what has been worked out already.
    const key = values.slice(0, first).join();
    if (last?.key !== key)
      last = { key, counts: emissionsIn(sources, responseOf(conditionsAt(values))).map((own) => model.sumsOf(own)) };
    const { counts } = last;
    return indexes.map((index) => {
      const point = at(points, index);
      const expected = sumOf(counts.map((own, source) => at(own, index) * Math.exp(at(values, first + source))));
      if (isSum(point)) return (point.area.area - expected) / at(withUsual, index);
      return Math.log(point.area.area / Math.max(expected, 1e-9)) - (summing ? 0 : at(values, 0) * at(likely, index));
    });
  };
  const fit = fitWithPrior(
    prior,
    missesAt,
    indexes.map((index) => at(errors, index) ** 2),
    start,
  );
  const conditions = conditionsAt(fit.values);
  const emissions = emissionsIn(sources, responseOf(conditions)).flat();
  const [counts, unsummed] = [model.sumsOf(emissions), model.sumsOf(emissions, (each) => each.unsummed)];
  return {
    ...{ conditions, fit, chi2: fit.chi2, dof: fit.dof },
    covariance: fit.covariance.slice(0, first).map((row) => row.slice(0, first)),
    expected: errors.map((error, index) => ({ counts: at(counts, index), unsummed: at(unsummed, index), error })),
    outliers: new Set(points.filter((point) => !used.includes(point))),
  };
}

/** The point that the rest disagree with most, or all those of one nuclide if its activity is what is wrong. */
function worstOf(
  fit: PriorFit,
  used: readonly StandardPoint[],
  missOf: (point: StandardPoint) => number,
): StandardPoint[] {
  const suspects = [...used.map((point) => [point]), ...groupBy(used, ({ source }) => source).values()];
  const [worst] = suspects
    .map((points) => ({ points, pull: Math.abs(fit.pullOf(points.map((point) => used.indexOf(point)))) }))
    .filter(
      ({ points, pull }) =>
        pull > OUTLIER.pull && (pull > 2 * OUTLIER.pull || points.some((point) => missOf(point) > OUTLIER.miss)),
    )
    .sort((a, b) => b.pull - a.pull);
  return worst?.points ?? [];
}

export function fitStandard(problem: StandardProblem): StandardFit {
  const { points, keepOutliers } = problem;
  let used = [...points];
  let result = fitTo(problem, used, 1);
  while (!keepOutliers) {
    const { expected } = result;
    const worst = worstOf(result.fit, used, (point) =>
      Math.abs(point.area.area / at(expected, points.indexOf(point)).counts - 1),
    );
    const left = used.filter((point) => !worst.includes(point));
    if (worst.length === 0 || left.filter((point) => !isSum(point)).length < 3) break;
    if (used.length < (1 - OUTLIER.mostPart) * points.length) break;
    used = left;
    result = fitTo({ ...problem, near: problem.near && result }, used, 1);
  }
  const { chi2, dof } = result;
  if (chi2 <= Math.max(1, dof)) return result;
  return { ...fitTo(problem, used, Math.sqrt(chi2 / Math.max(1, dof))), chi2, dof };
}
