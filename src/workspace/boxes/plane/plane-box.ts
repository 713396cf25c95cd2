import { at, clamp } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { Interval, Point } from '../../../common/geometry.js';
import type { Item, Window2d } from '../../../spectra/items.js';
import { spellPolygon } from '../../../spectra/operations/polygon.js';
import type { Field } from '../../../syntax/form.js';
import { Box, type BoxKind, type WindowEdit } from '../box.js';
import { Dataset } from '../dataset.js';
import { type AxisName, cellOf, type Direction, type Mapping, mappingOf, type Ruler } from '../region.js';
import { DEFAULT_CONTOURING, levelsOf } from './levels.js';
import { MapData } from './map-data.js';
import { MatrixData } from './matrix-data.js';
import type { PlaneData } from './plane-data.js';
import { FIRST_STATE, optionsFor, type PlaneState, readState } from './plane-state.js';
import { type Distance, edited, withVertexAt } from './polygons.js';

export interface PlaneReading extends Point {
  counts: number;
  /** In keV, x first. */
  energies: [number | null, number | null];
}

const MAX_FACTOR = 2 ** 60;
const planeDataCache = new WeakMap<Item, PlaneData>();

/** Boxes on the same item share one. */
function planeDataOf(item: Item): PlaneData {
  if (item.type !== 'map' && item.type !== 'spectrum') throw new UserError(`A ${item.type} has no two dimensions`);
  const planeData = planeDataCache.get(item) ?? (item.type === 'map' ? new MapData(item) : new MatrixData(item));
  planeDataCache.set(item, planeData);
  return planeData;
}

function emptyWindow(): Dataset<Window2d> {
  return new Dataset('window', { type: 'window2d', title: null, comments: [], polygons: [] });
}

/** A matrix or a map, with polygon windows over it. */
export class PlaneBox extends Box<PlaneState> {
  readonly dimensions = 2;
  readonly overlappable = ['window2d'] as const;
  own = FIRST_STATE;
  window = emptyWindow();
  /** The latest data that was ready to be drawn. */
  #ready: PlaneData | undefined;

  constructor(readonly current: Dataset) {
    super();
  }

  get datasets(): readonly Dataset[] {
    return [this.current];
  }

