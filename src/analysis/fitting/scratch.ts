const SHARED_LENGTH = 2 ** 15;

/** Working arrays cut from one buffer, since making a typed array costs as much as an iteration of a small fit. */
export class Scratch {
  static #spare: Float64Array | null = null;
  readonly #store: Float64Array;
  #used = 0;

  private constructor() {
    this.#store = Scratch.#spare ?? new Float64Array(SHARED_LENGTH);
    Scratch.#spare = null;
  }

  /** The arrays must not outlive the work. */
  static lend<T>(work: (scratch: Scratch) => T): T {
    const scratch = new Scratch();
    try {
      return work(scratch);
    } finally {
      Scratch.#spare = scratch.#store;
    }
  }

  zeros(length: number): Float64Array {
    if (this.#used + length > SHARED_LENGTH) return new Float64Array(length);
    this.#used += length;
    return this.#store.subarray(this.#used - length, this.#used).fill(0);
  }
}
