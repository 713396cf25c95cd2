import type { SortStatistics } from '../../sort/index.js';
import { Rate } from './rates.js';

export type Verdict = 'ok' | 'dead' | 'noisy' | 'unknown';

/** Memory is measured in counts and not in seconds, so verdicts hold at any rate, and stand while the beam is off. */
const COUNTS = { remembered: 400, needed: 40 };
const SHARE = { dead: 0.05, noisy: 2.5 };

/** Judges each detector by its recent counts, against those of a usual one. */
export class DetectorHealth {
  readonly #detectors = new Map<number, { total: number; recent: number; rate: Rate }>();
  #usual = 0;

  add(counts: SortStatistics['detectors'], atMs: number | undefined): void {
    const kept = Math.min(1, COUNTS.remembered / this.#usual);
    for (const { detector, count } of counts) {
      const known = this.#detectors.get(detector) ?? { total: 0, recent: 0, rate: new Rate() };
      known.recent = known.recent * kept + Math.max(0, count - known.total);
      known.total = count;
      if (atMs !== undefined) known.rate.add(count, atMs);
      this.#detectors.set(detector, known);
    }
    // The upper quartile stays among the sound ones even when a crate takes half the array with it.
    const recent = [...this.#detectors.values()].map((each) => each.recent).filter((count) => count > 0);
    this.#usual = recent.sort((a, b) => a - b)[Math.floor(0.75 * (recent.length - 1))] ?? 0;
  }

  interrupt(): void {
    for (const { rate } of this.#detectors.values()) rate.interrupt();
  }

  rateOf(detector: number): number {
    return this.#detectors.get(detector)?.rate.now ?? 0;
  }

  verdictOn(detector: number): Verdict {
    if (this.#usual < COUNTS.needed) return 'unknown';
    const share = (this.#detectors.get(detector)?.recent ?? 0) / this.#usual;
    return share < SHARE.dead ? 'dead' : share > SHARE.noisy ? 'noisy' : 'ok';
  }
}
