import { at, clamp, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Interval, Point } from '../../common/geometry.js';
import type { Part } from '../../nuclides/scheme/edit.js';
import type { Scheme } from '../../nuclides/scheme/model.js';
import { KEV } from '../../spectra/axis-units.js';
import type { Window2d } from '../../spectra/items.js';
import { Box, type BoxView } from '../boxes/box.js';
import { Dataset } from '../boxes/dataset.js';
import { middleOf, show } from '../boxes/navigation.js';
import { type AxisName, type Direction, edgesOf, holds, lengthOf, type Ruler, rulerOver } from '../boxes/region.js';
import type { SchemeNote } from './dataset.js';
import { type Ladder, ladderOf } from './ladder.js';
import { factsOfPart, readOutsOf } from './part-facts.js';
import { levelOf, nextPart, partNear, placeOf } from './stepping.js';

const CELLS = { x: 'columns', y: 'rows' } as const;
const AXES = ['x', 'y'] as const;

/** A level scheme, in the columns and rows of its `Ladder`. The marker always stands on a level or a transition. */
export class SchemeBox extends Box {
  readonly dimensions = 2;
  readonly overlappable = [];
  own = {};
  window = new Dataset<Window2d>('window', { type: 'window2d', title: null, comments: [], polygons: [] });
  /** The size of plot that the region was last suited to. UNDO puts both back together. */
  private fittedTo = this.plotSize;
  /** It is still as it was opened, so a new size of plot may choose the region afresh. */
  private isUntouched: boolean;

  constructor(public current: Dataset<SchemeNote>) {
    super();
    this.showLegibly();
    this.isUntouched = true;
  }

  get datasets(): readonly Dataset[] {
    return [this.current];
  }

  get scheme(): Scheme {
    return this.current.item.scheme;
  }

  get ladder(): Ladder {
    return ladderOf(this.scheme);
  }

  get selected(): Part | undefined {
    return this.view.marker ? partNear(this.scheme, this.view.marker) : undefined;
  }

  /** Whether every label in view has room. */
  get isLegible(): boolean {
    return AXES.every((axis) => lengthOf(this.shown(axis)) <= this.fittedTo[CELLS[axis]]);
  }

  get shownKev(): [number, number] {
    const { low, high } = this.shown('y');
    return [this.ladder.kevAt(low + 0.5), this.ladder.kevAt(high - 0.5)];
  }

  ruler(axis: AxisName): Ruler {
    const { size, kevAt, rowAt } = this.ladder;
    const energies = axis === 'y' ? { unit: KEV, decimals: 0, valueAt: kevAt, coordinateAt: rowAt } : null;
    return rulerOver(edgesOf({ first: 0, last: size[CELLS[axis]] - 1 }), 'channels', energies);
  }

  override change(view: Partial<BoxView>): void {
    if (Object.values(view.scales ?? {}).includes('log')) this.#refuse('logarithmic scale');
    if (view.markers?.length) this.#refuse('tags');
    this.isUntouched = false;
    super.change(view);
  }

  /** Shows as much as can be read: round the marker, or else the foot of the strongest band. */
  showLegibly(about = this.view.marker ?? this.#strongestFoot()): void {
    for (const axis of AXES) {
      const half = this.plotSize[CELLS[axis]] / 2;
      show(this, axis, { low: about[axis] - half, high: about[axis] + half });
    }
    this.fittedTo = this.plotSize;
  }

  /** A view that could be read stays so when its box changes size. */
  resize(size: Box['plotSize']): void {
    const [{ isLegible, isUntouched, fittedTo }, { marker }] = [this, this.view];
    this.plotSize = size;
    if (size.columns === fittedTo.columns && size.rows === fittedTo.rows) return;
    const centre = { x: middleOf(this).x, y: this.shown('y').low + size.rows / 2 };
    if (isLegible) this.showLegibly(isUntouched ? this.#strongestFoot() : centre);
    if (isLegible && marker) this.markerMoved();
    [this.fittedTo, this.isUntouched] = [size, isUntouched];
  }

  select(part: Part): void {
    this.change({ marker: placeOf(this.scheme, part) });
    this.markerMoved();
  }

  /** Slides the view as little as shows the whole of what is selected, with its labels. */
  override markerMoved(): void {
    const part = this.selected;
    if (!part) return;
    const [{ x, y }, { whole }] = [placeOf(this.scheme, part), at(this.ladder.bands, levelOf(part).band)];
    this.#bringIn('x', { low: Math.min(whole.low, x - 3), high: Math.max(whole.high, x + 3) }, x);
    this.#bringIn('y', { low: y - 2, high: y + 2 }, y);
  }

  override snap(place: Point): Point {
    return placeOf(this.scheme, partNear(this.scheme, place));
  }

  nextPlace(axis: AxisName, direction: Direction): Point {
    const part = this.selected;
    if (part) return placeOf(this.scheme, nextPart(this.scheme, part, axis, direction));
    const foot = this.#strongestFoot();
    return AXES.every((each) => holds(this.shown(each), foot[each])) ? foot : this.snap(middleOf(this));
  }

  readingAt(place: Point): object {
    const part = partNear(this.scheme, place);
    return part ? factsOfPart(part, this.scheme) : {};
  }

  override fields(): object {
    const { levels, transitions, bands } = this.scheme;
    return {
      scheme: { levels: levels.length, transitions: transitions.length, bands: bands.length },
      kev_range: this.shownKev,
    };
  }

  override summary(): string {
    const part = this.selected;
    const marked = part ? `, ${at(readOutsOf(part, this.scheme), 0)}` : '';
    return `${this.shownKev.map(Math.round).join(' to ')} keV${marked}`;
  }

  magnify = (): void => this.#refuse('counts to magnify');
  overlap = (): void => this.#refuse('room for other data');
  unoverlap = (): void => this.#refuse('overlapped data');
  editWindow = (): void => this.#refuse('windows');

  restoreOwn(): void {
    this.isUntouched = false;
  }

  #refuse(what: string): never {
    throw new UserError(`${this.name} is a level scheme, which has no ${what}`);
  }

  #bringIn(axis: AxisName, wanted: Interval, place: number): void {
    const shown = this.shown(axis);
    const length = lengthOf(shown);
    const { low, high } =
      lengthOf(wanted) < length ? wanted : { low: place - (length - 1) / 2, high: place + (length - 1) / 2 };
    const start = clamp(shown.low, high + 0.5 - length, low - 0.5);
    show(this, axis, { low: start, high: start + length });
  }

  #strongestFoot(): Point {
    const { scheme } = this;
    const strengths = scheme.bands.map((_, band) =>
      sumOf(scheme.transitions.map(({ from, intensity }) => (from.band === band ? (intensity?.value ?? 0) : 0))),
    );
    const { line } = at(this.ladder.bands, strengths.indexOf(Math.max(...strengths)));
    return this.snap({ x: line.low, y: 0 });
  }
}
