import { at } from '../../common/collections.js';
import type { Kernels } from '../kernels.js';
import { PAGE_HITS } from './held-hits.js';
import { HIT_BYTES, HIT_WORDS, HitBuffer } from './hit-buffer.js';

/** How many of the hits that have been passed on are kept, to judge the next by. */
const HISTORY = 256;
/** A step back in time is believed when so many hits in a row keep to it. */
const FOLLOWERS = 8;
/** How many hits show where a lane's clock stands, whatever a few of them claim. */
const SAMPLE = 32;
/** The places in the state of `measureOrder`. */
const [PREVIOUS, NEWEST, DISORDER, LATE, STEP_BACK, ALLOWED, MOST_MEASURED, FURTHEST] = [0, 1, 2, 3, 4, 5, 6, 7];

/** In ticks. */
export interface OrderLimits {
  /** A channel whose time goes back by less than this is only out of order. */
  stepBack: bigint;
  /** A hit that is further behind is counted as late. */
  allowed: bigint;
  /** A hit that is further behind still is a stray, and says nothing of the disorder. */
  mostMeasured: bigint;
}

/** The middle of some times, and how far the middle half of them spreads. */
export interface TimeSample {
  middle: bigint;
  spread: bigint;
}

/** What a lane needs of the builder. */
export interface LaneTarget {
  shift(hits: HitBuffer, from: number): void;
  add(hitsAt: number, count: number): void;
  holds(hits: HitBuffer, hit: number): boolean;
  /** Whether a time lies so far behind the events that have been built that it cannot be mere disorder. */
  isLongPast(time: bigint): boolean;
}

/** One source's hits, in the order in which they come: a file and its later parts, or a stream. */
export class Lane {
  /** Whoever reads the source adds to this. */
  readonly hits: HitBuffer;
  /** The first hits since the clock last started. */
  opening: TimeSample | undefined;
  readonly #state: BigInt64Array;
  /** The hits before this have been passed on. */
  #passed = 0;
  #shifted = 0;
  #sinceStart = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly target: LaneTarget,
  ) {
    this.hits = new HitBuffer(kernels.int32(PAGE_HITS * HIT_WORDS));
    this.#state = kernels.allocate(BigInt64Array, 8);
  }

  /** The latest hits that have been passed on. */
  get latest(): TimeSample | undefined {
    return this.#sample(Math.max(0, this.#passed - SAMPLE), this.#passed);
  }

  /** The furthest that a hit has come behind others. */
  get furthestTicks(): bigint {
    return at(this.#state, FURTHEST);
  }

  /** The same but for one hit, which may have been a stale one. */
  get disorderTicks(): bigint {
    return at(this.#state, DISORDER);
  }

  /** Gives the number of late hits since it was last asked. */
  takeLate(): number {
    const late = Number(this.#state[LATE]);
    this.#state[LATE] = 0n;
    return late;
  }

  begin({ stepBack, allowed, mostMeasured }: OrderLimits): void {
    const state = this.#state.fill(0n);
    [state[STEP_BACK], state[ALLOWED], state[MOST_MEASURED]] = [stepBack, allowed, mostMeasured];
    this.hits.count = this.#passed = this.#shifted = 0;
    this.restart();
  }

  /** The hits that have not been passed on are those of a clock that has started again. */
  restart(): void {
    this.#forgetAllBut(0);
    [this.#sinceStart, this.opening] = [0, undefined];
  }

  /**
   * Passes the hits on, and gives true if it has stopped at a restart of the clock. Unless they are `final`, the last few
   * wait for more if they may be the first of a restart.
   */
  pass(final: boolean): boolean {
    const { hits } = this;
    this.target.shift(hits, this.#shifted);
    this.#shifted = hits.count;
    if (this.#sinceStart === 0) this.#trustTimeOf(this.#passed);
    let [next, restarts] = [this.#measureFrom(this.#passed, false), false];
    while (next < hits.count && !restarts) {
      const undecided = hits.count - next < FOLLOWERS;
      if (undecided && !final) break;
      if (!undecided && this.#channelsStepBack(next)) {
        this.#passUpTo(next);
        restarts = this.#isRestart(next);
        this.#trustTimeOf(next);
      }
      if (!restarts) next = this.#measureFrom(next, true);
    }
    this.#passUpTo(next);
    this.#forgetAllBut(HISTORY);
    return restarts;
  }

  #measureFrom(hit: number, passFirst: boolean): number {
    const { words, count } = this.hits;
    return this.kernels.run.measureOrder(words.byteOffset, hit, count, this.#state.byteOffset, FOLLOWERS, passFirst);
  }

  #trustTimeOf(hit: number): void {
    this.#state[PREVIOUS] = this.#state[NEWEST] = this.hits.timeAt(hit);
  }

  #passUpTo(end: number): void {
    const count = end - this.#passed;
    if (count === 0) return;
    const first = this.#passed - this.#sinceStart;
    if (this.#sinceStart < SAMPLE) this.opening = this.#sample(first, Math.min(end, first + SAMPLE));
    this.#passed = end;
    this.#sinceStart += count;
    this.target.add(this.hits.words.byteOffset + (end - count) * HIT_BYTES, count);
  }

  /** A module that is read out in its turn takes the time back too, but each of its channels goes on where it left off. */
  #channelsStepBack(next: number): boolean {
    const { hits } = this;
    const followers = Array.from({ length: FOLLOWERS }, (_, index) => next + index);
    const addresses = new Set(followers.map((hit) => hits.addressAt(hit)));
    const latest = followers.map((hit) => hits.timeAt(hit)).reduce((a, b) => (a > b ? a : b));
    let seen = 0;
    for (let hit = next - 1; hit >= Math.max(0, next - HISTORY) && seen < FOLLOWERS; hit--) {
      if (!addresses.has(hits.addressAt(hit))) continue;
      if (hits.timeAt(hit) <= latest) return false;
      seen++;
    }
    return seen > 0 || this.#sinceStart + next - this.#passed < FOLLOWERS;
  }

  /** It is none if the hits before it were a few stale ones, or if these are out of order or have been written twice. */
  #isRestart(next: number): boolean {
    const { hits, opening, latest } = this;
    const [first, last] = [hits.timeAt(next), hits.timeAt(next + FOLLOWERS - 1)];
    if (!opening || !latest || this.#sinceStart < 2 * FOLLOWERS || last < first) return false;
    const nearStart = first <= opening.middle + (latest.middle - opening.middle) / 10n;
    return (nearStart || this.target.isLongPast(last)) && !this.target.holds(hits, next);
  }

  #sample(from: number, to: number): TimeSample | undefined {
    if (to <= from) return undefined;
    const times = BigInt64Array.from({ length: to - from }, (_, index) => this.hits.timeAt(from + index)).sort();
    const quarter = times.length >> 2;
    return { middle: at(times, times.length >> 1), spread: at(times, times.length - 1 - quarter) - at(times, quarter) };
  }

  #forgetAllBut(history: number): void {
    const gone = Math.max(0, this.#passed - history);
    const { hits } = this;
    this.kernels.run.copyHits(hits.words.byteOffset, hits.words.byteOffset + gone * HIT_BYTES, (hits.count -= gone));
    this.#passed -= gone;
    this.#shifted -= gone;
  }
}
