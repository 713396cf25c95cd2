import type { Box } from '../../src/commands/spectra/box.js';
import { channelAt, energyAt } from '../../src/spectra/calibration.js';
import { spanOf } from '../../src/spectra/spectrum.js';
import { multiplesOf, roundNumbersFrom } from './round-numbers.js';
import { columnOf } from './trace.js';

export interface Tick {
  column: number;
  label: string;
}

const LEAST_TICK_COLUMNS = 8;
const LABEL_GAP = 3;

/** Round energies, or round channels when there is no calibration, as close as their labels can comfortably stand. */
export function channelTicks({ shown, calibration }: Box, columns: number): Tick[] {
  const valueAt = (channel: number): number => (calibration ? energyAt(calibration, channel) : channel);
  const [low, high] = [valueAt(shown.first - 0.5), valueAt(shown.last + 0.5)];
  // Zero earns its tick even if a small offset puts it just outside the first column.
  const from = low > 0 && low < (high - low) / columns / 2 ? 0 : low;
  const leastStep = Math.max(((high - low) * LEAST_TICK_COLUMNS) / Math.max(columns, 2 * LEAST_TICK_COLUMNS), 1e-9);
  const steps = roundNumbersFrom(calibration ? leastStep : Math.max(1, leastStep));
  for (;;) {
    const step = steps.next().value;
    const decimals = Math.max(0, -Math.floor(Math.log10(step)));
    const ticks = multiplesOf(step, from, high).map((value) => {
      const channel = calibration ? channelAt(calibration, value, shown) : value;
      return { column: columnOf(channel - shown.first, spanOf(shown), columns), label: value.toFixed(decimals) };
    });
    const roomy = ({ column, label }: Tick, index: number): boolean =>
      (ticks[index + 1]?.column ?? Infinity) - column >= label.length + LABEL_GAP;
    if (ticks.every(roomy)) return ticks;
  }
}

/** The labels centred under their ticks, and the unit in the left margin or at the right end, wherever it fits. */
export function labelRow(ticks: readonly Tick[], unit: string, margin: number, width: number): string {
  let row = '';
  for (const { column, label } of ticks) {
    const start = margin + column - ((label.length - 1) >> 1);
    if (start > row.length && start + label.length <= width) row = row.padEnd(start) + label;
  }
  if (row.length + unit.length + 2 <= width) return row.padEnd(width - unit.length) + unit;
  return row.search(/\S/) > unit.length + 1 ? ` ${unit}${row.slice(unit.length + 1)}` : row;
}
