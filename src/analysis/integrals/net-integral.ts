// The counts of a matrix within a window, less a background, and their centroid.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Axis, Spectrum } from '../../spectra/items.js';
import { SymmetryCheck } from '../../spectra/operations/mirrored.js';
import type { Polygon } from '../../spectra/operations/polygon.js';
import type { Estimate, PolygonIntegral } from '../../spectra/operations/within-polygons.js';
import type { Work } from '../../spectra/turns.js';
import { misfitOf } from '../fitting/likelihood.js';
import { backgroundMisfit } from './background-misfit.js';
import { backgroundWeights, type MatrixBackground, visiting, type Weight } from './background-weights.js';
import { type BackgroundPlaces, type Surroundings, surroundingsOf } from './surroundings.js';

export interface NetIntegral extends PolygonIntegral, Pick<Surroundings, 'sides'> {
  gross: Estimate;
  background: Estimate;
  backgroundChannels: number;
  /** The background's chi2/dof if it fits poorly, which the errors then cover. Otherwise 1. */
  misfit: number;
  /** The channels include their own mirror images in a symmetric matrix, which hold the same events. */
  isMirrored: boolean;
}

function readersOf({ axes, counts, errors }: Spectrum): { countAt: Weight; varianceAt: Weight } {
  const [across, up] = axes as [Axis, Axis];
  const indexOf = (x: number, y: number): number => (y - up.first) * across.length + x - across.first;
  const countAt: Weight = (x, y) => counts[indexOf(x, y)] ?? 0;
  return { countAt, varianceAt: errors === 'counting' ? countAt : (x, y) => (errors?.[indexOf(x, y)] ?? 0) ** 2 };
}

function* findingMirror({ window, background }: Surroundings, countAt: Weight): Work<boolean> {
  const check = new SymmetryCheck();
  const compare = (x: number, y: number): void => {
    if (window.has(y, x) || background.has(y, x)) check.compare(x, y, countAt(x, y), countAt(y, x));
  };
  for (const set of [window, background]) yield* visiting(set, compare);
  return check.isSymmetric;
}

export function* integratingNet(
  matrix: Spectrum,
  polygons: readonly Polygon[],
  kind: MatrixBackground,
  places: BackgroundPlaces = {},
  name = 'a matrix',
): Work<NetIntegral> {
  const surroundings = surroundingsOf(matrix, polygons, places, name);
  const { window, background, sides } = surroundings;
  if (background.count === 0)
    throw new UserError(`That leaves no channel of ${name} outside the window for a background`);
  const { countAt, varianceAt } = readersOf(matrix);
  const isMirrored = matrix.errors !== null && (yield* findingMirror(surroundings, countAt));

  /** The sum of the counts times a weight within the window, and another outside it. */
  function* summing(inside: Weight, outside: Weight): Work<[sum: number, variance: number]> {
    const weightAt: Weight = (x, y) => (window.has(x, y) ? inside(x, y) : background.has(x, y) ? outside(x, y) : 0);
    let [sum, variance] = [0, 0];
    for (const [set, weigh] of [
      [window, inside],
      [background, outside],
    ] as const) {
      yield* visiting(set, (x, y) => {
        const weight = weigh(x, y);
        sum += weight * countAt(x, y);
        variance += weight * (weight + (isMirrored ? weightAt(y, x) : 0)) * varianceAt(x, y);
      });
    }
    return [sum, variance];
  }
  function* netSum(weight: Weight): Work<[sum: number, variance: number]> {
    const under = yield* backgroundWeights(surroundings, kind, weight);
    return yield* summing(weight, (x, y) => -under(x, y));
  }

  const under = yield* summing(() => 0, yield* backgroundWeights(surroundings, kind, () => 1));
  const misfit =
    matrix.errors === null ? 1 : misfitOf(yield* backgroundMisfit(surroundings, kind, countAt, varianceAt));
  const estimate = ([sum, variance]: [number, number], factor = misfit): Estimate => [
    sum,
    matrix.errors && Math.sqrt(factor * Math.max(0, variance)),
  ];
  const [gross, net] = [
    yield* summing(
      () => 1,
      () => 0,
    ),
    yield* netSum(() => 1),
  ];
  // A background that scatters too much does so under the peak as well, but the peak's own counts are not in doubt.
  const peakVariance = gross[0] > 0 ? (gross[1] * Math.max(0, Math.min(net[0], gross[0]))) / gross[0] : 0;
  const area = estimate([net[0], misfit * net[1] - (misfit - 1) * Math.min(peakVariance, net[1])], 1);

  function* centroidOn(axis: number): Work<Estimate> {
    const { first } = at(window.bounds, axis);
    const mean = first + (yield* netSum((x, y) => (axis === 0 ? x : y) - first))[0] / net[0];
    const [, variance] = yield* netSum((x, y) => ((axis === 0 ? x : y) - mean) / net[0]);
    return estimate([mean, variance]);
  }
  const isClear = net[0] > 2 * (area[1] ?? 0) && net[0] > 1e-9 * Math.abs(gross[0]);
  return {
    ...{ channels: window.count, area, gross: estimate(gross, 1), background: estimate(under) },
    centroid: isClear ? [yield* centroidOn(0), yield* centroidOn(1)] : null,
    ...{ backgroundChannels: background.count, sides, misfit, isMirrored },
  };
}