  /** A large matrix stays as it was until its replacement is prepared, so that no frame waits for that. */
  get planeData(): PlaneData {
    const latest = planeDataOf(this.current.item);
    if (latest.isReady || !this.#ready) return (this.#ready = latest);
    void latest.prepare().then(() => (this.#ready = latest));
    return this.#ready;
  }

  get levels(): number[] {
    return levelsOf(this.own.contouring, this.planeData.span, this.view.scales.z);
  }

  /** Whether a side of a polygon is following the marker. */
  get isDrawing(): boolean {
    return this.own.draft.length > 0 || this.own.held !== null;
  }

  /** A draft does not count, so that UNDO takes its corners back one at a time. */
  override get midEdit(): boolean {
    return this.own.held !== null;
  }

  override prepare(): Promise<void> {
    return planeDataOf(this.current.item).prepare();
  }

  adjust(state: Partial<PlaneState>): void {
    this.own = { ...this.own, ...state };
  }

  ruler(axis: AxisName): Ruler {
    return this.planeData.rulers[axis];
  }

  mapping(axis: AxisName): Mapping {
    return mappingOf(this.shown(axis), this.view.scales[axis]);
  }

  magnify(by: number): void {
    const { contouring } = this.own;
    this.adjust({
      contouring: { ...contouring, factor: clamp(contouring.factor / by, 1 / MAX_FACTOR, MAX_FACTOR) },
    });
  }

  override resetCounts(): void {
    this.adjust({ contouring: { ...DEFAULT_CONTOURING, given: this.own.contouring.given } });
  }

  /** The first record becomes the box's window, and the polygons of any more join it. */
  overlap(dataset: Dataset): void {
    const { item } = dataset;
    if (item.type !== 'window2d') throw new UserError(`Only a polygon window can lie over ${this.name}`);
    const { polygons } = this.window.item;
    const present = new Set(polygons.map(spellPolygon));
    const added = item.polygons.filter((polygon) => !present.has(spellPolygon(polygon)));
    if (polygons.length === 0) this.window = dataset as Dataset<Window2d>;
    else if (added.length > 0) this.window.item = { ...this.window.item, polygons: [...polygons, ...added] };
  }

  unoverlap(dataset: Dataset): void {
    if (dataset !== this.window) throw new UserError(`${dataset.name} is all that the box shows: CLOSE it instead`);
    this.window = emptyWindow();
    this.adjust({ draft: [], held: null });
  }

  editWindow(edit: WindowEdit, places: readonly Point[]): void {
    const { item } = this.window;
    const snapped = places.map((place) => this.snap(place));
    const { polygons, draft, held } = edited({ ...this.own, polygons: item.polygons }, edit, snapped, this.#distance());
    if (polygons !== item.polygons) this.window.item = { ...item, polygons };
    this.adjust({ draft, held });
    const corner = held ? polygons[held.polygon]?.[held.corner] : edit === 'START' && draft.at(-1);
    if (corner) this.change({ marker: { x: corner[0], y: corner[1] } });
  }

  override markerMoved(): void {
    const [{ held }, { marker }, { item }] = [this.own, this.view, this.window];
    if (!held) return;
    if (!marker || !item.polygons[held.polygon]?.[held.corner]) this.adjust({ held: null });
    else this.window.item = { ...item, polygons: withVertexAt(item.polygons, held, [marker.x, marker.y]) };
  }

  /** The marker is free on a map, where corners need not be points of it. */
  override snap(place: Point): Point {
    const along = (axis: AxisName): number => {
      const { whole, measures } = this.ruler(axis);
      if (measures === 'channels') return clamp(Math.round(place[axis]), whole.low + 0.5, whole.high - 0.5) + 0;
      return Number(clamp(place[axis], whole.low, whole.high).toPrecision(12));
    };
    return { x: along('x'), y: along('y') };
  }

  /** A step by cell lands on the cell's highest channel, unless a polygon is being drawn, which needs a steady hand. */
  override nextPlace(axis: AxisName, direction: Direction, by: 'column' | 'channel'): Point {
    const { marker } = this.view;
    const middle = { x: this.mapping('x').valueAt(0.5), y: this.mapping('y').valueAt(0.5) };
    if (!marker) return this.planeData.peakIn(this.shown('x'), this.shown('y')) ?? this.snap(middle);
    const inChannels = this.ruler(axis).measures === 'channels';
    const neighbour = this.snap({ ...marker, [axis]: marker[axis] + direction });
    if (inChannels && by === 'channel') return neighbour;
    const cell = { x: this.#cellAt('x', marker), y: this.#cellAt('y', marker) };
    cell[axis] = this.#cellAt(axis, marker, direction);
    const centre = this.snap({ ...marker, [axis]: (cell[axis].low + cell[axis].high) / 2 });
    const place = (this.isDrawing ? undefined : this.planeData.peakIn(cell.x, cell.y)) ?? centre;
    if ((place[axis] - marker[axis]) * direction > 0) return place;
    return inChannels ? neighbour : centre;
  }

  readingAt(place: Point): PlaneReading {
    const { x, y, z } = this.planeData.nearest(place);
    const energies = [this.ruler('x').energy?.kevAt(x), this.ruler('y').energy?.kevAt(y)];
    return { x, y, counts: z, energies: [energies[0] ?? null, energies[1] ?? null] };
  }

  restoreOwn(saved: unknown): void {
    this.own = readState(saved);
  }

  override options(): Field[] {
    return optionsFor(this.own, this.levels);
  }

  override fields(): object {
    const { style, palette } = this.own;
    return { levels: this.levels, style, palette, polygons: this.window.item.polygons };
  }

  /** What the cell that holds a place covers, or the cell `ahead` of that. */
  #cellAt(axis: AxisName, place: Point, ahead = 0): Interval {
    const [mapping, cells] = [this.mapping(axis), axis === 'x' ? this.plotSize.columns : this.plotSize.rows];
    const cell = cellOf(mapping, place[axis], cells) + ahead;
    return { low: mapping.valueAt(cell / cells), high: mapping.valueAt((cell + 1) / cells) };
  }

  /** On the screen, where a cell is about twice as high as it is wide. */
  #distance(): Distance {
    const mappings = [this.mapping('x'), this.mapping('y')];
    const sizes = [this.plotSize.columns, 2 * this.plotSize.rows];
    return (a, b) =>
      Math.hypot(...mappings.map(({ fractionOf }, i) => (fractionOf(at(a, i)) - fractionOf(at(b, i))) * at(sizes, i)));
  }
}

export const planeKind: BoxKind = { shows: ['spectrum2d', 'map'], create: (dataset) => new PlaneBox(dataset) };
