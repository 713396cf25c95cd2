import { SECOND_MS } from '../../common/units.js';
import type { Warmth } from './true-plant.js';

/** The controller believes a temperature once it has lasted two seconds, which can take it this many readings. */
const SETTLING = { readings: 4, apartMs: 2 * SECOND_MS };

/** What a PT100 has been calling for, for long enough that the controller must know it. */
export class WarmthWatch {
  private latest: Warmth = 'either';
  private readings = 0;
  private readTrueMs = 0;

  get settled(): Warmth {
    return this.readings >= SETTLING.readings ? this.latest : 'either';
  }

  see(warmth: Warmth, trueMs: number): void {
    if (warmth !== this.latest) this.restart();
    this.latest = warmth;
    if (this.readings > 0 && trueMs - this.readTrueMs < SETTLING.apartMs) return;
    this.readings++;
    this.readTrueMs = trueMs;
  }

  restart(): void {
    this.readings = 0;
  }
}
