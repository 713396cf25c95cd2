// A value between the points of a graph or map is a weighted sum of them, so its error follows from the weights.
import { at, groupBy, sortedDistinct } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Column, Graph, PointMap } from '../items.js';
import { extremesOf } from '../spectrum.js';

export type Points = Graph | PointMap;
export type Weights = [point: number, weight: number][];
/** Null where the place lies outside the points. */
export type Interpolant = (place: readonly number[]) => Weights | null;
export type Method = 'linear' | 'cubic';

const NEIGHBOURS = 12;
const MAX_DISTANCES = 3e8;

export const placesOf = (item: Points): Column[] => (item.type === 'map' ? [item.x, item.y] : [item.x]);
export const heightsOf = (item: Points): Column => (item.type === 'map' ? item.z : item.y);

const scaled = (weights: Weights, factor: number): Weights => weights.map(([point, each]) => [point, each * factor]);

/** `wanted` is how many places will be asked for. Points at one place count as their mean. */
export function interpolantOf(item: Points, method: Method, wanted: number, name: string): Interpolant {
  const columns = placesOf(item).map(({ values }) => values);
  const grids = columns.map(sortedDistinct);
  if (grids.some(({ length }) => length < 2)) throw new UserError(`${name} has too few points to interpolate`);
  const keyOf = (place: readonly number[]): string => place.join(' ');
  const sharing = groupBy(item.x.values.keys(), (point) => keyOf(columns.map((values) => at(values, point))));
  const meanAt = (place: readonly number[]): Weights =>
    sharing.get(keyOf(place))?.map((point, _, all) => [point, 1 / all.length]) ?? [];

  if (sharing.size < grids.reduce((product, { length }) => product * length, 1)) {
    if (method === 'cubic') throw new UserError(`Cubic interpolation needs a full grid, and ${name} is not one`);
    if (wanted * item.x.values.length > MAX_DISTANCES) {
      throw new UserError(`${name} has too many scattered points to interpolate at ${wanted} places`);
    }
    const between = scattered(at(columns, 0), at(columns, 1));
    return (place) => (sharing.has(keyOf(place)) ? meanAt(place) : between(place));
  }
  return (place) => {
    let nodes: [number[], number][] = [[[], 1]];
    for (const [axis, grid] of grids.entries()) {
      const weights = onGrid(grid, at(place, axis), method);
      if (!weights) return null;
      nodes = nodes.flatMap(([node, share]) =>
        weights.map(([index, weight]): [number[], number] => [[...node, at(grid, index)], share * weight]),
      );
    }
    return nodes.flatMap(([node, share]) => scaled(meanAt(node), share));
  };
}

/** The cubic takes at each point the slope of the parabola through it and its neighbours, so it is exact for parabolas. */
function onGrid(grid: readonly number[], x: number, method: Method): Weights | null {
  let [low, high] = [0, grid.length - 1];
  if (!(x >= at(grid, low) && x <= at(grid, high))) return null;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (at(grid, middle) <= x) low = middle;
    else high = middle;
  }
  const width = at(grid, high) - at(grid, low);
  const t = (x - at(grid, low)) / width;
  const ends = (upper: number): Weights => [
    [low, 1 - upper],
    [high, upper],
  ];
  if (method === 'linear' || grid.length < 3) return ends(t);
  const slopeAt = (index: number): Weights => {
    const start = Math.min(Math.max(0, index - 1), grid.length - 3);
    return [0, 1, 2].map((k) => {
      const [own, a, b] = [0, 1, 2].map((step) => at(grid, start + ((k + step) % 3))) as [number, number, number];
      return [start + k, (2 * at(grid, index) - a - b) / ((own - a) * (own - b))];
    });
  };
  return [
    ...ends(t * t * (3 - 2 * t)),
    ...scaled(slopeAt(low), width * t * (1 - t) ** 2),
    ...scaled(slopeAt(high), width * t * t * (t - 1)),
  ];
}

/** The plane through the nearest points, each weighted by the inverse square of its distance. */
function scattered(xs: readonly number[], ys: readonly number[]): Interpolant {
  const [across, up] = [extremesOf(xs), extremesOf(ys)];
  return ([x = 0, y = 0]) => {
    if (!(x >= across.low && x <= across.high && y >= up.low && y <= up.high)) return null;
    const near: { point: number; dx: number; dy: number; square: number }[] = [];
    for (let point = 0, limit = Infinity; point < xs.length; point++) {
      const dx = ((xs[point] ?? 0) - x) / (across.high - across.low);
      const dy = ((ys[point] ?? 0) - y) / (up.high - up.low);
      const square = dx * dx + dy * dy + 1e-24;
      if (square >= limit) continue;
      near.splice(near.findLastIndex((each) => each.square <= square) + 1, 0, { point, dx, dy, square });
      if (near.length > NEIGHBOURS) limit = near.pop()?.square ?? limit;
    }
    const total = near.reduce((sum, { square }) => sum + 1 / square, 0);
    const mean = (term: (dx: number, dy: number) => number): number =>
      near.reduce((sum, { dx, dy, square }) => sum + term(dx, dy) / square, 0) / total;
    const [mx, my] = [mean((dx) => dx), mean((_, dy) => dy)];
    const [xx, yy] = [mean((dx) => (dx - mx) ** 2), mean((_, dy) => (dy - my) ** 2)];
    const xy = mean((dx, dy) => (dx - mx) * (dy - my));
    const determinant = xx * yy - xy * xy;
    // Neighbours in a row fix no plane, and give their weighted mean.
    const flat = determinant <= 1e-9 * (xx + yy) ** 2;
    const [gx, gy] = flat ? [0, 0] : [(yy * mx - xy * my) / determinant, (xx * my - xy * mx) / determinant];
    return near.map(({ point, dx, dy, square }) => [point, (1 - gx * (dx - mx) - gy * (dy - my)) / square / total]);
  };
}

export interface Height {
  value: number;
  /** Squares of the errors below and above. */
  below: number;
  above: number;
}

/** The points are independent. A negative weight turns an error above into one below. */
export function heightFrom({ values, errors }: Column, weights: Weights): Height {
  const merged = new Map<number, number>();
  for (const [point, weight] of weights) merged.set(point, (merged.get(point) ?? 0) + weight);
  const height = { value: 0, below: 0, above: 0 };
  for (const [point, weight] of merged) {
    const [minus, plus] = [(weight * (errors?.minus[point] ?? 0)) ** 2, (weight * (errors?.plus[point] ?? 0)) ** 2];
    height.value += weight * at(values, point);
    height.below += weight < 0 ? plus : minus;
    height.above += weight < 0 ? minus : plus;
  }
  return height;
}

export function columnFrom(label: string | null, heights: readonly Height[], withErrors: boolean): Column {
  const [minus, plus] = [heights.map(({ below }) => Math.sqrt(below)), heights.map(({ above }) => Math.sqrt(above))];
  return { label, values: heights.map(({ value }) => value), errors: withErrors ? { minus, plus } : null };
}

export function pointsFrom(places: readonly Column[], heights: Column, title: string, comments: string[]): Points {
  const [x, y] = [at(places, 0), places[1]];
  return y ? { type: 'map', title, comments, x, y, z: heights } : { type: 'graph', title, comments, x, y: heights };
}
