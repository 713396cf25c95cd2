import { brief } from '../../../src/common/round-numbers.js';
import { counted } from '../../../src/common/words.js';
import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import type { AxisName } from '../../../src/workspace/boxes/region.js';
import { type Line, styled } from '../../text/line.js';
import { styles } from '../../text/style.js';

const GAP = '   ';
const AXES = ['x', 'y'] as const;

function limitsOf(box: PlaneBox, axis: AxisName): string {
  const [{ low, high }, { measures, energy }] = [box.shown(axis), box.ruler(axis)];
  const spelt = (from: number, to: number): string => `${axis} ${from}${from < 0 ? ' to ' : '-'}${to}`;
  if (measures !== 'channels') return spelt(brief(low, 4), brief(high, 4));
  const [first, last] = [Math.ceil(low), Math.ceil(high) - 1];
  if (!energy || box.view.units === 'channels') return spelt(first, last);
  const [from, to] = [energy.kevAt(first), energy.kevAt(last)];
  const rounded = (kev: number): number => Number(kev.toFixed(to - from < 10 ? 1 : 0));
  return `${spelt(rounded(from), rounded(to))} keV`;
}

/** The fullest form comes first. */
export function detailsOf(box: PlaneBox): Line[] {
  const { scales, marker } = box.view;
  const logs = [...AXES, 'z' as const].filter((axis) => scales[axis] === 'log');
  const scale = logs.length > 0 ? `log ${logs.join(',')}` : 'linear';
  const limits = AXES.map((axis) => limitsOf(box, axis)).join('  ');
  if (!marker) return [[scale, GAP, limits], [limits], [scale]];

  const { x, y, counts, energies } = box.readingAt(marker);
  const inChannels = box.ruler('x').measures === 'channels';
  const place = `${inChannels ? 'ch' : 'point'} ${brief(x)},${brief(y)}`;
  const kev = energies.some((each) => each !== null) && `${energies.map((e) => e?.toFixed(1) ?? '-').join(',')} keV`;
  const height = inChannels ? counted(brief(counts), 'count') : `z ${brief(counts)}`;
  const full = styled([place, kev, height].filter(Boolean).join('  '), styles.warning);
  const short = styled(`${brief(x)},${brief(y)}: ${brief(counts)}`, styles.warning);
  return [[full, GAP, scale, GAP, limits], [full, GAP, scale], [full], [short]];
}
