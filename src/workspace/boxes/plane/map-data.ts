import { at, clamp, sortedDistinct } from '../../../common/collections.js';
import type { Interval, Point } from '../../../common/geometry.js';
import type { PointMap } from '../../../spectra/items.js';
import { extremesOf } from '../../../spectra/spectrum.js';
import { type AxisName, holds, lengthOf, type Ruler, rulerOver } from '../region.js';
import type { Span } from './levels.js';
import type { PlaneData, Sampling } from './plane-data.js';

/** How far along one axis each point's tile reaches. */
interface Reach {
  values: readonly number[];
  tiles: Interval[];
  whole: Interval;
  /** How many tiles side by side would fill the axis. */
  across: number;
}

interface Pixels {
  own: number;
  first: number;
  last: number;
}

/** A scattered point's tile, in mean spacings: wide enough to leave few holes, while empty parts still look empty. */
const SCATTERED_TILE = 1.5;

/** Each point of a map shades a tile round it. Points on a grid, even or not, have tiles that meet half way. */
export class MapData implements PlaneData {
  readonly rulers: Record<AxisName, Ruler>;
  readonly span: Span;
  readonly isReady = true;
  readonly #reach: Record<AxisName, Reach>;
  readonly #heights: readonly number[];

  constructor({ x, y, z }: PointMap) {
    const [columns, rows] = [sortedDistinct(x.values), sortedDistinct(y.values)];
    const onGrid = columns.length * rows.length <= 2 * z.values.length;
    const reachOf = onGrid ? gridReach : scatteredReach;
    this.#reach = { x: reachOf(x.values, columns), y: reachOf(y.values, rows) };
    this.#heights = z.values;
    const rulerOf = ({ whole }: Reach): Ruler => rulerOver(whole, 'values');
    this.rulers = { x: rulerOf(this.#reach.x), y: rulerOf(this.#reach.y) };
    this.span = { ...extremesOf(z.values), leastPositive: extremesOf(z.values.filter((value) => value > 0)).low };
  }

  prepare(): Promise<void> {
    return Promise.resolve();
  }

  /** A pixel shows the highest point in it, or else the nearest whose tile covers it. */
  sample(across: Sampling, up: Sampling): Float64Array {
    const values = new Float64Array(across.pixels * up.pixels).fill(-Infinity);
    const distances = new Float64Array(values.length).fill(Infinity);
    this.#heights.forEach((z, point) => {
      const [x, y] = [pixelsOf(this.#reach.x, point, across), pixelsOf(this.#reach.y, point, up)];
      for (let row = y.first; row <= y.last; row++) {
        for (let column = x.first; column <= x.last; column++) {
          const index = row * across.pixels + column;
          const distance = ((column - x.own) / across.pixels) ** 2 + ((row - y.own) / up.pixels) ** 2;
          const before = at(distances, index);
          if (distance > before || (distance === before && z < at(values, index))) continue;
          distances[index] = distance;
          values[index] = z;
        }
      }
    });
    return values;
  }

  placesIn(axis: AxisName, interval: Interval): number {
    const { tiles, whole, across } = this.#reach[axis];
    const narrowest = tiles.reduce((least, tile) => Math.min(least, lengthOf(tile)), lengthOf(whole) / across);
    return Math.round(lengthOf(interval) / narrowest);
  }

  nearest(place: Point): Point & { z: number } {
    const { x, y } = this.#reach;
    const away = ({ values, whole }: Reach, point: number, from: number): number =>
      ((at(values, point) - from) / lengthOf(whole)) ** 2;
    const point = this.#best((each) => -away(x, each, place.x) - away(y, each, place.y));
    return point === undefined ? { ...place, z: NaN } : { ...this.#placeOf(point), z: at(this.#heights, point) };
  }

  peakIn(x: Interval, y: Interval): Point | undefined {
    const inside = (place: Point): boolean => holds(x, place.x) && holds(y, place.y);
    const point = this.#best((each) => (inside(this.#placeOf(each)) ? at(this.#heights, each) : -Infinity));
    return point === undefined ? undefined : this.#placeOf(point);
  }

  #placeOf(point: number): Point {
    return { x: at(this.#reach.x.values, point), y: at(this.#reach.y.values, point) };
  }

  #best(scoreOf: (point: number) => number): number | undefined {
    let best: number | undefined;
    for (let point = 0, highest = -Infinity; point < this.#heights.length; point++) {
      const score = scoreOf(point);
      if (score > highest) [best, highest] = [point, score];
    }
    return best;
  }
}

function gridReach(values: readonly number[], lines: readonly number[]): Reach {
  const tiles = lines.map((line, index): Interval => {
    const [below, above] = [lines[index - 1], lines[index + 1]].map((other) => Math.abs((other ?? NaN) - line) / 2);
    const alone = Math.abs(line) / 10 || 0.5;
    return { low: line - (below || above || alone), high: line + (above || below || alone) };
  });
  const tileOn = new Map(lines.map((line, index) => [line, at(tiles, index)]));
  const whole = { low: tiles[0]?.low ?? 0, high: tiles.at(-1)?.high ?? 1 };
  return { values, tiles: values.map((value) => tileOn.get(value) ?? whole), whole, across: lines.length || 1 };
}

function scatteredReach(values: readonly number[], lines: readonly number[]): Reach {
  const [low, high] = [at(lines, 0), at(lines, lines.length - 1)];
  const across = Math.max(Math.sqrt(values.length), 10);
  const half = (SCATTERED_TILE * (high - low)) / across / 2;
  const tiles = values.map((value) => ({ low: value - half, high: value + half }));
  return { values, tiles, whole: { low: low - half, high: high + half }, across: 4 * across };
}

/** The pixel that holds a point, and with it those whose centres its tile covers. */
function pixelsOf({ values, tiles }: Reach, point: number, { mapping, pixels }: Sampling): Pixels {
  const { low, high } = at(tiles, point);
  const own = Math.floor(mapping.fractionOf(at(values, point)) * pixels);
  const first = Math.min(own, Math.ceil(mapping.fractionOf(low) * pixels - 0.5));
  const last = Math.max(own, Math.floor(mapping.fractionOf(high) * pixels - 0.5));
  return { own, first: clamp(first, 0, pixels), last: clamp(last, -1, pixels - 1) };
}
