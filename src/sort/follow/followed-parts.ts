import { HIT_WORDS, HitBuffer } from '../hits/hit-buffer.js';
import { type FollowContext, itemsPerHit, SETTLE_MS, type Supply } from './context.js';
import type { FollowedFile } from './followed-file.js';

const BUFFER_ITEMS = 2 ** 13;
/** A hit is merged by its own time, unless so many after it are all earlier, as they are after a corrupt time. */
const LOOK_AHEAD = 2;

/** The parts of one channel or module, and their next hits. Those that are held are all from one part. */
export class FollowedParts {
  supply: Supply = 'more';
  /** Of the next hit: where it belongs in the merge, and when it was first seen on the disk. */
  time = 0;
  seenMs = 0;
  /** How many hits are held. */
  left = 0;
  /** The part that they are from. */
  file: FollowedFile | undefined;
  #held: { hits: HitBuffer; seenMs: Float64Array } | undefined;
  #next = 0;
  #items = 1;

  constructor(
    readonly files: FollowedFile[],
    private readonly context: FollowContext,
  ) {}

  get needsReading(): boolean {
    return this.supply === 'more' && this.left <= LOOK_AHEAD;
  }

  /** `runIsOver` says that the last part is whole too. */
  read(runIsOver: boolean): void {
    const file = this.left > 0 ? this.file : this.files.find(({ hasEnded }) => !hasEnded);
    if (!file || file.hasEnded) {
      this.supply = file || !(runIsOver || this.files.at(-1)?.watched.state !== 'there') ? 'dry' : 'ended';
      return;
    }
    const held = (this.#held ??= { hits: HitBuffer.holding(BUFFER_ITEMS), seenMs: new Float64Array(BUFFER_ITEMS) });
    const { hits, seenMs } = held;
    if (2 * (hits.count - this.#next) > BUFFER_ITEMS) {
      this.supply = 'more';
      return;
    }
    hits.words.copyWithin(0, this.#next * HIT_WORDS, hits.count * HIT_WORDS);
    seenMs.copyWithin(0, this.#next, hits.count);
    const before = (hits.count -= this.#next);
    const isWhole = runIsOver || (file !== this.files.at(-1) && file.watched.quietMs >= SETTLE_MS);
    this.supply = file.read(hits, isWhole) === 'dry' ? 'dry' : 'more';
    seenMs.fill(file.watched.timeOf(file.bytesRead), before, hits.count);
    [this.file, this.#items] = [file, itemsPerHit(this.context)];
    this.#standAt(0);
  }

  /** Moves the next hit, with its further fields. */
  give(into: HitBuffer): void {
    const words = this.#held?.hits.words;
    if (!words) return;
    const [from, to, length] = [this.#next * HIT_WORDS, into.count * HIT_WORDS, this.#items * HIT_WORDS];
    for (let word = 0; word < length; word++) into.words[to + word] = words[from + word] ?? 0;
    into.count += this.#items;
    this.#standAt(this.#next + this.#items);
    if (this.left === 0) this.supply = 'more';
  }

  /** Lets go of its files and its memory. What it held is read again when it is next asked. */
  rest(): void {
    for (const file of this.files) file.takeBack(file === this.file ? this.left : 0);
    [this.#held, this.#next, this.left, this.supply] = [undefined, 0, 0, 'more'];
  }

  #standAt(next: number): void {
    if (!this.#held) return;
    const { hits, seenMs } = this.#held;
    const items = this.#items;
    this.#next = next;
    this.left = (hits.count - next) / items;
    this.seenMs = seenMs[next] ?? 0;
    this.time = roughTimeAt(hits.words, next);
    if (this.left <= LOOK_AHEAD) return;
    const later = Math.max(roughTimeAt(hits.words, next + items), roughTimeAt(hits.words, next + LOOK_AHEAD * items));
    if (later < this.time) this.time = later;
  }
}

/** Past 2^53 it is out by a few ticks, which the event builder puts right. */
function roughTimeAt(words: Int32Array, item: number): number {
  return (words[item * HIT_WORDS + 1] ?? 0) * 2 ** 32 + ((words[item * HIT_WORDS] ?? 0) >>> 0);
}
