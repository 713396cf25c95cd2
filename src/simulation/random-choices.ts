import { at } from '../common/collections.js';
import { Random } from '../common/random.js';

/** The draws that a simulated run makes, all from its seed. */
export class RandomChoices extends Random {
  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** Both ends included. */
  whole(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  /** A whole number, as likely to lie in one decade as in another. */
  anyScale(low: number, high: number): number {
    return Math.round(low * (high / low) ** this.next());
  }

  /** The wait for something that can happen at any moment. */
  waitMs(meanMs: number): number {
    return Math.ceil(-meanMs * Math.log(1 - this.next()));
  }

  pick<T>(items: readonly T[]): T {
    return at(items, this.whole(0, items.length - 1));
  }
}
