import { MIDDLE_SPAN, WRAP_TICKS } from './items.js';

/** A step of no more than this is believed at once. A longer one may be a corrupt time, until the next hit agrees. */
const NEAR_TICKS = 2 ** 24;
const QUARTER = WRAP_TICKS / 4;
/** Miniball marks some items with this, in place of bits 63:48 of the time. */
const MINIBALL_FLAG = 0xa5a5;

/** Follows a 64-bit timestamp, as a count of wraps and the 28 bits below them, from items that each state only a part. */
export class Clock {
  /** Whether an item has stated bits 47:28. */
  isSynchronised = false;
  #wraps = 0;
  #low: number | undefined;
  #doubted = false;
  #hasTop = false;
  /** Each channel's last time, roughly. */
  readonly #lastTimes = new Float64Array(2 ** 12).fill(-Infinity);

  /** Gives the wraps of a hit's time. The item that announces a wrap may come late or never, so it is seen in the low bits too. */
  wrapsAt(low: number, channel: number): number {
    const step = low - (this.#low ??= low);
    let wraps = this.#wraps;
    // With nothing else to go by, a long step is more likely a pause than a hit that is out of order.
    if (step < (this.isSynchronised ? QUARTER - WRAP_TICKS : -QUARTER)) wraps++;
    else if (step > WRAP_TICKS - QUARTER && this.#mayGoBack(low, channel)) wraps--;
    const isFar = Math.abs((wraps - this.#wraps) * WRAP_TICKS + step) > NEAR_TICKS;
    this.#doubted = isFar && !this.#doubted;
    if (!this.#doubted) {
      this.#wraps = wraps;
      this.#low = low;
    }
    this.#lastTimes[channel] = wraps * WRAP_TICKS + low;
    return wraps;
  }

  /** Bits 47:28. They wrap too, into the bits above. */
  setMiddle(middle: number, low: number): void {
    const own = modulo(this.#wraps, MIDDLE_SPAN);
    const step = middle - own;
    // Only a step between the two ends is a wrap, so that a corrupt item is undone by the next.
    const nearEnds = this.isSynchronised && Math.abs(step) > MIDDLE_SPAN - 2 ** 8;
    this.#wraps += nearEnds ? step - Math.sign(step) * MIDDLE_SPAN : step;
    [this.#low, this.#doubted, this.isSynchronised] = [low, false, true];
  }

  /** Bits 63:48. */
  setTop(top: number): void {
    if (top === MINIBALL_FLAG) return;
    const step = top - Math.floor(this.#wraps / MIDDLE_SPAN);
    // At a wrap of the middle bits, this item may come before theirs.
    const own = modulo(this.#wraps, MIDDLE_SPAN);
    if (this.#hasTop && step === (own === MIDDLE_SPAN - 1 ? 1 : own === 0 ? -1 : 0)) return;
    this.#wraps += step * MIDDLE_SPAN;
    this.#hasTop = true;
  }

  /** A channel's own hits come in order, and a clock that has been stated has no time before 0. */
  #mayGoBack(low: number, channel: number): boolean {
    const time = (this.#wraps - 1) * WRAP_TICKS + low;
    return time >= (this.#lastTimes[channel] ?? 0) - NEAR_TICKS && !(this.isSynchronised && time < 0);
  }
}

function modulo(value: number, span: number): number {
  return ((value % span) + span) % span;
}
