import { at, clamp } from '../../src/common/collections.js';
import type { Counts } from '../../src/spectra/items.js';
import { extremesOf } from '../../src/spectra/spectrum.js';
import type { Canvas } from './canvas.js';
import type { CountAxis } from './count-axis.js';

export interface Extremes {
  low: number;
  high: number;
}

/** The column under the centre of a channel. `index` counts from the first channel shown, and may be fractional. */
export function columnOf(index: number, channels: number, columns: number): number {
  return clamp(Math.floor(((index + 0.5) * columns) / channels), 0, columns - 1);
}

/** For each column, the extremes of the channels centred in it, or else the one wide channel that covers it. */
export function columnExtremes(counts: Counts, columns: number): Extremes[] {
  const firstIn = (column: number): number => Math.ceil((column * counts.length) / columns - 0.5);
  return Array.from({ length: columns }, (_, column) => {
    const [start, end] = [firstIn(column), firstIn(column + 1)];
    if (end > start) return extremesOf(counts, start, end);
    const covering = at(counts, columnOf(column, columns, counts.length));
    return { low: covering, high: covering };
  });
}

/** Draws the histogram's outline: each column's extremes, carried down to meet a lower neighbour. */
export function drawTrace(canvas: Canvas, counts: Counts, axis: CountAxis): void {
  const topDot = axis.rows * canvas.dotsPerRow - 1;
  const dotOf = (count: number): number => clamp(Math.floor(axis.heightOf(count) * canvas.dotsPerRow), 0, topDot);
  const bars = columnExtremes(counts, canvas.dotsAcross).map(({ low, high }) => ({
    low: dotOf(low),
    high: dotOf(high),
  }));
  bars.forEach(({ low, high }, x) => {
    const neighbour = Math.min(bars[x - 1]?.high ?? high, bars[x + 1]?.high ?? high);
    for (let y = Math.min(low, neighbour + 1); y <= high; y++) canvas.set(x, y);
  });
}
