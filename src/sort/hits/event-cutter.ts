import { at } from '../../common/collections.js';
import type { Kernels } from '../kernels.js';
import { MAX_RELEASED, type SortedHits } from './held-hits.js';
import { HIT_BYTES } from './hit-buffer.js';
import { TimedEvents } from './timed-events.js';

/** An event with more hits, as when a clock has stuck, is cut. Its pairs would otherwise take for ever. */
export const MAX_EVENT_HITS = 2 ** 12;
export const MAX_BATCH_HITS = MAX_RELEASED + MAX_EVENT_HITS;

export interface EventRule {
  windowTicks: bigint;
  /** The window starts again at each hit, and not only at the first. */
  extend: boolean;
}

/** What became of some hits, counted in items. */
export interface CutCounts {
  hits: number;
  duplicates: number;
  cutEvents: number;
}

/** Cuts hits that come in order of time into events. The last event stays open for the next hits. */
export class EventCutter {
  readonly events: TimedEvents;

  constructor(
    private readonly kernels: Kernels,
    private readonly onEvents: (events: TimedEvents) => void,
  ) {
    this.events = new TimedEvents(kernels, MAX_BATCH_HITS);
  }

  /** The time of the last hit of the open event. */
  get lastTime(): bigint | undefined {
    const { hits } = this.events;
    return hits.count > 0 ? hits.timeAt(hits.count - 1) : undefined;
  }

  add(sorted: SortedHits, { windowTicks, extend }: EventRule, counts: CutCounts): void {
    const { run, results } = this.kernels;
    const { hits, ends } = this.events;
    const [open, into] = [hits.count, hits.words.byteOffset];
    run.cutEvents(
      into,
      open,
      sorted.at,
      sorted.count,
      ends.byteOffset,
      windowTicks,
      extend,
      MAX_EVENT_HITS,
      results.byteOffset,
    );
    hits.count = at(results, 0);
    counts.hits += hits.count - open;
    counts.duplicates += sorted.count - (hits.count - open);
    counts.cutEvents += at(results, 2);
    this.#deliver(at(results, 1));
  }

  close(): void {
    const { hits, ends } = this.events;
    ends[0] = hits.count;
    this.#deliver(hits.count > 0 ? 1 : 0);
  }

  #deliver(eventCount: number): void {
    if (eventCount === 0) return;
    const { events } = this;
    events.renew(eventCount);
    const [{ hits, hitCount }, start] = [events, events.hits.words.byteOffset];
    try {
      this.onEvents(events);
    } finally {
      this.kernels.run.copyHits(start, start + hitCount * HIT_BYTES, (hits.count -= hitCount));
    }
  }
}
