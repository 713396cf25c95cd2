// A graph's points in order of rising x. With a million of them that takes seconds, so it is done in turns, and once.
import type { Interval } from '../../../common/geometry.js';
import { tabulating } from '../../../spectra/arrays.js';
import type { Column, Graph } from '../../../spectra/items.js';
import { ordering, type Work } from '../../../spectra/turns.js';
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

export function* pointsOf(graph: Graph): Work<GraphPoints> {
  const made = known.get(graph);
  if (made) return made;
  const { x, y } = graph;
  const order = yield* ordering(yield* tabulating(x.values.length, (index) => x.values[index] ?? 0));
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
