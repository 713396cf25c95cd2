import type { Axis, Graduation } from '../../figures/panel/panel.js';
import { literal } from '../../figures/text.js';
import { measuredBy, unitFactor } from '../../spectra/axis-units.js';
import { type AxisScale, scaleIn } from '../../spectra/energy-axis.js';
import type { Box } from '../boxes/box.js';
import { type AxisName, mappingOf } from '../boxes/region.js';

/** A calibration is straight over each, to far less than the width of a tick. */
const STRETCHES = 512;

/** A calibration in the unit that PLOT was asked for, if it can be put so. */
export function inPlotUnit({ name, view: { plotUnit } }: Box, calibration: AxisScale): AxisScale {
  return plotUnit && unitFactor(plotUnit, calibration.unit) ? scaleIn(plotUnit, calibration, name) : calibration;
}

/** An axis of channels or values. With a calibration it is numbered in the box's units, and with `both` in the others opposite. */
export function axisOf(box: Box, name: AxisName, both: boolean): Axis {
  const { measures, calibration } = box.ruler(name);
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
  if (!calibration) return { ...range, ...channels };
  const { unit, valueAt: calibratedAt } = inPlotUnit(box, calibration);
  const values: Graduation = {
    title: literal(`${measuredBy(unit)} (${unit})`),
    conversion: conversionBy(calibratedAt),
  };
  const [near, far] = box.view.units === 'energy' ? [values, channels] : [channels, values];
  return { ...range, ...near, opposite: both ? far : undefined };
}
