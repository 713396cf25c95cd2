// Displays of the plant rather than of its detectors.
import { describePositions } from '../../src/autofill/positions.js';
import type { AutofillResults } from '../../src/commands/autofill/results.js';
import type { UnitInfo } from '../../src/engine/status/autofill-types.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { table } from '../text/table.js';
import { isInFill, millivolts } from './status-words.js';

function reading(unit: UnitInfo, inUse: boolean): Line {
  const text = String(unit.sensor_mv ?? '?').padStart(5);
  const style = unit.flags.includes('WARN_RANGE') ? styles.warning : styles.plain;
  return [styled(text, inUse ? styles.selected : style)];
}

export const drawAdc: View<AutofillResults['adc']> = ({ manifolds, dewars }, { width }) => {
  const perRow = Math.max(1, Math.floor((width - 12) / 11));
  const rows = manifolds.flatMap((manifold) => {
    const cells = manifold.detectors.map((each): Line => [
      `${String(each.position).padStart(5)}:`,
      ...reading(each, isInFill(each)),
    ]);
    return Array.from({ length: Math.max(1, Math.ceil(cells.length / perRow)) }, (_, index): Line => {
      const lead =
        index > 0
          ? [' '.repeat(10)]
          : [`  ${manifold.manifold}  `, ...reading(manifold, manifold.flags.includes('PURGING'))];
      return [...lead, ...cells.slice(index * perRow, (index + 1) * perRow).flat()];
    });
  });
  const levels = dewars.map(({ name, sensor_mv }) => `${name} ${millivolts(sensor_mv)}`).join('   ');
  return [
    [' manifold    detectors: sensors in mV, highlighted during a fill'],
    ...rows,
    [],
    ...hanging([' '], levels, width),
    [' Expect -650 to -600 when dry, up to -200 in gas, and about 0 in liquid.'],
  ];
};

export const drawExhaust: View<AutofillResults['exhaust']> = ({ exhausts }, { width }) => {
  if (exhausts.length === 0) return [[' This array has no exhaust valves.']];
  const columns = [
    { title: 'exhaust valve' },
    { title: 'state' },
    { title: 'manifolds' },
    { title: 'detectors' },
    { title: 'venting now' },
  ];
  const rows = exhausts.map(({ valve, open, manifolds, positions, venting }) => [
    String(valve),
    open ? styled('open', styles.active) : 'shut',
    manifolds.join(' '),
    describePositions(positions),
    describePositions(venting),
  ]);
  return table(columns, rows, width);
};

export const drawSimulation: View<AutofillResults['simulation']> = ({ speed, faults, available }, { width }) => [
  ...hanging(
    [' '],
    `Speed ${speed} (SIM SPEED n).   Faults: ${faults.join(', ') || 'none'} (SIM MEND [which]).`,
    width,
  ),
  ...table(
    [{ title: 'SIM' }, { title: 'target' }, { title: 'effect', elastic: true }],
    available.map(({ fault, targets, effect }) => [fault, targets, effect]),
    width,
  ),
];
