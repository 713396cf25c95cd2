import { clamp } from '../../common/collections.js';
import type { Rect } from '../drawing.js';
import type { Axis, Trace } from './panel.js';
import { fractionOn } from './ticks.js';
import { spanIn, thinned } from './traces.js';

const COLUMNS_PER_POINT = 2;

/** The highest value that is drawn over each stretch of a frame, for keeping text clear of the data. */
export class Skyline {
  lowest = Infinity;
  leastPositive = Infinity;
  private readonly tops: Float64Array;

  constructor(
    traces: readonly Trace[],
    axis: Axis,
    private readonly frame: Pick<Rect, 'left' | 'width'>,
  ) {
    this.tops = new Float64Array(Math.max(1, Math.ceil(frame.width * COLUMNS_PER_POINT))).fill(-Infinity);
    for (const trace of traces) this.add(thinned(trace, axis, frame.width), axis);
  }

  private add(trace: Trace, axis: Axis): void {
    const { xs, ys, yBars, style } = trace;
    const { tops } = this;
    const { low, high } = axis.shown;
    const along = fractionOn(axis);
    // A line reaches to its neighbours, and a step half way.
    const reach = style === 'points' ? 0 : style.endsWith('steps') ? 0.5 : 1;
    const { start, end } = spanIn(xs, axis.shown);
    for (let index = start; index < end; index++) {
      const x = xs[index] ?? 0;
      const y = ys[index] ?? NaN;
      if (!Number.isFinite(y) || x < low || x > high) continue;
      const foot = yBars?.lows[index] ?? y;
      const top = yBars?.highs[index] ?? y;
      const positive = foot > y / 10 ? foot : y;
      if (foot < this.lowest) this.lowest = foot;
      if (y > 0 && positive < this.leastPositive) this.leastPositive = positive;
      const from = Math.floor(along(x + reach * ((xs[index - 1] ?? x) - x)) * tops.length);
      const to = Math.floor(along(x + reach * ((xs[index + 1] ?? x) - x)) * tops.length);
      for (let column = from < 0 ? 0 : Math.min(from, tops.length - 1); column <= to && column < tops.length; column++)
        if (top > (tops[column] ?? top)) tops[column] = top;
    }
  }

  get highest(): number {
    return this.between(-Infinity, Infinity);
  }

  /** Between two places in points. -Infinity where nothing is drawn. */
  between(left: number, right: number): number {
    const { tops, frame } = this;
    const end = clamp(Math.floor(((right - frame.left) / frame.width) * tops.length), 0, tops.length - 1);
    let column = clamp(Math.floor(((left - frame.left) / frame.width) * tops.length), 0, tops.length - 1);
    let most = -Infinity;
    for (; column <= end; column++) if ((tops[column] ?? most) > most) most = tops[column] ?? most;
    return most;
  }
}
