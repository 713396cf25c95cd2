import type { Timers } from './timers.js';
import { HOUR_MS } from './units.js';

export interface Rate {
  /** How much can be taken at once, after a rest. */
  burst: number;
  perHour: number;
}

const MAX_KEYS = 2000;

/** A token bucket for each key. */
export class TokenBucket {
  private readonly buckets = new Map<string, { left: number; atMs: number }>();

  constructor(
    private readonly rate: Rate,
    private readonly clock: Pick<Timers, 'nowMs'>,
  ) {}

  left(key: string): number {
    const { burst, perHour } = this.rate;
    const bucket = this.buckets.get(key);
    return bucket ? Math.min(burst, bucket.left + ((this.clock.nowMs() - bucket.atMs) * perHour) / HOUR_MS) : burst;
  }

  /** Returns whether there was enough. If not, nothing is taken. */
  take(key: string, cost = 1): boolean {
    const left = this.left(key) - cost;
    if (left < 0) return false;
    // The key that has been unused longest comes first, and is the one to forget.
    this.buckets.delete(key);
    this.buckets.set(key, { left, atMs: this.clock.nowMs() });
    if (this.buckets.size > MAX_KEYS) this.buckets.delete(this.buckets.keys().next().value ?? '');
    return true;
  }
}
