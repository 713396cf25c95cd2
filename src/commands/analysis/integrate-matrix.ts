// Carries out INTEGRATE on a matrix.
import { fields, tableOf, withError } from '../../common/data-table.js';
import { UserError } from '../../common/errors.js';
import { formatMeasured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import { axisName } from '../../spectra/contents.js';
import { asSpectrum } from '../../spectra/edits.js';
import { scaleOfAxis, valueText } from '../../spectra/energy-axis.js';
import type { Spectrum, Window2d } from '../../spectra/items.js';
import type { Block } from '../../spectra/operations/change.js';
import { type Polygon, spellPolygon } from '../../spectra/operations/polygon.js';
import { type Estimate, integratingPolygons } from '../../spectra/operations/within-polygons.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { inTurns } from '../../spectra/turns.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import type { Stretch } from '../../syntax/places.js';
import { blockShown, blockTyped } from '../../workspace/boxes/channel-blocks.js';
import { loadDataset } from '../../workspace/boxes/loading.js';
import { rectangle } from '../../workspace/boxes/plane/polygons.js';
import { type Subject, subjectOf } from '../../workspace/boxes/subject.js';
import { toJournal } from '../../workspace/log/journal.js';
import type { Context } from '../core/context.js';

export interface Area {
  x: Stretch | undefined;
  y: Stretch | undefined;
  window: string | undefined;
}

function rectangleOf([x = { first: 0, last: 0 }, y = x]: Block): Polygon {
  return rectangle([x.first - 0.5, y.first - 0.5], [x.last + 0.5, y.last + 0.5]);
}

/** What was typed, or else the box's polygons, or else what it has in view, or else the whole matrix. */
async function polygonsFor(context: Context, subject: Subject, { x, y, window }: Area): Promise<Polygon[]> {
  const typed = blockTyped(subject, [x, y]);
  if (typed && window !== undefined) throw new UserError('Give window= or the ranges x= and y=, not both');
  if (typed) return [rectangleOf(typed)];
  if (window !== undefined) return ((await loadDataset(context, window, ['window2d'])).item as Window2d).polygons;
  const { box, dataset } = subject;
  if (!box) return [rectangleOf(asSpectrum(dataset.item).axes.map(channelsOf))];
  const { polygons } = box.window.item as Window2d;
  return polygons.length > 0 ? polygons : [rectangleOf(blockShown(box))];
}

const spelled = ([value, error]: Estimate): string => formatMeasured([value, error ?? 0]);

function centroidText({ axes }: Spectrum, centroid: readonly Estimate[]): string[] {
  return centroid.map((place, index) => {
    const scale = axes[index] && scaleOfAxis(axes[index]);
    return `${axisName(index)} ${spelled(place)}${scale ? ` (${valueText(scale, place[0])} ${scale.unit})` : ''}`;
  });
}

export async function integrateMatrix(context: Context, given: string | undefined, area: Area): Promise<Outcome> {
  const found = await subjectOf(context, given, ['spectrum2d']);
  const subject = (given?.startsWith('#') ?? true) ? found : { ...found, box: undefined };
  const [{ name }, matrix] = [subject, asSpectrum(subject.dataset.item)];
  const polygons = await polygonsFor(context, subject, area);
  const integral = await inTurns(integratingPolygons(matrix, polygons, name), context);
  if (integral.channels === 0) throw new UserError(`That holds no channel of ${name}`);
  const centroid = integral.centroid ? `, centred on ${centroidText(matrix, integral.centroid).join(', ')}` : '';
  const text = `${spelled(integral.area)} counts in ${counted(integral.channels, 'channel')}${centroid}`;
  toJournal(context, `INTEGRATE ${name}`, [text, `Within ${polygons.map(spellPolygon).join(' and ')}`]);
  const table = tableOf([integral], {
    name: () => name,
    ...fields('channels'),
    ...withError('area', () => integral.area),
    ...withError('centroid_x_channel', () => integral.centroid?.[0]),
    ...withError('centroid_y_channel', () => integral.centroid?.[1]),
  });
  return { ...message(text, { name, ...integral, polygons }), table };
}
