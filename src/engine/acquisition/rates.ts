import { SECOND_MS } from '../../common/units.js';

const SAMPLES_KEPT = 120;

/** How fast a total grows, from one report to the next. */
export class Rate {
  /** Per second, oldest first. */
  readonly history: number[] = [];
  #last: { total: number; atMs: number } | undefined;

  get now(): number {
    return this.#last ? (this.history.at(-1) ?? 0) : 0;
  }

  add(total: number, atMs: number): void {
    const last = this.#last;
    this.#last = { total, atMs };
    if (!last || atMs <= last.atMs || total < last.total) return;
    this.history.push(Math.round((10 * (total - last.total) * SECOND_MS) / (atMs - last.atMs)) / 10);
    if (this.history.length > SAMPLES_KEPT) this.history.shift();
  }

  /** For when the total or its clock will start again. */
  interrupt(): void {
    this.#last = undefined;
  }
}
