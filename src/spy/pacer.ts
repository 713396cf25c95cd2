import { setImmediate, setTimeout } from 'node:timers/promises';
import { SECOND_MS } from '../common/units.js';

/** After a stall the lost time is made up at this multiple of the rate, as a burst would overflow the receiver. */
const CATCH_UP = 1.5;
const BURST_MS = 4;
const MAX_DEBT_MS = SECOND_MS;

/** Ends early, and without complaint, if the signal is aborted. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(Math.min(ms, 2 ** 31 - 1), undefined, { signal }).catch(() => undefined);
}

/** Holds a flow of bytes to a mean rate, in bursts of a few milliseconds. */
export class Pacer {
  #dueMs = performance.now();
  #allowedMs = this.#dueMs;
  #restedMs = this.#dueMs;

  constructor(
    private readonly bytesPerSecond: number,
    private readonly signal?: AbortSignal,
  ) {}

  /** Waits until these bytes may go. */
  async admit(bytes: number): Promise<void> {
    const nowMs = performance.now();
    const waitMs = Math.max(this.#dueMs, this.#allowedMs) - nowMs;
    const costMs = (SECOND_MS * bytes) / this.bytesPerSecond;
    this.#dueMs = Math.max(this.#dueMs, nowMs - MAX_DEBT_MS) + costMs;
    this.#allowedMs = Math.max(this.#allowedMs, nowMs - BURST_MS) + costMs / CATCH_UP;
    if (waitMs < 1 && nowMs - this.#restedMs < BURST_MS) return;
    // Even at full speed, signals and timers must get their turn.
    await (waitMs >= 1 ? pause(waitMs, this.signal) : setImmediate());
    this.#restedMs = performance.now();
  }
}
