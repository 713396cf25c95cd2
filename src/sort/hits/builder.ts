import type { Kernels } from '../kernels.js';
import type { Timing } from '../program/program.js';
import { ChannelClocks, type DataClock, PS_PER_S, wholeTicks, windowPsOf } from './clock.js';
import { EventCutter, type EventRule } from './event-cutter.js';
import { HeldHits, MAX_RELEASED, NEVER, type SortedHits } from './held-hits.js';
import type { HitBuffer } from './hit-buffer.js';
import { type HitCounts, NO_HITS } from './hit-counts.js';
import { Lane, type LaneTarget, type OrderLimits, type TimeSample } from './lane.js';
import type { TimedEvents } from './timed-events.js';

const EARLIEST = -NEVER - 1n;
/** A hit that comes further behind than this is taken for a stray, and not for a sign of disorder. */
export const MAX_DISORDER_S = 60;
/** The most that a sort of files holds back. At 16 bytes each, this is 512 MiB. */
export const MAX_HELD_HITS = 2 ** 25;
const LEAST_STEP_BACK_S = 0.001;
/** A run's first and last hits lie within a second, and so many spreads, of the first and last that were read. */
const SPREADS = 20n;

const withinRange = (time: bigint): bigint => (time < EARLIEST ? EARLIEST : time > NEVER ? NEVER : time);
const greatest = (times: readonly bigint[]): bigint => times.reduce((a, b) => (a > b ? a : b), EARLIEST);

/**
 * Builds events from the hits of any timestamped format. It holds hits back, puts them in order of time, and cuts them into
 * events as they are released. The events depend on the hits alone, as long as none comes after its place has been released.
 */
