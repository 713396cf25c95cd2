import { Column, startOf } from '../column.js';
import { type EventBatch, type Framing, hitsOf, type Selection, selectFamily } from '../events.js';
import type { Kernels } from '../kernels.js';
import type { Hit } from '../statistics.js';
import { encodeTdr, TDR_FRAMING } from '../tdr/encode.js';
import type { ChannelClocks, DataClock } from './clock.js';
import { bytesOfHits, hitFraming } from './hit-block.js';
import { HIT_WORDS, HitBuffer } from './hit-buffer.js';

/** Events that have been built from timestamped hits. */
export class TimedEvents implements EventBatch {
  eventCount = 0;
  /** The time at which the run began. */
  origin = 0n;
  /** In order of time. Those after the last event's end belong to one that is still open. */
  readonly hits: HitBuffer;
  readonly ends: Int32Array;
  clock: DataClock = { format: '', isTdr: false, tickPs: 1 };
  channelClocks: ChannelClocks | undefined;
  readonly #all: Column;
  #hasAll = false;

  constructor(
    private readonly kernels: Kernels,
    capacity: number,
  ) {
    this.hits = new HitBuffer(kernels.int32(capacity * HIT_WORDS));
    this.ends = kernels.int32(capacity + 1);
    this.#all = new Column(kernels);
  }

  get tickPs(): number {
    return this.clock.tickPs;
  }

  get framing(): Framing {
    return this.clock.isTdr ? TDR_FRAMING : hitFraming(this.clock);
  }

  /** Of the closed events. */
  get hitCount(): number {
    return startOf(this.ends, this.eventCount);
  }

  /** To be called when the hits and their ends are those of new events. */
  renew(eventCount: number): void {
    [this.eventCount, this.#hasAll] = [eventCount, false];
  }

  select(selection: Selection, spare: Column): Column {
    return selectFamily(spare, this.all(), selection);
  }

  all(): Column {
    if (this.#hasAll) return this.#all;
    const { hitCount } = this;
    this.#all.reserveFor(hitCount, this.ends, this.eventCount);
    this.kernels.run.unpackHits(this.#all.at, this.hits.words.byteOffset, hitCount);
    this.#hasAll = true;
    return this.#all;
  }

  lastEvent(mostHits: number): Hit[] {
    return hitsOf(this.all(), this.eventCount - 1, mostHits);
  }

  timestampOf(event: number): bigint {
    const time = this.hits.timeAt(startOf(this.ends, event));
    return this.clock.isTdr ? BigInt.asUintN(64, time) : time;
  }

  ticksIntoRun(event: number): number {
    return Number(this.hits.timeAt(startOf(this.ends, event)) - this.origin);
  }

  /** The times are those that the digitiser wrote, so that the program which made a filter file can sort it too. */
  encode(event: number): Uint8Array {
    const [{ hits }, start, end] = [this, startOf(this.ends, event), this.ends[event] ?? 0];
    const written = HitBuffer.holding(end - start);
    for (let hit = start; hit < end; hit++) {
      const address = hits.addressAt(hit);
      const time = this.channelClocks?.unshifted(address, hits.timeAt(hit)) ?? hits.timeAt(hit);
      written.push(address, hits.valueAt(hit), Number(time >> 32n), Number(BigInt.asIntN(32, time)));
    }
    return this.clock.isTdr ? encodeTdr(written) : bytesOfHits(written);
  }
}
