// The y range that a box takes when none has been asked for.
import type { Interval } from '../../../common/geometry.js';
import { roundUp } from '../../../common/round-numbers.js';
import type { Scale } from '../region.js';
import type { Series } from './series.js';

/** The foot of a logarithmic plot is kept for empty channels, which have no logarithm. */
const LOG_FOOT_ROWS = 0.4;

/** The lowest and highest of all that is in view, error bars included. */
export function extremesIn(all: readonly Series[], shown: Interval): Interval {
  const found = all.flatMap(({ indexFrom, extremes, bars }) => {
    const [start, end] = [indexFrom(shown.low), indexFrom(shown.high)];
    return (bars ? [bars.lows, bars.highs] : [extremes]).map((each) => each.between(start, end));
  });
  const [low, high] = [Math.min(...found.map((each) => each.low)), Math.max(...found.map((each) => each.high))];
  return low <= high ? { low, high } : { low: 0, high: 0 };
}

export function countRange(all: readonly Series[], shown: Interval, scale: Scale, rows: number): Interval {
  const { low, high } = extremesIn(all, shown);
  const counts = all.some(({ item }) => item.type === 'spectrum');
  const fractional = !counts || (high > 0 && high < 1);
  if (scale === 'log') {
    const floor = fractional && high > 0 ? (low > 0 ? low : high / 1e4) : Math.max(low, 1);
    return logRange(floor, Math.max(high, floor), rows);
  }
  if (counts) return linearRange(Math.min(low, 0), Math.max(high, fractional ? 0 : 1), rows, fractional ? 0 : 1);
  const margin = (high - low || Math.abs(high) || 1) / 20;
  return linearRange(low >= 0 && low < high / 3 ? 0 : low - margin, high + margin, rows, 0);
}

/** Round steps fall a whole number of rows apart, so that labels are evenly spaced and true at the foot of their rows. */
function linearRange(least: number, most: number, rows: number, finestStep: number): Interval {
  const spacings = rows < 4 ? [1, 2] : rows < 20 ? [2, 3, 4, 5] : [3, 4, 5, 6, 7, 8];
  // Away from zero, up to a row is lost in bringing a round value to the foot of one.
  const usableRows = least === 0 ? rows : Math.max(rows - 1, 0.5);
  const perRow = Math.min(
    ...spacings.map((each) => roundUp(Math.max(finestStep, ((most - least) * each) / usableRows)) / each),
  );
  const low = Math.floor(least / perRow) * perRow;
  return { low, high: Math.max(most, low + rows * perRow) };
}

function logRange(floor: number, top: number, rows: number): Interval {
  const lowest = Math.floor(Math.log10(floor));
  const fullest = (rows - LOG_FOOT_ROWS) / Math.max(1, Math.log10(top) - lowest);
  // Evenly spaced labels are worth a little of the height.
  const rowsPerDecade = Math.floor(fullest) >= 0.9 * fullest ? Math.floor(fullest) : fullest;
  const valueAt = (row: number): number => 10 ** (lowest + (row - LOG_FOOT_ROWS) / rowsPerDecade);
  return { low: valueAt(0), high: valueAt(rows) };
}