export class EventBuilder implements LaneTarget {
  /** The time that the hits of the run have covered so far, not counting those that are held. */
  seconds = 0;
  /** Of this run. */
  unplaced = 0;
  /** The hits that came too late but could have been waited for, and how many more would have had to be held for them. */
  shortfall = { hits: 0, heldHits: 0 };
  readonly #held: HeldHits;
  readonly #cutter: EventCutter;
  readonly #lateCutter: EventCutter;
  readonly #spareLanes: Lane[] = [];
  readonly #clocksByTick = new Map<number, ChannelClocks>();
  #lanes: Lane[] = [];
  #counts = { ...NO_HITS };
  #rule: EventRule = { windowTicks: 0n, extend: false };
  #limits: OrderLimits = { stepBack: 0n, allowed: 0n, mostMeasured: 0n };
  /** A hit before this has missed its place. */
  #releasedUpTo = EARLIEST;
  #origin: bigint | undefined;
  #released = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly timing: Timing,
    onEvents: (events: TimedEvents) => void,
  ) {
    this.#held = new HeldHits(kernels);
    [this.#cutter, this.#lateCutter] = [new EventCutter(kernels, onEvents), new EventCutter(kernels, onEvents)];
  }

  get clock(): DataClock {
    return this.#cutter.events.clock;
  }

  get disorderTicks(): bigint {
    return greatest([0n, ...this.#lanes.map((lane) => lane.disorderTicks)]);
  }

  /** Where the lane that is furthest on stands. */
  get latestTime(): bigint {
    return greatest(this.#lanes.flatMap(({ latest }) => latest?.middle ?? []));
  }

  ticksIn(seconds: number): bigint {
    return BigInt(Math.round((seconds * PS_PER_S) / this.clock.tickPs));
  }

  /** Begins a run. One that starts when its clock does has `origin` 0. The last must have been ended. */
  begin(clock: DataClock, origin?: bigint): void {
    const { timing } = this;
    const { tickPs } = clock;
    const channelClocks = this.#clocksByTick.get(tickPs) ?? new ChannelClocks(this.kernels, timing.channels, tickPs);
    this.#clocksByTick.set(tickPs, channelClocks);
    for (const { events } of [this.#cutter, this.#lateCutter]) Object.assign(events, { clock, channelClocks });
    this.#rule = { windowTicks: BigInt(wholeTicks(windowPsOf(timing), tickPs)), extend: timing.extend };
    const allowed = clock.isTdr ? BigInt(timing.disorderTicks) : undefined;
    this.#limits = {
      stepBack: greatest([allowed ?? 0n, this.ticksIn(LEAST_STEP_BACK_S)]),
      allowed: allowed ?? NEVER,
      mostMeasured: this.ticksIn(MAX_DISORDER_S),
    };
    this.#spareLanes.push(...this.#lanes.splice(0));
    [this.seconds, this.unplaced, this.shortfall, this.#origin] = [0, 0, { hits: 0, heldHits: 0 }, origin];
  }

  newLane(): Lane {
    const lane = this.#spareLanes.pop() ?? new Lane(this.kernels, this);
    lane.begin(this.#limits);
    this.#lanes.push(lane);
    return lane;
  }

  /** Gives the counts since it was last asked. */
  takeCounts(): HitCounts {
    const counts = this.#counts;
    this.#counts = { ...NO_HITS };
    const late = this.#lanes.reduce((sum, lane) => sum + lane.takeLate(), 0);
    const inHits = (items: number): number => Math.round(items / (1 + this.timing.list.fields.length));
    return {
      ...counts,
      hits: inHits(counts.hits),
      late: inHits(Math.max(late, counts.unplaced)),
      unplaced: inHits(counts.unplaced),
      duplicates: inHits(counts.duplicates),
      strays: inHits(counts.strays),
      disorderPs: Number(greatest([0n, ...this.#lanes.map((lane) => lane.furthestTicks)])) * this.clock.tickPs,
    };
  }

  /** Builds events until about so many hits are left. */
  releaseAllBut(hits: number): void {
    while (this.#held.count > hits + MAX_RELEASED) this.#release(NEVER);
  }

  releaseBefore(time: bigint): void {
    while (this.#release(withinRange(time)));
  }

  /** For when no more hits may come for a long time. Strays stay held, or every later hit would seem to be late. */
  releaseCurrent(): void {
    this.releaseBefore(this.#bound('latest', 1n));
    const last = this.#cutter.lastTime;
    if (last !== undefined) this.#releasedUpTo = withinRange(last + this.#rule.windowTicks + 1n);
    this.#cutter.close();
  }

  /** Builds all that is held. The lanes can then go on with a clock that has started again. */
  end(): void {
    const held = this.#held;
    const [origin, bound] = [this.#findOrigin(), this.#bound('latest', 1n)];
    const last = held.lastBefore(bound) ?? (this.#releasedUpTo === EARLIEST ? origin : this.latestTime);
    if (last > origin) this.seconds += (Number(last - origin) * this.clock.tickPs) / PS_PER_S;
    this.#counts.strays += held.count - held.countBefore(bound);
    this.releaseBefore(NEVER);
    this.#cutter.close();
    [this.#releasedUpTo, this.#origin, this.#released] = [EARLIEST, undefined, 0];
  }

  /** For when a lane has found that the clock has started again. */
  restart(): void {
    this.end();
    this.#counts.restarts++;
    for (const lane of this.#lanes) lane.restart();
  }

  shift(hits: HitBuffer, from: number): void {
    this.#cutter.events.channelClocks?.shift(hits, from);
  }

  add(hitsAt: number, count: number): void {
    this.#held.add(hitsAt, count, this.#releasedUpTo, (late, time) => this.#buildLate(late, time));
  }

  holds(hits: HitBuffer, hit: number): boolean {
    return this.#held.has(hits, hit);
  }

  isLongPast(time: bigint): boolean {
    return this.#releasedUpTo - time > this.#limits.mostMeasured;
  }

  #buildLate(late: SortedHits, time: bigint): void {
    const [{ shortfall }, reached] = [this, this.#releasedUpTo];
    this.#counts.unplaced += late.count;
    this.unplaced += late.count;
    const heldHits = this.#released * Math.min(1, Number(reached - time) / Number(1n + reached - this.#findOrigin()));
    if (heldHits < MAX_HELD_HITS)
      this.shortfall = { hits: shortfall.hits + late.count, heldHits: Math.max(shortfall.heldHits, heldHits) };
    this.#lateCutter.events.origin = this.#cutter.events.origin;
    this.#lateCutter.add(late, this.#rule, this.#counts);
    this.#lateCutter.close();
  }

  #release(before: bigint): boolean {
    const first = this.#origin === undefined && this.#held.countBefore(before) === 0;
    if (this.#held.count === 0 || (first && before !== NEVER)) return false;
    this.#cutter.events.origin = this.#findOrigin();
    const sorted = this.#held.release(before);
    if (sorted.count === 0) return false;
    this.#released += sorted.count;
    this.#cutter.add(sorted, this.#rule, this.#counts);
    this.#releasedUpTo = this.#cutter.lastTime ?? this.#releasedUpTo;
    return true;
  }

  /** The run's first hit, leaving strays aside. It is settled before any hit is released. */
  #findOrigin(): bigint {
    if (this.#origin !== undefined) return this.#origin;
    const bound = this.#bound('opening', -1n);
    this.#counts.strays += this.#held.countBefore(bound);
    return (this.#origin = this.#held.firstFrom(bound) ?? 0n);
  }

  /** The time beyond which, in one direction, a hit cannot belong to the run. */
  #bound(which: 'opening' | 'latest', direction: 1n | -1n): bigint {
    const slack = this.ticksIn(1) + this.disorderTicks;
    const reach = ({ middle, spread }: TimeSample): bigint => direction * middle + SPREADS * spread + slack;
    const reaches = this.#lanes.flatMap((lane) => [lane[which] ?? []].flat().map(reach));
    return withinRange(direction * greatest(reaches));
  }
}
