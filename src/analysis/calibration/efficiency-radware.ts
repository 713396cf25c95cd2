// RadWare's function, with only as many of its seven parameters free as the points can fix.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { radware } from '../../spectra/efficiency.js';
import { minimise } from '../fitting/minimise.js';
import type { LogPoint } from './efficiency-spline.js';
import { type LinearFit, solveLinear } from './linear-fit.js';

export interface RadwareFit extends LinearFit {
  scale: number;
  parameters: number;
}

/** The function needs logarithms well above zero, so the least point is scaled to this. */
const MIN_LOGARITHM = 5;
/** Indexes among A to G. C stays at zero, and G at 15 unless it is freed. */
const FREED = [
  [3, 4],
  [3, 4, 5],
  [0, 3, 4, 5],
  [0, 1, 3, 4, 5],
  [0, 1, 3, 4, 5, 6],
];
const LOW = [0, 0, 0, 0, -Infinity, -Infinity, 1];
const HIGH = [100, 30, 0, 100, Infinity, Infinity, 100];
/** What a further parameter must take from chi-squared. */
const WORTH_A_PARAMETER = 4;

export function fitRadware(points: readonly LogPoint[]): RadwareFit {
  const shift = MIN_LOGARITHM - Math.min(...points.map(({ y }) => y));
  const [kev, observed] = [points.map(({ x }) => Math.exp(x)), points.map(({ y }) => y + shift)];
  const peak = observed.indexOf(Math.max(...observed));
  const falling = [...points.keys()].filter((index) => at(kev, index) >= at(kev, peak));
  const line = solveLinear(
    falling.map((index) => [1, Math.log(at(kev, index) / 1000)]),
    falling.map((index) => at(observed, index)),
  );
  const [d = at(observed, peak), e = -0.7] = line?.values ?? [];

  const fits = FREED.filter(({ length }) => length <= points.length).flatMap((free) =>
    // With A fixed the low branch is put out of reach. Otherwise it is started at several heights.
    (free.includes(0) ? [0, 0.5, 1.5] : [90]).flatMap((lift) => {
      const start = [Math.min(100, at(observed, peak) + lift), free.includes(0) ? 2 : 0, 0, d, e, 0, 15];
      const filled = (values: ArrayLike<number>): number[] =>
        start.map((fixed, index) => values[free.indexOf(index)] ?? fixed);
      const solution = minimise({
        observed,
        errors: points.map(({ error }) => error),
        start: free.map((index) => at(start, index)),
        low: free.map((index) => at(LOW, index)),
        high: free.map((index) => at(HIGH, index)),
        model(parameters, values, slopes) {
          const all = filled(parameters);
          kev.forEach((energy, point) => {
            values[point] = radware(all, energy);
            if (!slopes) return;
            free.forEach((index, place) => {
              const moved = (step: number): number => radware(all.with(index, at(all, index) + step), energy);
              slopes[place * kev.length + point] = (moved(1e-5) - moved(-1e-5)) / 2e-5;
            });
          });
        },
      });
      const { converged, parameters, atBound, cost } = solution;
      if (!converged || atBound.includes(true) || !parameters.flat().every(Number.isFinite)) return [];
      const covariance = start.map((_, i) =>
        start.map((__, j) => solution.covariance[free.indexOf(i)]?.[free.indexOf(j)] ?? 0),
      );
      const values = filled(parameters.map(([value]) => value));
      return [{ values, covariance, parameters: free.length, merit: cost + WORTH_A_PARAMETER * free.length }];
    }),
  );
  const [best] = fits.sort((a, b) => a.merit - b.merit);
  if (!best) throw new UserError("RadWare's function does not fit these points: try the spline");
  return { values: best.values, covariance: best.covariance, parameters: best.parameters, scale: Math.exp(-shift) };
}
