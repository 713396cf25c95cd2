import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { Box, Place } from './box.js';
import type { Dataset } from './dataset.js';
import { History } from './history.js';
import type { Region } from './region.js';

export const MAX_BOXES = 12;
export const WHOLE_AREA: Place = { left: 0, top: 0, width: 1, height: 1 };

/** What belongs to the boxes together. It is plain data that is replaced and never changed. */
export interface BoxSettings {
  policy: 'tile' | 'stack';
  /** Tiles in a row. Null picks what reads best. */
  across: number | null;
  /** The part of the display that the boxes share. */
  area: Place;
  /** The current box has the display to itself. */
  maximised: boolean;
  zoomFactor: number;
  /** Of the view, for each pan. */
  panFraction: number;
  /** Seconds between snapshots of live data. 0 is never. */
  refreshS: number;
}

/** Each box's region, by its id. */
export type Regions = ReadonlyMap<number, Region>;

/** One login's data boxes, numbered from 1 in the order they are tiled. */
export class Boxes {
  all: readonly Box[] = [];
  /** The same boxes, with the latest to be chosen last. That one is current. */
  stack: readonly Box[] = [];
  settings: BoxSettings = {
    policy: 'tile',
    across: null,
    area: WHOLE_AREA,
    maximised: false,
    zoomFactor: 2,
    panFraction: 0.25,
    refreshS: 2,
  };
  /** The global ring, and the regions that were retained together. */
  ring: readonly Regions[] = [];
  retained: Regions | null = null;
  readonly history = new History(this);

  get current(): Box | undefined {
    return this.stack.at(-1);
  }

  get currentNumber(): number {
    return this.current ? this.numberOf(this.current) : 0;
  }

  /** All that the boxes hold, with inputs before what is made from them. */
  get datasets(): Dataset[] {
    return [...new Set(this.all.flatMap(datasetsOf))];
  }

  numberOf(box: Box): number {
    return this.all.indexOf(box) + 1;
  }

  numbered(number: number): Box {
    if (number >= 1 && number <= this.all.length) return at(this.all, number - 1);
    throw new UserError(`There is no box ${number}, with ${counted(this.all.length, 'box', 'boxes')} open`);
  }

  change(settings: Partial<BoxSettings>): void {
    this.settings = { ...this.settings, ...settings };
  }

  checkRoomFor(count: number): void {
    if (this.all.length + count <= MAX_BOXES) return;
    const advice = this.all.length > 0 ? ': CLOSE some first' : '';
    throw new UserError(`There can be ${MAX_BOXES} boxes, and this would make ${this.all.length + count}${advice}`);
  }

  /** Adds all of them or none. The first becomes current. */
  add(boxes: readonly Box[]): void {
    this.checkRoomFor(boxes.length);
    this.all = [...this.all, ...boxes];
    this.stack = [...this.stack, ...boxes.toReversed()];
    this.change({ maximised: false });
  }

  select(number: number): void {
    const box = this.numbered(number);
    if (box !== this.current) this.stack = [...this.stack.filter((other) => other !== box), box];
  }

  replace(old: Box, box: Box): void {
    [box.place, box.share] = [old.place, old.share];
    const swap = (each: Box): Box => (each === old ? box : each);
    [this.all, this.stack] = [this.all.map(swap), this.stack.map(swap)];
  }

  renumber(box: Box, number: number): void {
    this.numbered(number);
    this.all = this.all.filter((other) => other !== box).toSpliced(number - 1, 0, box);
  }

  close(boxes: readonly Box[]): void {
    const stays = (box: Box): boolean => !boxes.includes(box);
    [this.all, this.stack] = [this.all.filter(stays), this.stack.filter(stays)];
  }

  /** Where a box lies when they overlap: where it was put, or else in a cascade that leaves each one's edge in sight. */
  placeOf(box: Box): Place {
    const [index, others] = [this.all.indexOf(box), this.all.length - 1];
    return box.place ?? { left: index / 40, top: index / 16, width: 1 - others / 40, height: 1 - others / 16 };
  }
}

export function datasetsOf(box: Box): Dataset[] {
  return [...box.datasets, box.window].flatMap((dataset) => dataset.lineage);
}
