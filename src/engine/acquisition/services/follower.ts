import type { Cancel } from '../../../common/timers.js';
import { type RingBlock, RingReader } from '../../../spy/ring/reader.js';
import type { ServiceEnvironment } from './service.js';

export interface StreamRing {
  stream: number;
  path: string;
}

export interface RingStatus {
  stream: number;
  /** The most blocks that have waited at once since the last look. */
  waiting: number;
  /** Overwritten before they were read. */
  missed: number;
}

/** Hands over each block that comes into some rings from now on. */
export class Follower {
  readonly #rings: { stream: number; reader: RingReader; waiting: number }[];
  #cancel: Cancel;
  #closed = false;

  constructor(
    rings: readonly StreamRing[],
    private readonly environment: ServiceEnvironment,
    private readonly take: (block: RingBlock) => void,
  ) {
    this.#rings = rings.map(({ stream, path }) => ({ stream, reader: new RingReader(path), waiting: 0 }));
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
        const block = ring.reader.read();
        if (!block) break;
        this.take(block);
      }
    }
    return taken;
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
