// The panels that a PLOT asks for.
import { landmarksOf } from '../../analysis/peaks/landmarks.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Panel } from '../../figures/panel/panel.js';
import { markup } from '../../figures/text.js';
import { findingNegative } from '../../spectra/arrays.js';
import { KEV, meansChannels, unitFactor } from '../../spectra/axis-units.js';
import { scaleIn } from '../../spectra/energy-axis.js';
import type { Spectrum } from '../../spectra/items.js';
import { inTurns, type Work } from '../../spectra/turns.js';
import type { Stretch } from '../../syntax/places.js';
import type { Box } from '../../workspace/boxes/box.js';
import { boxFor, SHOWN_KINDS } from '../../workspace/boxes/kinds.js';
import { LineBox, MAX_OVERLAPPED } from '../../workspace/boxes/line/line-box.js';
import { loadMatching } from '../../workspace/boxes/loading.js';
import { dataAxesOf, show } from '../../workspace/boxes/navigation.js';
import { intervalIn } from '../../workspace/boxes/places.js';
import { PlaneBox } from '../../workspace/boxes/plane/plane-box.js';
import { lengthOf } from '../../workspace/boxes/region.js';
import { boxNamed } from '../../workspace/boxes/subject.js';
import { compute } from '../../workspace/compute.js';
import { panelOf, spectrumToLabel } from '../../workspace/hardcopy/box-panel.js';
import type { Context } from '../core/context.js';
import type { PlotRequest } from './plot-params.js';

/** Panels take several times the memory of their spectra. This is 2048 spectra of 16k channels. */
const MAX_LINE_CHANNELS = 2 ** 25;
const MAX_QUICK_CHANNELS = 2 ** 14;

/** Counts span decades, so the whole of a spectrum that has no box starts logarithmic, and without its empty end. */
function* suitToPaper(box: Box, hasRange: boolean): Work {
  const spectra = box.datasets.flatMap(({ item }) => (item.type === 'spectrum' ? [item] : []));
  let areCounts = spectra.length === box.datasets.length;
  for (const { counts } of spectra) areCounts &&= !(yield* findingNegative(counts));
  if (areCounts && (!hasRange || box.dimensions === 2))
    box.change({ scales: { ...box.view.scales, [box.dimensions === 1 ? 'y' : 'z']: 'log' } });
  if (box instanceof LineBox && spectra.length === 1 && box.datasets.length === 1) {
    const { low, high } = box.shown('x');
    const used = at(spectra, 0).counts.findLastIndex((count) => count !== 0) + 1;
    if (used > 0 && used < 0.9 * (high - low)) show(box, 'x', { low, high: low + Math.max(1.02 * used, 16) });
  }
}

export async function boxesFor(
  names: readonly string[],
  { layout }: PlotRequest,
  hasRange: boolean,
  context: Context,
): Promise<Box[]> {
  const { boxes } = context.workspace;
  const isAll = (name: string): boolean => name.toUpperCase() === 'ALL';
  if (!boxes.current && (names.length === 0 || names.some(isAll)))
    throw new UserError('Name what to plot, or OPEN it first');
  const open = (names.length > 0 ? names : ['#']).flatMap((name) =>
    isAll(name) ? boxes.all : (boxNamed(name, context) ?? []),
  );
  const patterns = names.filter((name) => !isAll(name) && !boxNamed(name, context));
  const datasets = await loadMatching(context, patterns, SHOWN_KINDS);
  const channels = datasets.reduce(
    (sum, { item }) => sum + (item.type === 'spectrum' && item.axes.length === 1 ? item.counts.length : 0),
    0,
  );
  if (datasets.length > 1 && channels > MAX_LINE_CHANNELS)
    throw new UserError(
      `One PLOT can draw at most ${MAX_LINE_CHANNELS} channels, and these ${datasets.length} spectra have ${channels}`,
    );
  const own = [...new Set(datasets)].map(boxFor);
  for (const box of [...open, ...own]) await box.prepare?.();
  const canOverlap = own.length <= MAX_OVERLAPPED && own.every((box) => box instanceof LineBox);
  if (layout === 'OVERLAP' && !canOverlap)
    throw new UserError(`Only up to ${MAX_OVERLAPPED} spectra of one dimension or graphs can overlap`);
  if (canOverlap && layout !== 'GRID') for (const { current } of own.splice(1)) own[0]?.overlap(current);
  for (const box of own) await inTurns(suitToPaper(box, hasRange), context);
  return [...open, ...own];
}

