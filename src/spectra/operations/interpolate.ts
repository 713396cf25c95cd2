import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { unitOf } from '../formats/table/roles.js';
import type { Axis, Column, Spectrum } from '../items.js';
import { extremesOf, newSpectrum } from '../spectrum.js';
import { INTERPOLATED } from './dependent-errors.js';
import { type Derived, titleAfter } from './derive.js';
import {
  columnFrom,
  heightFrom,
  heightsOf,
  interpolantOf,
  type Method,
  placesOf,
  type Points,
  pointsFrom,
} from './interpolants.js';

export interface Sampling {
  /** For each axis, or one for both. They run from the least value to the greatest. */
  points?: readonly number[] | undefined;
  /** The distance between points, instead of their number. */
  step?: readonly number[] | undefined;
  method?: Method | undefined;
  /** A spectrum has the value at each channel's centre, and a calibration that gives x. */
  into?: 'points' | 'spectrum' | undefined;
}

export const MAX_SAMPLES = 2 ** 18;
const USUAL_POINTS = { graph: 256, map: 64 };

/** Values at even steps across a graph or map. Nothing is extrapolated. */
export function interpolate(source: Points, sampling: Sampling = {}, name = 'points'): Derived<Points | Spectrum> {
  const { method = 'linear', points, step } = sampling;
  const columns = placesOf(source);
  if (points && step) throw new UserError('Give the number of points or their step, not both');
  if ((points ?? step ?? []).length > columns.length)
    throw new UserError(`${name} has fewer axes than the number of values in points= or step=`);
  const grids = columns.map(({ values }, axis) => {
    const { low, high } = extremesOf(values);
    if (!(high > low)) throw new UserError(`${name} has too few points to interpolate`);
    const count = points?.[axis] ?? points?.[0] ?? USUAL_POINTS[source.type];
    const width = step?.[axis] ?? step?.[0] ?? (high - low) / (count - 1);
    if (!(width > 0 && width <= high - low)) throw new UserError(`That leaves fewer than two points across ${name}`);
    return { low, high, width, length: Math.floor((high - low) / width + 1e-9) + 1 };
  });
  const dims = grids.map(({ length }) => length);
  const total = dims.reduce((product, length) => product * length);
  if (total > MAX_SAMPLES) throw new UserError(`That would make ${total} points, over the limit of ${MAX_SAMPLES}`);

  const places = Array.from({ length: total }, (_, index) =>
    grids.map(({ low, high, width, length }, axis) => {
      const steps = axis === 0 ? index % length : Math.floor(index / at(dims, 0));
      return Math.min(high, low + steps * width);
    }),
  );
  const [weightsAt, own] = [interpolantOf(source, method, total, name), heightsOf(source)];
  const weights = places.map((place) => weightsAt(place) ?? []);
  const column = columnFrom(
    own.label,
    weights.map((each) => heightFrom(own, each)),
    own.errors !== null,
  );
  const title = titleAfter(source.title, name, `interpolated (${method}, ${dims.join(' x ')})`);
  if (sampling.into === 'spectrum') {
    const axes = grids.map((grid, axis) => axisFor(at(columns, axis), grid));
    const rest = { axes, errors: sharedErrors(own, weights), title, comments: [...source.comments] };
    return { item: newSpectrum(Float64Array.from(column.values), dims, rest), remarks: [] };
  }
  const remarks = own.errors ? [INTERPOLATED] : [];
  const comments = [...source.comments, ...remarks];
  const even = columns.map(({ label }, axis) => ({
    label,
    values: places.map((each) => at(each, axis)),
    errors: null,
  }));
  return { item: pointsFrom(even, column, title, comments), remarks };
}

/** Each point's variance in the sum of all the channels is shared among them, so that the error of an area is right. */
function sharedErrors(
  { values, errors }: Column,
  weights: readonly (readonly (readonly [number, number])[])[],
): Float64Array | null {
  if (!errors) return null;
  const [totals, sizes] = [new Float64Array(values.length), new Float64Array(values.length)];
  for (const [point, weight] of weights.flat()) {
    totals[point] = at(totals, point) + weight;
    sizes[point] = at(sizes, point) + Math.abs(weight);
  }
  const varianceOf = ([point, weight]: readonly [number, number]): number =>
    weight &&
    ((at(totals, point) * (at(errors.minus, point) + at(errors.plus, point))) / 2) ** 2 *
      (Math.abs(weight) / at(sizes, point));
  return Float64Array.from(weights, (each) => Math.sqrt(sumOf(each.map(varianceOf))));
}

function axisFor({ label }: Column, { low, width, length }: { low: number; width: number; length: number }): Axis {
  const unit = unitOf(label ?? '') ?? label ?? 'x';
  const calibration = { form: 'polynomial' as const, coefficients: [low, width], covariance: null, unit };
  return { first: 0, length, calibration, efficiency: null };
}
