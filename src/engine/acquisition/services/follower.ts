import type { Cancel } from '../../../common/timers.js';
import { type RingBlock, RingReader } from '../../../spy/ring/reader.js';
import { notePlace, type ReaderPlace } from './reader-places.js';
import type { ServiceEnvironment } from './service.js';

export interface StreamRing {
  stream: number;
  path: string;
}

/** The rings that a service reads, and where it says how far it has come. */
export interface RingPlan {
  rings: readonly StreamRing[];
  place: ReaderPlace;
}

export interface RingStatus {
  stream: number;
  /** The most blocks that have waited at once since the last look. */
  waiting: number;
  /** Overwritten before they were read. */
  missed: number;
}

/** A place between two blocks in each ring: by stream, the age of the first block after it. */
export type Boundary = Record<number, number>;

/** Past this, blocks are left to wait in the rings. */
const MAX_HELD_BYTES = 256 * 2 ** 20;

/** Hands over each block that comes into some rings from now on. */
export class Follower {
  readonly #rings: { stream: number; reader: RingReader; waiting: number }[];
  readonly #place: ReaderPlace;
  #cancel: Cancel;
  #closed = false;
  #held: { blocks: { stream: number; block: RingBlock }[]; bytes: number } | undefined;

  constructor(
    { rings, place }: RingPlan,
    private readonly environment: ServiceEnvironment,
    private readonly take: (block: RingBlock, stream: number) => void,
  ) {
    this.#rings = rings.map(({ stream, path }) => ({ stream, reader: new RingReader(path), waiting: 0 }));
    this.#place = place;
    for (const { stream, reader } of this.#rings) notePlace(place, stream, reader.nextAge);
    this.#cancel = this.#pollAfter(environment.pollMs);
  }

  /** Takes what waits now and no more, so that a fast writer cannot keep calls from being answered. */
  drain(): number {
    let taken = 0;
    for (const ring of this.#closed ? [] : this.#rings) {
      const waiting = ring.reader.waiting();
      ring.waiting = Math.max(ring.waiting, waiting);
      // With none waiting, a read still notices a ring that has been begun again.
      for (let left = Math.max(1, waiting); left > 0; left--, taken++) {
        const held = this.#held;
        const block = held && held.bytes > MAX_HELD_BYTES ? undefined : ring.reader.read();
        if (!block) break;
        if (held) {
          held.blocks.push({ stream: ring.stream, block: { ...block, payload: Buffer.from(block.payload) } });
          held.bytes += block.payload.length;
        } else this.take(block, ring.stream);
        if (!held) notePlace(this.#place, ring.stream, block.age + 1);
      }
    }
    return taken;
  }

  /** Where it has read up to. */
  get boundary(): Boundary {
    return Object.fromEntries(this.#rings.map(({ stream, reader }) => [stream, reader.nextAge]));
  }

  /** Keeps the blocks in memory from now on, so that the rings do not overrun while the taker has to wait. */
  hold(): void {
    this.#held ??= { blocks: [], bytes: 0 };
  }

  /** Hands over the held blocks that lie before a boundary, or all that have come, and holds the rest. */
  takeUpTo(boundary: Boundary = {}): void {
    this.drain();
    const held = this.#held;
    if (!held) return;
    for (const each of held.blocks.splice(0)) {
      if (each.block.age < (boundary[each.stream] ?? Infinity)) this.take(each.block, each.stream);
      else held.blocks.push(each);
    }
  }

  release(): void {
    if (this.#held) this.takeUpTo();
    this.#held = undefined;
    for (const { stream, reader } of this.#closed ? [] : this.#rings) notePlace(this.#place, stream, reader.nextAge);
  }

  status(): RingStatus[] {
    return this.#rings.map((ring) => {
      const { stream, reader, waiting } = ring;
      ring.waiting = 0;
      return { stream, waiting, missed: reader.lost };
    });
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#cancel();
    for (const { reader } of this.#rings) reader.close();
  }

  #pollAfter(delayMs: number): Cancel {
    const { timers, pollMs, fail } = this.environment;
    return timers.after(delayMs, () => {
      try {
        this.#cancel = this.#pollAfter(this.drain() > 1 ? 1 : Math.min(pollMs, 4 * delayMs));
      } catch (error) {
        this.close();
        fail(error);
      }
    });
  }
}