/** A box that has no calibration stays in channels under `units=keV`, as it may be one of many. */
function chooseUnit(typed: string, box: Box): void {
  if (meansChannels(typed)) {
    box.change({ units: 'channels' });
    return;
  }
  const unit = ['eV', KEV, 'MeV', 'GeV'].find((each) => each.toLowerCase() === typed.toLowerCase()) ?? typed;
  const scales = dataAxesOf(box).flatMap((axis) => box.ruler(axis).calibration ?? []);
  const fits = scales.some((scale) => unitFactor(unit, scale.unit));
  if (!fits && (scales.length > 0 || unit !== KEV)) scaleIn(unit, scales[0] ?? null, box.name, 'units=CHANNELS');
  box.change({ units: 'energy', plotUnit: unit });
}

function adjust(box: Box, x: Stretch | undefined, { y, scale, units, shading }: PlotRequest): void {
  if (x) show(box, 'x', intervalIn(box, 'x', x));
  const upright = y ?? (box.dimensions === 2 && box.view.region.y === null ? x : undefined);
  if (upright) show(box, 'y', intervalIn(box, 'y', upright));
  if (scale)
    box.change({
      scales: { ...box.view.scales, [box.dimensions === 1 ? 'y' : 'z']: scale === 'LOG' ? 'log' : 'linear' },
    });
  if (units !== undefined) chooseUnit(units, box);
  if (shading && box instanceof PlaneBox) box.adjust({ style: shading });
}

function* withLabels(work: Work<Panel>, most: number): Work<Panel> {
  const panel = yield* work;
  return panel.kind === 'line' ? { ...panel, labels: panel.labels?.slice(0, most) } : panel;
}

export async function peaksToLabel(box: Box, { labels }: PlotRequest, context: Context): Promise<number[]> {
  const spectrum = labels === 'OFF' || labels === 0 ? undefined : spectrumToLabel(box);
  if (!spectrum) return [];
  const job = { module: 'analysis/peaks/landmarks', name: 'landmarksOf', work: landmarksOf };
  return compute<[Spectrum], number[]>(context, {
    ...job,
    input: [spectrum],
    long: spectrum.counts.length > MAX_QUICK_CHANNELS,
  });
}

/** One panel, or one for each strip. The box is left as it was. */
export function panelsOf(
  box: Box,
  x: Stretch | undefined,
  request: PlotRequest,
  peaks: readonly number[],
): Work<Panel>[] {
  const { labels = 'ON', strips = 1, title } = request;
  if (strips > 1 && box.dimensions === 2)
    throw new UserError(`${box.name} has two dimensions, and cannot be cut into strips`);
  const { view, own } = box;
  try {
    adjust(box, x, request);
    const whole = box.shown('x');
    const isInChannels = box.ruler('x').measures === 'channels';
    if (isInChannels && strips > lengthOf(whole))
      throw new UserError(`${lengthOf(whole)} channels do not make ${strips} strips`);
    const length = isInChannels ? Math.ceil(lengthOf(whole) / strips) : lengthOf(whole) / strips;
    return Array.from({ length: strips }, (_, strip) => {
      const low = whole.low + strip * length;
      if (strips > 1) box.change({ region: { ...box.view.region, x: { low, high: low + length } } });
      const panel = panelOf(box, { peaks, title: title === undefined ? title : title === '' ? [] : markup(title) });
      const most = labels === 'OFF' ? 0 : labels === 'ON' ? Infinity : labels;
      return withLabels(panel, most);
    });
  } finally {
    [box.view, box.own] = [view, own];
  }
}
