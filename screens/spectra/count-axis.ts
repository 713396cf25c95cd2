import type { Scale } from '../../src/commands/spectra/box.js';
import { abbreviated, multiplesOf, roundUp } from './round-numbers.js';
import type { Extremes } from './trace.js';

export interface CountAxis {
  rows: number;
  /** In rows above the foot of the plot. */
  heightOf: (count: number) => number;
  /** By row, counted from the bottom. */
  labels: ReadonlyMap<number, string>;
}

export function countAxis(extremes: Extremes, rows: number, scale: Scale): CountAxis {
  return scale === 'log' ? logAxis(extremes, rows) : linearAxis(extremes, rows);
}

/** Round steps that are a whole number of rows apart, so that each label is true at the foot of its row. */
function linearAxis({ low, high }: Extremes, rows: number): CountAxis {
  const [least, most] = [Math.min(low, 0), Math.max(high, 1)];
  const spacings = rows < 4 ? [1, 2] : rows < 20 ? [2, 3, 4, 5] : [3, 4, 5, 6, 7, 8];
  const choices = spacings.map((rowsPerStep) => {
    // Below zero, up to a row is lost in bringing zero to the foot of one.
    const usableRows = least < 0 ? Math.max(rows - 1, 0.5) : rows;
    const step = roundUp(Math.max(1, ((most - least) * rowsPerStep) / usableRows));
    return { step, rowsPerStep, perRow: step / rowsPerStep };
  });
  const { step, rowsPerStep, perRow } = choices.reduce((best, each) => (each.perRow < best.perRow ? each : best));
  const zeroRow = Math.min(rows - 1, Math.ceil(-least / perRow));
  const heightOf = (count: number): number => zeroRow + (count * rowsPerStep) / step;
  const ticks = multiplesOf(step, -zeroRow * perRow, (rows - zeroRow - 0.5) * perRow);
  return { rows, heightOf, labels: new Map(ticks.map((tick) => [Math.round(heightOf(tick)), abbreviated(tick)])) };
}

/** The foot is kept for empty channels, which have no logarithm. */
const LOG_FOOT_ROWS = 0.4;

function logAxis({ low, high }: Extremes, rows: number): CountAxis {
  const lowest = Math.floor(Math.log10(Math.max(low, 1)));
  const decades = Math.max(1, Math.log10(Math.max(high, 1)) - lowest);
  const fullest = (rows - LOG_FOOT_ROWS) / decades;
  // Evenly spaced labels are worth a little of the height.
  const rowsPerDecade = Math.floor(fullest) >= 0.9 * fullest ? Math.floor(fullest) : fullest;
  const heightOf = (count: number): number =>
    count > 0 ? LOG_FOOT_ROWS + (Math.log10(count) - lowest) * rowsPerDecade : 0;
  const digits = rowsPerDecade >= 6 ? [1, 2, 5] : [1];
  const labels = new Map<number, string>();
  for (let decade = lowest; heightOf(10 ** decade) < rows; decade += Math.ceil(1 / rowsPerDecade)) {
    for (const tick of digits.map((digit) => digit * 10 ** decade)) {
      if (heightOf(tick) < rows) labels.set(Math.floor(heightOf(tick)), abbreviated(tick));
    }
  }
  return { rows, heightOf, labels };
}
