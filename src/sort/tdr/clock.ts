export const LOW_BITS = 28;
export const WRAP_TICKS = 2 ** LOW_BITS;
/** A step back of up to this is a hit out of order. Any other step is forward, across the wrap if need be. */
export const MAX_DISORDER_TICKS = 2 ** 24;
export const MIDDLE_SPAN = 2 ** 20;

/**
 * Follows a 64-bit timestamp, which a number cannot hold, as a count of wraps and the 28 bits below them.
 * Times are given from a recent origin, so that they are exact.
 */
export class Clock {
  #wraps = 0;
  #low = 0;
  #originWraps = 0;
  #knows = { low: false, middle: false, top: false };

  get ticks(): number {
    return (this.#wraps - this.#originWraps) * WRAP_TICKS + this.#low;
  }

  /** Whether `ticks` is about to lose its last bit, and the origin must move. */
  get isFar(): boolean {
    return Math.abs(this.#wraps - this.#originWraps) >= 2 ** 24;
  }

  moveOrigin(): void {
    this.#originWraps = this.#wraps;
  }

  timestampAt(ticks: number): bigint {
    return BigInt.asUintN(64, (BigInt(this.#originWraps) << BigInt(LOW_BITS)) + BigInt(ticks));
  }

  /** The wrap is seen in the low bits themselves, as the item that announces it may come late or never. */
  setLow(low: number): void {
    const step = this.#knows.low ? low - this.#low : 0;
    if (step < -MAX_DISORDER_TICKS) this.#wraps++;
    else if (step >= WRAP_TICKS - MAX_DISORDER_TICKS) this.#wraps--;
    this.#low = low;
    this.#knows.low = true;
  }

  /** Bits 47:28. */
  setMiddle(middle: number): void {
    const ahead = modulo(middle - this.#wraps, MIDDLE_SPAN);
    if (!this.#knows.middle)
      this.#learn(this.#knows.top ? middle - modulo(this.#wraps, MIDDLE_SPAN) : middle - this.#wraps);
    else this.#wraps += ahead < MIDDLE_SPAN / 2 ? ahead : ahead - MIDDLE_SPAN;
    this.#knows.middle = true;
  }

  /** Bits 63:48. */
  setTop(top: number): void {
    const step = (top - Math.floor(this.#wraps / MIDDLE_SPAN)) * MIDDLE_SPAN;
    if (this.#knows.top) this.#wraps += step;
    else this.#learn(step);
    this.#knows.top = true;
  }

  /** To be told the high bits for the first time is no jump: the hits so far were at that time too. */
  #learn(wraps: number): void {
    this.#wraps += wraps;
    this.#originWraps += wraps;
  }
}

function modulo(value: number, span: number): number {
  return ((value % span) + span) % span;
}
