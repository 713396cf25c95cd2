import { at, clamp } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { Point } from '../../../common/geometry.js';
import { asEnergies } from '../../../spectra/energy-axis.js';
import { kindOf } from '../../../spectra/item-types.js';
import type { Window1d } from '../../../spectra/items.js';
import { listOf, oneOf, record, where } from '../../../spectra/native/shape.js';
import { channelsOf } from '../../../spectra/spectrum.js';
import type { Field } from '../../../syntax/form.js';
import { Box, type BoxKind, type WindowEdit } from '../box.js';
import { Dataset } from '../dataset.js';
import { NO_FIT } from '../fit-display.js';
import { middleOf, show } from '../navigation.js';
import { type AxisName, cellOf, type Direction, holds, mappingOf, type Ruler, rulerOver } from '../region.js';
import { countRange } from './count-range.js';
import { edited, followed, type Gating } from './gates.js';
import { highestIndex, type LineItem, nearestIndex, placeOf, type Series, seriesOf } from './series.js';

export const LINE_STYLES = ['HISTOGRAM', 'DASHED', 'POLYMARKER', 'POLYLINE', 'SPLINE'] as const;
export type LineStyle = (typeof LINE_STYLES)[number];
export const MAX_OVERLAPPED = 8;

export interface Reading {
  /** Null in a graph, which has `x` instead. */
  channel: number | null;
  x: number;
  energy: number | null;
  /** Only on an axis that has a unit of its own, such as ns. */
  calibrated?: { value: number; unit: string };
  counts: number;
}

interface LineState {
  /** For each dataset. */
  styles: readonly LineStyle[];
  /** The index of the current dataset. */
  active: number;
  held: Gating['held'];
}

/** Spectra of one dimension and graphs. Gates and fits are in the channels of whichever is current. */
export class LineBox extends Box<LineState> {
  readonly dimensions = 1;
  readonly overlappable = ['spectrum1d', 'graph', 'window1d'] as const;
  own: LineState;
  datasets: readonly Dataset[];
  window = emptyWindow();
  #laid: ReturnType<typeof seriesOf> | undefined;

  constructor(dataset: Dataset) {
    super();
    this.datasets = [dataset];
    this.own = { styles: [firstStyle(dataset, 0)], active: 0, held: null };
  }

  get current(): Dataset {
    return at(this.datasets, this.own.active);
  }

  /** For each dataset. */
  get series(): readonly Series[] {
    return this.#layOut().series;
  }

  get currentSeries(): Series {
    return at(this.series, this.own.active);
  }

  /** `energy`, another unit such as `ns`, `channel` or `x`. */
  get overlapsBy(): string {
    const { energy, calibration, measures } = this.ruler('x');
    return energy ? 'energy' : (calibration?.unit ?? (measures === 'channels' ? 'channel' : 'x'));
  }

  override get midEdit(): boolean {
    return this.own.held !== null;
  }

  ruler(axis: AxisName): Ruler {
    if (axis === 'x') return this.#layOut().ruler;
    const whole = countRange(this.series, this.shown('x'), this.view.scales.y, this.plotSize.rows);
    return rulerOver(whole, 'counts');
  }

  override fromOwn(value: number): number {
    return this.currentSeries.fromOwn(value);
  }

  override toOwn(coordinate: number): number {
    return this.currentSeries.toOwn(coordinate);
  }

  /** About zero, or about the foot of the plot if zero is not in it. */
  magnify(factor: number): void {
    const shown = this.shown('y');
    const pivot = holds(shown, 0) ? 0 : shown.low;
    show(this, 'y', { low: pivot + (shown.low - pivot) / factor, high: pivot + (shown.high - pivot) / factor });
  }

  overlap(dataset: Dataset): void {
    if (kindOf(dataset.item) === 'window1d') {
      [this.window, this.own] = [dataset as Dataset<Window1d>, { ...this.own, held: null }];
      return;
    }
    if (this.datasets.includes(dataset)) throw new UserError(`${dataset.name} is in this box already`);
    if (this.datasets.length >= MAX_OVERLAPPED) throw new UserError(`A box can hold ${MAX_OVERLAPPED} datasets`);
    const styles = [...this.own.styles, firstStyle(dataset, this.datasets.length)];
    this.#setDatasets([...this.datasets, dataset], { ...this.own, styles });
  }

  unoverlap(dataset: Dataset): void {
    if (dataset === this.window) {
      [this.window, this.own] = [emptyWindow(), { ...this.own, held: null }];
      return;
    }
    if (this.datasets.length === 1) throw new UserError(`${dataset.name} is all that this box holds: CLOSE the box`);
    const index = this.datasets.indexOf(dataset);
    const rest = this.datasets.toSpliced(index, 1);
    if (dataset === this.current) this.fit = NO_FIT;
    const styles =
      rest.length === 1 && index === 0 ? [firstStyle(at(rest, 0), 0)] : this.own.styles.toSpliced(index, 1);
    this.#setDatasets(rest, { styles, active: Math.max(0, rest.indexOf(this.current)), held: null });
  }

  /** A fit belongs to the dataset that was current, so it goes. */
  choose(active: number): void {
    if (active === this.own.active) return;
    [this.own, this.fit] = [{ ...this.own, active, held: null }, NO_FIT];
    const { marker } = this.view;
    this.change({ marker: marker && this.snap(marker) });
  }

  editWindow(edit: WindowEdit, places: readonly Point[]): void {
    if (edit === 'CLEAR') {
      this.#setGating({ gates: [], held: null });
      return;
    }
    const limits = this.#channels();
    const channels = places.map(({ x }) => clamp(Math.round(this.toOwn(x)), limits.first, limits.last) + 0);
    this.#setGating(edited({ gates: this.window.item.gates, held: this.own.held }, edit, channels, limits));
  }

