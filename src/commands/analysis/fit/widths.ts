// The width calibration that widths= names, in the channels of the spectrum that is to be fitted.
import type { WidthTable } from '../../../analysis/fitting/width-table.js';
import { mapByEnergy, mappedWidths } from '../../../analysis/kept-fits/transfer.js';
import { learntWidths } from '../../../analysis/peaks/learnt-widths.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { energiesOf } from '../../../spectra/energy-axis.js';
import type { Axis, Spectrum } from '../../../spectra/items.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import type { Context } from '../../core/context.js';
import type { TypedSettings } from './settings.js';

export type WidthsFor = (name: string, axis: Axis) => WidthTable | undefined;

function fromPoints(points: WidthTable): WidthsFor {
  if (new Set(points.map(([kev]) => kev)).size < points.length)
    throw new UserError('widths= has the same energy twice');
  return (name, axis) => {
    const energies = energiesOf(axis);
    if (!energies) throw new UserError(`${name} has no usable energy calibration, which widths in keV need`);
    return mappedWidths(
      points.toSorted(([a], [b]) => a - b),
      energies.coordinateAt,
    );
  };
}

/** A spectrum gives the widths that it carries. If it has none, they are learnt once, however many spectra then use them. */
export async function widthCalibration(context: Context, typed: TypedSettings['widths']): Promise<WidthsFor> {
  if (typed === undefined) return () => undefined;
  if (typeof typed !== 'string') return fromPoints(typed);
  const source = await spectrumOf(context, typed);
  const job = { module: 'analysis/peaks/learnt-widths', name: 'learntWidths', work: learntWidths, long: true };
  const own = at(source.spectrum.axes, 0);
  const table =
    own.widths ?? (await compute<[Spectrum], WidthTable | null>(context, { ...job, input: [source.spectrum] }));
  if (!table) throw new UserError(`${source.name} has no clear peak to take the widths from`);
  return (name, axis) => {
    const map = mapByEnergy(own, axis);
    if (map) return mappedWidths(table, map);
    if (own.length === axis.length) return table;
    throw new UserError(`${source.name} and ${name} differ in size, so both need a calibration to share their widths`);
  };
}
