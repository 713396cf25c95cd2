import { MAX_BLOCK_BYTES } from '../../spy/block.js';
import type { Events } from '../events.js';

/** Hits that may wait for their event to close. With more, as when a clock has stuck, the events are closed early. */
const MAX_WAITING = 2 ** 16;
const MAX_HITS = MAX_WAITING + MAX_BLOCK_BYTES / 8;

/**
 * Puts hits in order of time, ties in order of arrival. The earliest opens an event, which takes all within the window.
 * Each decision is made on the arrival of a hit, so the events do not depend on where the blocks end.
 */
export class EventBuilder implements Events {
  eventCount = 0;
  hitCount = 0;
  lateHits = 0;
  readonly eventEnds = new Int32Array(MAX_HITS);
  readonly addresses = new Int32Array(MAX_HITS);
  readonly values = new Int32Array(MAX_HITS);
  readonly times = new Int32Array(MAX_HITS);
  /** The waiting hits follow those of the closed events, in the same arrays, up to `#end`. */
  protected readonly ticks = new Float64Array(MAX_HITS);
  #end = 0;
  #newestTicks = -Infinity;

  constructor(
    private readonly windowTicks: number,
    private readonly disorderTicks: number,
  ) {}

  /** Forgets the closed events. */
  protected renew(): void {
    this.#move(0, this.hitCount);
    this.#end -= this.hitCount;
    this.eventCount = this.hitCount = 0;
  }

  protected add(address: number, value: number, ticks: number): void {
    // Such a hit may be the first after the clock was reset, so the building starts afresh from it.
    const late = ticks < this.#newestTicks - this.disorderTicks;
    if (late) this.lateHits++;
    if (late || this.#end - this.hitCount === MAX_WAITING) this.closeAll();

    let place = this.#end;
    if (ticks >= this.#newestTicks) {
      this.#newestTicks = ticks;
    } else {
      place = this.#firstAfter(ticks);
      this.#move(place + 1, place);
    }
    this.addresses[place] = address;
    this.values[place] = value;
    this.ticks[place] = ticks;
    this.#end++;
    this.#closeBefore(this.#newestTicks - this.disorderTicks - this.windowTicks);
  }

  protected closeAll(): void {
    this.#closeBefore(Infinity);
    this.#newestTicks = -Infinity;
  }

  #closeBefore(limitTicks: number): void {
    const { ticks, times, windowTicks } = this;
    const end = this.#end;
    let hit = this.hitCount;
    while (hit < end && (ticks[hit] ?? 0) < limitTicks) {
      const opened = ticks[hit] ?? 0;
      for (; hit < end && (ticks[hit] ?? 0) - opened <= windowTicks; hit++) times[hit] = (ticks[hit] ?? 0) - opened;
      this.eventEnds[this.eventCount++] = hit;
    }
    this.hitCount = hit;
  }

  #firstAfter(ticks: number): number {
    let low = this.hitCount;
    for (let high = this.#end; low < high;) {
      const middle = (low + high) >> 1;
      if ((this.ticks[middle] ?? 0) > ticks) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  #move(to: number, from: number): void {
    this.addresses.copyWithin(to, from, this.#end);
    this.values.copyWithin(to, from, this.#end);
    this.ticks.copyWithin(to, from, this.#end);
  }
}
