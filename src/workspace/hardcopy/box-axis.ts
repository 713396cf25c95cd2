import type { Axis, Graduation } from '../../figures/panel/panel.js';
import { literal } from '../../figures/text.js';
import type { Box } from '../boxes/box.js';
import { type AxisName, mappingOf } from '../boxes/region.js';

/** An axis of channels or values. With energies it is numbered in the box's units, and with `both` in the others opposite. */
export function axisOf(box: Box, name: AxisName, both: boolean): Axis {
  const { measures, energy } = box.ruler(name);
  const { item } = box.current;
  const [scale, shown] = [box.view.scales[name], box.shown(name)];
  const range = { scale, shown: { low: mappingOf(shown, scale).valueAt(0), high: shown.high } };
  if (measures !== 'channels')
    return {
      ...range,
      title: literal((item.type === 'graph' || item.type === 'map' ? item[name].label : null) ?? name),
    };
  const ownChannels = {
    valueAt: (coordinate: number) => box.toOwn(coordinate),
    coordinateAt: (channel: number) => box.fromOwn(channel),
  };
  const channels: Graduation = {
    title: literal('Channel'),
    whole: true,
    conversion: name === 'x' && item.type === 'spectrum' ? ownChannels : undefined,
  };
  if (!energy) return { ...range, ...channels };
  const kev: Graduation = {
    title: literal('Energy (keV)'),
    conversion: { valueAt: energy.kevAt, coordinateAt: energy.coordinateAt },
  };
  const [near, far] = box.view.units === 'energy' ? [kev, channels] : [channels, kev];
  return { ...range, ...near, opposite: both ? far : undefined };
}
