// A graph's points in order of rising x. With a million of them that takes seconds, so it is done in turns, and once.
import type { Interval } from '../../../common/geometry.js';
import { tabulating } from '../../../spectra/arrays.js';
import type { Column, Graph } from '../../../spectra/items.js';
import { inPieces, type Work } from '../../../spectra/turns.js';
import { Extremes } from './extremes.js';

export interface GraphPoints {
  /** The index in the graph of each point. */
  order: Uint32Array;
  xs: Float64Array;
  ys: Float64Array;
  /** With the error bars. */
  span: Interval;
  bars: { lows: Extremes; highs: Extremes } | null;
}

const known = new WeakMap<Graph, GraphPoints>();

/** A merge sort, as the built-in one cannot pause. Equal values keep their order. */
function* ordering(values: readonly number[]): Work<Uint32Array> {
  const { length } = values;
  let [from, to] = [new Uint32Array(length).map((_, index) => index), new Uint32Array(length)];
  if (values.every((value, index) => index === 0 || value >= (values[index - 1] ?? 0))) return from;
  for (let run = 1; run < length; run *= 2, [from, to] = [to, from]) {
    let [left, middle, right, last] = [0, 0, 0, 0];
    yield* inPieces(length, (start, end) => {
      for (let place = start; place < end; place++) {
        if (place === last) {
          left = place;
          right = middle = Math.min(length, place + run);
          last = Math.min(length, place + 2 * run);
        }
        const takesLeft =
          right === last || (left < middle && (values[from[left] ?? 0] ?? 0) <= (values[from[right] ?? 0] ?? 0));
        to[place] = from[takesLeft ? left++ : right++] ?? 0;
      }
    });
  }
  return from;
}

export function* pointsOf(graph: Graph): Work<GraphPoints> {
  const made = known.get(graph);
  if (made) return made;
  const { x, y } = graph;
  const order = yield* ordering(x.values);
  function* ends({ values, errors }: Column, sign: number): Work<Float64Array> {
    const sizes = sign === 0 ? undefined : errors?.[sign < 0 ? 'minus' : 'plus'];
    const placed = yield* tabulating(order.length, (place) => {
      const index = order[place] ?? 0;
      return (values[index] ?? 0) + sign * (sizes?.[index] ?? 0);
    });
    yield* Extremes.making(placed);
    return placed;
  }
  const whole = (values: Float64Array): Interval => Extremes.of(values).between(0, values.length);
  const span =
    order.length === 0
      ? { low: 0, high: 1 }
      : { low: whole(yield* ends(x, -1)).low, high: whole(yield* ends(x, 1)).high };
  const bars = y.errors && { lows: Extremes.of(yield* ends(y, -1)), highs: Extremes.of(yield* ends(y, 1)) };
  const points = { order, xs: yield* ends(x, 0), ys: yield* ends(y, 0), span, bars };
  known.set(graph, points);
  return points;
}
