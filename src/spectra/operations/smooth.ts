import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Counts, Spectrum } from '../items.js';
import { dimsOf } from '../spectrum.js';
import { atOnce, type Work } from '../turns.js';
import { alongAxis, type Derived, described, type LineWork, variancesOf } from './derive.js';
import { contentsOf } from './sums.js';

export const MAX_SMOOTHING_POINTS = 101;

/**
 * Binomial weights over an odd number of channels, along every axis. The ends are mirrors, so no count is lost.
 * Variances are shared as the counts are, so the error of any area stays what it was, and counting errors stay so.
 */
export function* smoothing(source: Spectrum, points = 3, name = 'spectrum'): Work<Derived> {
  if (!(points >= 3 && points <= MAX_SMOOTHING_POINTS && points % 2 === 1)) {
    throw new UserError(`Smoothing takes an odd number of points from 3 to ${MAX_SMOOTHING_POINTS}`);
  }
  const dims = dimsOf(source);
  function* everyWay(values: Counts, axis = 0): Work<Float64Array> {
    const length = at(dims, axis);
    const smoothed = yield* alongAxis(values, dims, axis, length, weighing(points, length));
    return axis === dims.length - 1 ? smoothed : yield* everyWay(smoothed, axis + 1);
  }
  const own = source.errors === 'counting' ? 'counting' : yield* variancesOf(source);
  const variances = own instanceof Float64Array ? yield* everyWay(own) : own;
  const contents = yield* contentsOf({ values: yield* everyWay(source.counts), variances });
  return described({ ...source, ...contents }, name, `smoothed (${points} points)`);
}

export const smooth = atOnce(smoothing);

/** The channel that stands for one beyond either end. */
export function mirrored(index: number, length: number): number {
  const folded = (index < 0 ? -1 - index : index) % (2 * length);
  return folded < length ? folded : 2 * length - 1 - folded;
}

/** Near an end a channel comes in twice, and its weights add. */
function weighing(points: number, length: number): LineWork {
  const half = points >> 1;
  const binomial = [2 ** (1 - points)];
  for (let k = 1; k < points; k++) binomial.push(((binomial[k - 1] ?? 0) * (points - k)) / k);
  const rowAt = (index: number): Float64Array => {
    const row = new Float64Array(points);
    binomial.forEach((weight, k) => {
      const place = mirrored(index - half + k, length) - index + half;
      row[place] = (row[place] ?? 0) + weight;
    });
    return row;
  };
  const inner = Float64Array.from(binomial);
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
