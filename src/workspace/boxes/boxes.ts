import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { FitList } from '../fits/fit-list.js';
import { type Arrangement, type BoxSettings, MAX_BOXES, type Regions, WHOLE_AREA } from './arrangement.js';
import type { Box, Place } from './box.js';
import { bytesOf, type Dataset } from './dataset.js';
import { History } from './history.js';

/** One login's data boxes, numbered from 1 in the order they are tiled. */
export class Boxes implements Arrangement {
  all: readonly Box[] = [];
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
  ring: readonly Regions[] = [];
  retained: Regions | null = null;
  /** Those of every spectrum that has been read, so that closing a box loses none of its fits. */
  readonly fitLists: FitList[] = [];
  readonly history = new History(this);
  /** Whether the timer that takes snapshots of live data has been started. */
  isRefreshing = false;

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

  get bytes(): number {
    return this.datasets.reduce((sum, { item }) => sum + bytesOf(item), 0);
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
    throw new UserError(
      `There can be ${MAX_BOXES} boxes at most, and this would make ${this.all.length + count}${advice}`,
    );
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