  override markerMoved(): void {
    const [{ held }, { marker }] = [this.own, this.view];
    if (!held || !marker) return;
    const channel = Math.round(this.toOwn(marker.x)) + 0;
    this.#setGating(followed({ gates: this.window.item.gates, held }, channel, this.#channels()));
  }

  override snap({ x }: Point): Point {
    const index = nearestIndex(this.currentSeries, x);
    return { x: index === undefined ? x : placeOf(this.currentSeries, index), y: 0 };
  }

  /** The highest channel in a column of the plot, so that a marker lands on peaks instead of hopping them. */
  indexInColumn(column: number): number | undefined {
    const [{ valueAt }, { columns }] = [mappingOf(this.shown('x'), this.view.scales.x), this.plotSize];
    return highestIndex(this.currentSeries, { low: valueAt(column / columns), high: valueAt((column + 1) / columns) });
  }

  override nextPlace(axis: AxisName, direction: Direction, by: 'column' | 'channel'): Point {
    if (axis === 'y') throw new UserError('In one dimension the marker goes only LEFT and RIGHT');
    const [series, { marker }] = [this.currentSeries, this.view];
    const { x } = marker ?? middleOf(this);
    const here = nearestIndex(series, x);
    if (here === undefined) return { x, y: 0 };
    const step = marker ? direction : 0;
    const column = cellOf(mappingOf(this.shown('x'), this.view.scales.x), x, this.plotSize.columns) + step;
    // Points of a graph may share an x, and a step has to get past them all.
    let next = here + step;
    while (step !== 0 && next >= 0 && next < series.values.length && series.ownAt(next) === series.ownAt(here))
      next += step;
    const index = (by === 'column' ? this.indexInColumn(column) : undefined) ?? next;
    return { x: placeOf(series, clamp(index, 0, series.values.length - 1)), y: 0 };
  }

  readingAt(place: Point): Reading {
    const series = this.currentSeries;
    const index = nearestIndex(series, place.x);
    if (index === undefined) return { channel: null, x: place.x, energy: null, counts: 0 };
    const x = series.ownAt(index);
    const channel = series.item.type === 'spectrum' ? x : null;
    const { calibration } = series;
    const energy = asEnergies(calibration)?.kevAt(x) ?? null;
    const own = calibration &&
      energy === null && { calibrated: { value: calibration.valueAt(x), unit: calibration.unit } };
    return { channel, x, energy, ...own, counts: at(series.values, index) };
  }

  restoreOwn(saved: unknown): void {
    const { length } = this.datasets;
    const active = where((value) => Number.isInteger(value) && this.datasets[value as number] !== undefined);
    const flaw = record({ styles: listOf(oneOf(...LINE_STYLES), length, length), active })(saved);
    if (flaw !== undefined) throw new UserError(`own${flaw} is missing or not valid`);
    const own = saved as LineState;
    this.own = { styles: own.styles, active: own.active, held: null };
  }

  override options(): Field[] {
    const value = at(this.own.styles, this.own.active);
    return [{ kind: 'menu', label: 'Style', command: 'STYLE {}', value, choices: LINE_STYLES }];
  }

  override fields(): object {
    return {
      datasets: this.datasets.map(({ name }, index) => ({ name, style: this.own.styles[index]?.toLowerCase() })),
      overlap_by: this.overlapsBy,
      gates: this.window.item.gates,
    };
  }

  #layOut(): ReturnType<typeof seriesOf> {
    const items = this.datasets.map(({ item }) => item as LineItem);
    const laid = this.#laid;
    if (laid?.series.length === items.length && laid.series.every(({ item }, index) => item === items[index]))
      return laid;
    return (this.#laid = seriesOf(items));
  }

  #channels(): { first: number; last: number } {
    const { item } = this.currentSeries;
    if (item.type !== 'spectrum') throw new UserError(`${this.name} is a graph, and has no channels to gate`);
    return channelsOf(at(item.axes, 0));
  }

  #setGating({ gates, held }: Gating): void {
    this.window.item = { ...this.window.item, gates: [...gates] };
    this.own = { ...this.own, held };
  }

  /** The coordinates may change with the datasets, so regions and markers are carried over on one that stays. */
  #setDatasets(datasets: readonly Dataset[], own: LineState): void {
    const stays = at(datasets, own.active);
    const before = at(this.series, this.datasets.indexOf(stays));
    [this.datasets, this.own] = [datasets, own];
    const carried = (x: number): number => this.fromOwn(before.toOwn(x));
    const moved = (region: Box['view']['region']): Box['view']['region'] => ({
      ...region,
      x: region.x && { low: carried(region.x.low), high: carried(region.x.high) },
    });
    const { region, ring, retained, marker, markers } = this.view;
    this.change({
      ring: ring.map(moved),
      retained: retained && moved(retained),
      marker: marker && this.snap({ x: carried(marker.x), y: 0 }),
      markers: markers.map((each) => ({ ...each, x: carried(each.x) })),
    });
    show(this, 'x', moved(region).x);
  }
}

function emptyWindow(): Dataset<Window1d> {
  return new Dataset<Window1d>('window', { type: 'window1d', title: null, comments: [], gates: [] });
}

export function firstStyle({ item }: Dataset, index: number): LineStyle {
  if (item.type === 'graph') return 'POLYMARKER';
  return index === 0 ? 'HISTOGRAM' : index === 1 ? 'DASHED' : 'POLYMARKER';
}

export const lineKind: BoxKind = { shows: ['spectrum1d', 'graph'], create: (dataset) => new LineBox(dataset) };
