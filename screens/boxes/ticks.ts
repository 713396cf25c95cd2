import type { Interval } from '../../src/common/geometry.js';
import { abbreviated, multiplesOf, roundNumbersFrom, withoutNoise } from '../../src/common/round-numbers.js';
import { cellOf, mappingOf, type Ruler, type Scale } from '../../src/workspace/boxes/region.js';

export interface Tick {
  /** A column from the left, or a row from the bottom. */
  cell: number;
  label: string;
  value?: number;
}

export interface Ticking {
  ruler: Ruler;
  shown: Interval;
  scale: Scale;
  /** Round values of the calibration are wanted, if the ruler has one. */
  inEnergy: boolean;
  cells: number;
  way: 'across' | 'up';
}

const MIN_CELLS = { across: 8, up: 2 };
const LABEL_GAP = 3;

export function unitOf(ruler: Ruler, inEnergy: boolean): string {
  return inEnergy && ruler.calibration ? ruler.calibration.unit : ruler.measures === 'channels' ? 'ch' : '';
}

/** Round values, as close as their labels can comfortably stand. */
export function ticksOf({ ruler, shown, scale, inEnergy, cells, way }: Ticking): Tick[] {
  const calibration = inEnergy ? ruler.calibration : null;
  const mapping = mappingOf(shown, scale);
  const valueAt = (fraction: number): number =>
    calibration?.valueAt(mapping.valueAt(fraction)) ?? mapping.valueAt(fraction);
  const [low, high] = [valueAt(0), valueAt(1)];
  if (!(high > low && high - low < Infinity) || cells < 1) return [];
  const tickAt = (value: number, label: string): Tick => ({
    cell: cellOf(mapping, calibration?.coordinateAt(value) ?? value, cells),
    label,
    value,
  });
  const roomy = ({ cell, label }: Tick, index: number, all: readonly Tick[]): boolean =>
    (all[index + 1]?.cell ?? Infinity) - cell >= (way === 'up' ? 1 : label.length + LABEL_GAP);

  if (scale === 'log' && high > 10 * low && high > 0) {
    for (const values of decadeChoices(low > 0 ? low : high / 1e4, high)) {
      const ticks = values.map((value) => tickAt(value, abbreviated(value)));
      if (ticks.every(roomy)) return ticks;
    }
  }
  // Zero earns its tick even if a small offset puts it just outside the first cell.
  const from = low > 0 && low < (high - low) / cells / 2 ? 0 : low;
  const even = ((high - low) * MIN_CELLS[way]) / Math.max(cells, 2 * MIN_CELLS[way]);
  const finest = ruler.measures === 'channels' && !calibration ? 1 : Math.max(-low, high) * 1e-11;
  for (const steps = roundNumbersFrom(Math.max(even, finest)); ;) {
    const step = steps.next().value;
    const ticks = multiplesOf(step, from, high).map((value) => tickAt(value, spelt(value, step)));
    if (ticks.every(roomy)) return ticks;
  }
}

function spelt(value: number, step: number): string {
  if (step >= 1e5 || step < 1e-5) return abbreviated(value);
  return value.toFixed(Math.max(0, -Math.floor(Math.log10(step))));
}

/** Ever sparser: 1, 2 and 5 in each decade, then each decade, every second one, and so on. */
function* decadeChoices(low: number, high: number): Generator<number[]> {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.floor(Math.log10(high)) - first + 1 }, (_, index) => first + index);
  const within = (values: number[]): number[] => values.map(withoutNoise).filter((each) => each >= low && each <= high);
  yield within(decades.flatMap((decade) => [1, 2, 5].map((digit) => digit * 10 ** decade)));
  for (let stride = 1; stride <= decades.length; stride++) {
    yield within(decades.filter((decade) => decade % stride === 0).map((decade) => 10 ** decade));
  }
}
