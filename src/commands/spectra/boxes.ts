import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { Box } from './box.js';

export const MAX_BOXES = 12;

/** One login's data boxes, numbered from 1 in the order they are tiled. Commands act on the current one. */
export class Boxes {
  #all: readonly Box[] = [];
  #index = 0;

  get all(): readonly Box[] {
    return this.#all;
  }

  get current(): Box | undefined {
    return this.#all[this.#index];
  }

  get currentNumber(): number {
    return this.#index + 1;
  }

  checkRoomFor(count: number): void {
    if (this.#all.length + count <= MAX_BOXES) return;
    const advice = this.#all.length > 0 ? ': CLOSE some first' : '';
    throw new UserError(`There can be ${MAX_BOXES} boxes, and this would make ${this.#all.length + count}${advice}`);
  }

  /** Adds all of them or none. The first becomes current. */
  add(boxes: readonly Box[]): void {
    this.checkRoomFor(boxes.length);
    this.#index = this.#all.length;
    this.#all = [...this.#all, ...boxes];
  }

  select(number: number): void {
    this.#index = this.#indexOf(number);
  }

  close(number: number): void {
    const index = this.#indexOf(number);
    this.#all = this.#all.toSpliced(index, 1);
    if (index < this.#index || this.#index === this.#all.length) this.#index = Math.max(0, this.#index - 1);
  }

  closeAll(): void {
    this.#all = [];
    this.#index = 0;
  }

  #indexOf(number: number): number {
    if (number >= 1 && number <= this.#all.length) return number - 1;
    throw new UserError(`There is no box ${number}, with ${counted(this.#all.length, 'box', 'boxes')} open`);
  }
}
