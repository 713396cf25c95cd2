import { SECOND_MS } from '../../common/units.js';
import type { ByteOrder } from '../../spy/block.js';
import type { Kernels } from '../kernels.js';
import type { Timing } from '../program/program.js';
import { BlockDecoder } from './block-decoder.js';
import { EventBuilder, MAX_DISORDER_S } from './builder.js';
import { checkClock, PS_PER_S } from './clock.js';
import { isHitBlock, placeOfHitBlock } from './hit-block.js';
import { addHitCounts, type HitCounts, NO_HITS } from './hit-counts.js';
import type { Lane } from './lane.js';
import type { TimedEvents } from './timed-events.js';

/** How long a hit waits for earlier ones at first. */
const FIRST_HOLD_S = 2;
/** At 16 bytes each, this is 128 MiB. */
const MAX_LIVE_HITS = 2 ** 23;
const MAX_PAUSE_MS = 10 * MAX_DISORDER_S * SECOND_MS;

/** Spectra by address, and others of single hits, are the same in whatever order the hits come. */
export const findsCoincidences = ({ table, needsWindow }: Timing): boolean => table !== null || needsWindow;

/** Builds events from blocks as they come. Hits wait twice as long as any has yet been late, within a bound on memory. */
export class LiveBuilder {
  readonly #builder: EventBuilder;
  readonly #streams = new Map<number, { decoder: BlockDecoder; lane: Lane | undefined }>();
  #counts = NO_HITS;
  #hasBegun = false;
  #run = 0;
  #moreIsDue = false;
  #holdS = FIRST_HOLD_S;
  /** A pause in the data of this length, or of the hold if that is longer, releases all that is held. */
  #pauseMs = 0;
  #quietMs = 0;

  constructor(
    kernels: Kernels,
    private readonly timing: Timing,
    onEvents: (events: TimedEvents) => void,
  ) {
    this.#builder = new EventBuilder(kernels, timing, onEvents);
  }

  get counts(): HitCounts {
    const more = this.#builder.takeCounts();
    return (this.#counts = addHitCounts(
      this.#counts,
      findsCoincidences(this.timing) ? more : { ...more, unplaced: 0 },
    ));
  }

  clearCounts(): void {
    this.#builder.takeCounts();
    this.#counts = NO_HITS;
  }

  /** Gives what is wrong with the payload, if anything is. Its sound hits count all the same. */
  addBlock(payload: Uint8Array, order: ByteOrder, streamNumber: number): string | undefined {
    const stream = this.#streams.get(streamNumber) ?? { decoder: new BlockDecoder(this.timing), lane: undefined };
    this.#streams.set(streamNumber, stream);
    const { decoder } = stream;
    const cause = decoder.decode(payload, order);
    if (cause !== undefined) return cause;
    let run = this.#run;
    if (isHitBlock(payload)) ({ run, moreIsDue: this.#moreIsDue } = placeOfHitBlock(payload));
    if (decoder.hits.count === 0) return undefined;
    const builder = this.#builder;
    if (!this.#hasBegun || run !== this.#run || decoder.clock.tickPs !== builder.clock.tickPs) this.#begin(decoder);
    this.#run = run;
    const lane = (stream.lane ??= builder.newLane());
    const missed = builder.unplaced;
    for (let taken = 0; taken < decoder.hits.count;) {
      taken += lane.hits.take(decoder.hits, taken);
      this.#pass(lane, false);
    }
    if (builder.unplaced > missed) this.#pauseMs = Math.min(MAX_PAUSE_MS, Math.max(this.#pauseMs, 2 * this.#quietMs));
    this.#quietMs = 0;
    const disorderS = (Number(builder.disorderTicks) * builder.clock.tickPs) / PS_PER_S;
    if (findsCoincidences(this.timing)) this.#holdS = Math.max(this.#holdS, 2 * disorderS);
    builder.releaseBefore(builder.latestTime - builder.ticksIn(this.#holdS));
    builder.releaseAllBut(MAX_LIVE_HITS);
    return decoder.tdr.block.damagedItems > 0 ? 'some of its items are of no known kind' : undefined;
  }

  /** Tells it how much time has passed, so that the last hits before a pause are not held until more come. */
  wait(ms: number): void {
    const pauseMs = this.#moreIsDue ? MAX_PAUSE_MS : Math.max(this.#pauseMs, this.#holdS * SECOND_MS);
    if ((this.#quietMs += ms) <= pauseMs) return;
    this.#passAll();
    this.#builder.releaseCurrent();
  }

  /** The next block of a stream does not follow on from the last. */
  interrupt(streamNumber: number): void {
    this.#streams.get(streamNumber)?.decoder.tdr.block.interrupt();
  }

  /** Builds all that is held, and forgets the clock. */
  endRun(): void {
    this.#end();
    this.#streams.clear();
  }

  #begin({ clock }: BlockDecoder): void {
    checkClock(this.timing, clock, 'The stream');
    this.#end();
    this.#builder.begin(clock);
    this.#hasBegun = true;
    if (clock.isTdr) this.#holdS = Math.max(this.#holdS, (this.timing.disorderTicks * clock.tickPs) / PS_PER_S);
  }

  #end(): void {
    this.#passAll();
    this.#builder.end();
    this.#counts = this.counts;
    this.#hasBegun = false;
    for (const stream of this.#streams.values()) stream.lane = undefined;
  }

  #passAll(): void {
    for (const { lane } of this.#streams.values()) if (lane) this.#pass(lane, true);
  }

  #pass(lane: Lane, final: boolean): void {
    while (lane.pass(final)) this.#builder.restart();
  }
}
