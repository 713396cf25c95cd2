import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Counts, Spectrum } from '../items.js';
import { dimsOf } from '../spectrum.js';
import { atOnce, type Work } from '../turns.js';
import { alongAxis, type Derived, described, type LineWork, variancesOf } from './derive.js';
import { contentsOf } from './sums.js';

export const MAX_SMOOTHING_POINTS = 101;
export const CORRELATED = 'Smoothed channels are not independent: fit and integrate the original';

/** Binomial weights over an odd number of channels, along every axis. The ends are mirrors, so no count is lost. */
export function* smoothing(source: Spectrum, points = 3, name = 'spectrum'): Work<Derived> {
  if (!(points >= 3 && points <= MAX_SMOOTHING_POINTS && points % 2 === 1)) {
    throw new UserError(`Smoothing takes an odd number of points from 3 to ${MAX_SMOOTHING_POINTS}`);
  }
  const dims = dimsOf(source);
  function* everyWay(values: Counts, power: 1 | 2, axis = 0): Work<Float64Array> {
    const length = at(dims, axis);
    const smoothed = yield* alongAxis(values, dims, axis, length, weighing(points, length, power));
    return axis === dims.length - 1 ? smoothed : yield* everyWay(smoothed, power, axis + 1);
  }
  const own = yield* variancesOf(source);
  const variances = own && (yield* everyWay(own, 2));
  const contents = yield* contentsOf({ values: yield* everyWay(source.counts, 1), variances });
  return described({ ...source, ...contents }, name, `smoothed (${points} points)`, variances ? [CORRELATED] : []);
}

export const smooth = atOnce(smoothing);

/** The channel that stands for one beyond either end. */
export function mirrored(index: number, length: number): number {
  const folded = (index < 0 ? -1 - index : index) % (2 * length);
  return folded < length ? folded : 2 * length - 1 - folded;
}

/** A power of 2 is for variances. Near an end a channel comes in twice, and its weights add before they are squared. */
function weighing(points: number, length: number, power: 1 | 2): LineWork {
  const half = points >> 1;
  const binomial = [2 ** (1 - points)];
  for (let k = 1; k < points; k++) binomial.push(((binomial[k - 1] ?? 0) * (points - k)) / k);
  const rowAt = (index: number): Float64Array => {
    const row = new Float64Array(points);
    binomial.forEach((weight, k) => {
      const place = mirrored(index - half + k, length) - index + half;
      row[place] = (row[place] ?? 0) + weight;
    });
    return row.map((weight) => weight ** power);
  };
  const inner = Float64Array.from(binomial, (weight) => weight ** power);
  const nearEnds = new Map<number, Float64Array>();
  for (let index = 0; index < Math.min(half, length); index++) {
    for (const end of [index, length - 1 - index]) nearEnds.set(end, rowAt(end));
  }
  return (from, to) => {
    for (let index = 0; index < length; index++) {
      const row = index >= half && index < length - half ? inner : (nearEnds.get(index) ?? inner);
      let sum = 0;
      for (let k = 0; k < points; k++) sum += (row[k] ?? 0) * (from[index - half + k] ?? 0);
      to[index] = sum;
    }
  };
}
