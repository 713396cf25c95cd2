// Carries out INTEGRATE on a matrix.
import type { MatrixBackground } from '../../analysis/integrals/background-weights.js';
import { integratingNet, type NetIntegral } from '../../analysis/integrals/net-integral.js';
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
import type { TypedGate } from '../../syntax/gates.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { blockShown, blockTyped, channelsTyped } from '../../workspace/boxes/channel-blocks.js';
import { loadDataset } from '../../workspace/boxes/loading.js';
import { rectangle } from '../../workspace/boxes/plane/polygons.js';
import { type Subject, subjectOf } from '../../workspace/boxes/subject.js';
import { toJournal } from '../../workspace/log/journal.js';
import type { Context } from '../core/context.js';

export interface Area {
  x: TypedGate[] | undefined;
  y: TypedGate[] | undefined;
  window: string | undefined;
  bgwindow: string | undefined;
  background: string | undefined;
}

/** The words for a spectrum's straight backgrounds mean the like on a matrix. */
const KINDS: Readonly<Record<string, MatrixBackground | undefined>> = {
  ...{ constant: 'constant', flat: 'constant' },
  ...{ plane: 'plane', linear: 'plane', sloping: 'plane' },
  ridges: 'ridges',
};
const KIND_NAMES = { constant: 'a level floor', plane: 'a plane', ridges: 'ridges and a plane' };

/** Places for a background ask for one. */
function kindFor({ x = [], y = [], bgwindow, background }: Area): MatrixBackground | undefined {
  const hasSides = [...x, ...y].some((gate) => gate.background);
  if (hasSides && bgwindow !== undefined) throw new UserError('Give bgwindow= or bg: ranges, not both');
  const implied = hasSides ? 'ridges' : bgwindow === undefined ? undefined : 'plane';
  if (background === undefined) return implied;
  if (background === 'none' && implied) throw new UserError('background=none takes no bg: ranges or bgwindow=');
  if (background === 'none' || KINDS[background]) return KINDS[background];
  throw new UserError(`The background of a matrix is none, constant, plane or ridges, not ${background}`);
}

function ownRange(typed: readonly TypedGate[] = []): TypedGate | undefined {
  const [own, second] = typed.filter(({ background }) => !background);
  if (second) throw new UserError('Give one range on each axis, and mark any others with bg: as background');
  return own;
}

const polygonsIn = async (context: Context, window: string): Promise<Polygon[]> =>
  ((await loadDataset(context, window, ['window2d'])).item as Window2d).polygons;

function rectangleOf([x = { first: 0, last: 0 }, y = x]: Block): Polygon {
  return rectangle([x.first - 0.5, y.first - 0.5], [x.last + 0.5, y.last + 0.5]);
}

/** What was typed, or else the box's polygons, or else what it has in view, or else the whole matrix. */
async function polygonsFor(context: Context, subject: Subject, { x, y, window }: Area): Promise<Polygon[]> {
  const typed = blockTyped(subject, [x, y].map(ownRange));
  if (typed && window !== undefined) throw new UserError('Give window= or the ranges x= and y=, not both');
  if (typed) return [rectangleOf(typed)];
  if (window !== undefined) return polygonsIn(context, window);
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

async function netIntegral(
  context: Context,
  subject: Subject,
  polygons: Polygon[],
  kind: MatrixBackground,
  { x, y, bgwindow }: Area,
): Promise<NetIntegral> {
  const sides = [x, y].map((typed = [], axis) =>
    typed.filter(({ background }) => background).map((gate) => channelsTyped(subject, gate, axis)),
  );
  const places = { sides, polygons: bgwindow === undefined ? undefined : await polygonsIn(context, bgwindow) };
  return inTurns(integratingNet(asSpectrum(subject.dataset.item), polygons, kind, places, subject.name), context);
}

function backgroundText(
  { background, backgroundChannels, sides, isMirrored }: NetIntegral,
  kind: MatrixBackground,
): string {
  const ranges = sides?.flatMap((own, axis) =>
    own.length > 0 ? `${axisName(axis)} ${own.map(({ first, last }) => `${first}-${last}`).join(' and ')}` : [],
  );
  const from = ranges ? `channels ${ranges.join(', ')}` : counted(backgroundChannels, 'channel');
  const mirrored = isMirrored ? '. The errors allow for the events that a symmetric matrix has twice' : '';
  return `A background of ${spelled(background)} was taken off, as ${KIND_NAMES[kind]} from ${from}${mirrored}`;
}

function warningsOf({ misfit }: NetIntegral, kind: MatrixBackground): string[] {
  if (misfit === 1) return [];
  const advice =
    kind === 'ridges'
      ? 'Widen the window if it cuts the peak, or choose clear bg: ranges'
      : 'If lines cross the window, use background=ridges';
  return [
    `The channels round the window do not look like ${KIND_NAMES[kind]} (chi2/dof ${Number(misfit.toPrecision(3))}), so the area may be wrong, and its error is raised. ${advice}`,
  ];
}

export async function integrateMatrix(context: Context, given: string | undefined, area: Area): Promise<Outcome> {
  const kind = kindFor(area);
  const found = await subjectOf(context, given, ['spectrum2d']);
  const subject = (given?.startsWith('#') ?? true) ? found : { ...found, box: undefined };
  const [{ name }, matrix] = [subject, asSpectrum(subject.dataset.item)];
  const polygons = await polygonsFor(context, subject, area);
  const net = kind && (await netIntegral(context, subject, polygons, kind, area));
  const {
    channels,
    area: sum,
    centroid,
  } = net ?? (await inTurns(integratingPolygons(matrix, polygons, name), context));
  if (channels === 0) throw new UserError(`That window holds no channel of ${name}`);
  const centred = centroid ? `, centred on ${centroidText(matrix, centroid).join(', ')}` : '';
  const warnings = net ? warningsOf(net, kind) : [];
  const sentences = [
    `${spelled(sum)} ${net ? 'net ' : ''}counts in ${counted(channels, 'channel')}${centred}`,
    ...(net ? [...warnings, backgroundText(net, kind)] : []),
  ];
  toJournal(context, `INTEGRATE ${name}`, [...sentences, `Within ${polygons.map(spellPolygon).join(' and ')}`]);
  const ofBackground = net && {
    ...{ gross: net.gross, background: net.background, background_kind: kind },
    ...{ background_channels: net.backgroundChannels, background_ranges: net.sides, misfit: net.misfit, warnings },
  };
  const table = tableOf([{ name, channels }], {
    ...fields('name', 'channels'),
    ...withError('area', () => sum),
    ...withError('centroid_x_channel', () => centroid?.[0]),
    ...withError('centroid_y_channel', () => centroid?.[1]),
    ...(net && {
      ...withError('gross', () => net.gross),
      ...withError('background', () => net.background),
      background_kind: () => kind,
      misfit: () => net.misfit,
    }),
  });
  return {
    ...message(sentences.join('. '), { name, channels, area: sum, centroid, polygons, ...ofBackground }),
    table,
  };
}
