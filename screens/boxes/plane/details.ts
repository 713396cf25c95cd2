import { brief } from '../../../src/common/round-numbers.js';
import { counted } from '../../../src/common/words.js';
import { roundedEnds, valueText } from '../../../src/spectra/energy-axis.js';
import type { Marker } from '../../../src/workspace/boxes/box.js';
import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import type { AxisName } from '../../../src/workspace/boxes/region.js';
import { type Line, styled } from '../../text/line.js';
import { styles } from '../../text/style.js';

const GAP = '   ';
const AXES = ['x', 'y'] as const;

function limitsOf(box: PlaneBox, axis: AxisName): string {
  const [{ low, high }, { measures, calibration }] = [box.shown(axis), box.ruler(axis)];
  const spelt = (from: number, to: number): string => `${axis} ${from}${from < 0 ? ' to ' : '-'}${to}`;
  if (measures !== 'channels') return spelt(brief(low, 4), brief(high, 4));
  const [first, last] = [Math.ceil(low), Math.ceil(high) - 1];
  if (!calibration || box.view.units === 'channels') return spelt(first, last);
  const [from, to] = roundedEnds(calibration, first, last);
  return `${spelt(Number(from), Number(to))} ${calibration.unit}`;
}

/** `661.7,1173.2 keV`, or `661.7 keV,25.0 ns` where the units differ. */
function valuesAt(box: PlaneBox, place: Record<AxisName, number>): string {
  const units = new Set(AXES.flatMap((axis) => box.ruler(axis).calibration?.unit ?? []));
  const values = AXES.map((axis) => {
    const { calibration } = box.ruler(axis);
    return calibration ? valueText(calibration, place[axis]) + (units.size > 1 ? ` ${calibration.unit}` : '') : '-';
  });
  return units.size === 0 ? '' : [values.join(','), ...(units.size === 1 ? units : [])].join(' ');
}

/** The fullest form comes first, and the last is the label alone. */
export function tagLabelsOf(box: PlaneBox, tag: Marker): string[] {
  const { x, y, counts } = box.readingAt(tag);
  const held = `${box.ruler('x').measures === 'channels' ? 'ch ' : ''}${brief(x)},${brief(y)}: ${brief(counts)}`;
  return [[valuesAt(box, { x, y }), held], [held], []].map((parts) => [tag.label, ...parts].filter(Boolean).join(' '));
}

/** The fullest form comes first. */
export function detailsOf(box: PlaneBox): Line[] {
  const { scales, marker } = box.view;
  const logs = [...AXES, 'z' as const].filter((axis) => scales[axis] === 'log');
  const scale = logs.length > 0 ? `log ${logs.join(',')}` : 'linear';
  const limits = AXES.map((axis) => limitsOf(box, axis)).join('  ');
  if (!marker) return [[scale, GAP, limits], [limits], ...(box.view.axes ? [[scale]] : [])];

  const { x, y, counts } = box.readingAt(marker);
  const inChannels = box.ruler('x').measures === 'channels';
  const place = `${inChannels ? 'ch' : 'point'} ${brief(x)},${brief(y)}`;
  const height = inChannels ? counted(brief(counts), 'count') : `z ${brief(counts)}`;
  const full = styled([place, valuesAt(box, { x, y }), height].filter(Boolean).join('  '), styles.warning);
  const short = styled(`${brief(x)},${brief(y)}: ${brief(counts)}`, styles.warning);
  return [[full, GAP, scale, GAP, limits], [full, GAP, scale], [full], [short]];
}
