import type { Axis, Graduation } from '../../figures/panel/panel.js';
import { literal } from '../../figures/text.js';
import type { Box } from '../boxes/box.js';
import { type AxisName, mappingOf } from '../boxes/region.js';

/** A calibration is straight over each, to far less than the width of a tick. */
const STRETCHES = 512;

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
  const { valueAt } = mappingOf(shown, scale);
  const coordinates = Array.from({ length: STRETCHES + 1 }, (_, index) => valueAt(index / STRETCHES));
  const conversionBy = (convert: (coordinate: number) => number): Graduation['conversion'] => ({
    coordinates,
    values: coordinates.map((coordinate) => convert(coordinate)),
  });
  const channels: Graduation = {
    title: literal('Channel'),
    whole: true,
    conversion:
      name === 'x' && item.type === 'spectrum' ? conversionBy((coordinate) => box.toOwn(coordinate)) : undefined,
  };
  if (!energy) return { ...range, ...channels };
  const kev: Graduation = {
    title: literal('Energy (keV)'),
    conversion: conversionBy(energy.kevAt),
  };
  const [near, far] = box.view.units === 'energy' ? [kev, channels] : [channels, kev];
  return { ...range, ...near, opposite: both ? far : undefined };
}
