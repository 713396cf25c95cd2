// What a box showed besides its data and its ranges, as the figure keeps it in a `.box` file of JSON.
import { causeOf, UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';
import { kindOf } from '../../spectra/item-types.js';
import type { Item } from '../../spectra/items.js';
import { flawIn } from '../../spectra/native/check.js';
import { listOf, oneOf, orNull, readVersioned, real, record, text, where } from '../../spectra/native/shape.js';
import { finish } from '../../spectra/turns.js';
import { type Box, type BoxView, MAX_MARKERS } from '../boxes/box.js';
import { Dataset } from '../boxes/dataset.js';
import type { FitDisplay } from '../boxes/fit-display.js';
import { boxFor } from '../boxes/kinds.js';
import { MAX_OVERLAPPED } from '../boxes/line/line-box.js';
import { fitShownAs } from '../fits/current.js';
import { panelOf } from '../hardcopy/box-panel.js';
import { plottedFits } from '../hardcopy/plotted-fits.js';
import type { Table } from './plotting.js';

const FORMAT = 'egam-box';
const VERSION = 1;

export interface BoxAppearance extends Pick<BoxView, 'scales' | 'markers'> {
  own: unknown;
  window: Item;
  fit: FitDisplay;
  table: Table | null;
}

export interface KeptBox extends BoxAppearance {
  /** The files are beside this one. */
  datasets: { name: string; file: string }[];
}

export interface Named {
  name: string;
  item: Item;
}

/** Reads the box, and leaves it as it is. A fit's own result is not kept, so what it adds to the panel is. */
export function appearanceOf(box: Box): BoxAppearance {
  const { own, view, window } = box;
  const { main, all, centroids } = plottedFits(box);
  const fit = { ...main, curves: all.curves };
  const result = fitShownAs(fit)?.result;
  const panel = result && finish(panelOf(box));
  const peaks = result ? centroids.map((at) => ({ at, label: null })) : all.peaks;
  const markers = view.markers.filter(({ label }) => !result || !/^\d{1,2}$/.test(label ?? ''));
  // JSON has no NaN, and a channel that was left out of a fit has no residual.
  const residuals = fit.residuals.map((each) => ({
    ...each,
    values: Array.from(each.values, (value) => (Number.isFinite(value) ? value : 0)),
  }));
  const table = (panel?.kind === 'line' ? panel.notes : undefined) ?? null;
  return {
    own,
    window: window.item,
    scales: view.scales,
    markers,
    fit: { ...fit, peaks, residuals, kept: undefined },
    table,
  };
}

/** A new box, which shares nothing that can change with any other. */
export function boxOf(data: readonly Named[], appearance?: BoxAppearance): Box {
  const [first, ...others] = data.map(({ name, item }) => new Dataset(name, item));
  if (!first) throw new UserError('There is no data to draw');
  const box = boxFor(first);
  for (const dataset of others) {
    if (!box.overlappable.includes(kindOf(dataset.item)))
      throw new UserError(`${dataset.name} cannot overlap ${box.name}`);
    box.overlap(dataset);
  }
  if (!appearance) return box;
  const { own, window, scales, markers, fit } = appearance;
  if (window.type !== box.window.item.type) throw new UserError(`The kept window is not one for ${box.name}`);
  box.restoreOwn(own);
  box.overlap(new Dataset('window', window));
  box.change({ scales, markers });
  box.fit = { ...fit, kept: undefined };
  return box;
}

export function keptBoxText(kept: KeptBox): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...kept })}\n`;
}

const scale = oneOf('linear', 'log');
const SAMPLES = { first: real, step: real, values: listOf(real) };
const RUN = record({ text, face: oneOf('plain', 'italic', 'bold', 'mono'), level: oneOf(-1, 0, 1) });
const KEPT_BOX = record({
  datasets: listOf(record({ name: text, file: text }), 1, MAX_OVERLAPPED),
  window: where((item) => flawIn(item) === undefined),
  scales: record({ x: scale, y: scale, z: scale }),
  markers: listOf(record({ x: real, y: real, type: oneOf('mark', 'peak'), label: orNull(text) }), 0, MAX_MARKERS),
  fit: record({
    curves: listOf(record({ ...SAMPLES, role: oneOf('total', 'part', 'background') })),
    peaks: listOf(record({ at: real, label: orNull(text) })),
    regions: listOf(record({ first: real, last: real })),
    residuals: listOf(record(SAMPLES)),
    lines: listOf(text),
  }),
  table: orNull(listOf(listOf(listOf(RUN)))),
});

export function readKeptBox(content: string, name: string): KeptBox {
  try {
    return readVersioned(content, FORMAT, VERSION, 'a box that a figure has kept', KEPT_BOX) as KeptBox;
  } catch (error) {
    throw new UserError(`Cannot read ${name}: ${printable(causeOf(error))}`);
  }
}
