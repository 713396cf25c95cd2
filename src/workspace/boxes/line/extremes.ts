import type { Interval } from '../../../common/geometry.js';
import { finish, inRows, type Work } from '../../../spectra/turns.js';

const FAN = 16;

interface Level {
  lows: ArrayLike<number>;
  highs: ArrayLike<number>;
}

/** The least and greatest of any stretch of values, at a cost that grows only with the logarithm of its length. */
export class Extremes {
  static readonly #made = new WeakMap<object, Extremes>();

  /** Level 0 is the values, and each entry of a later one covers FAN of the level before. */
  private constructor(private readonly levels: readonly Level[]) {}

  /** The values must never change. */
  static of(values: ArrayLike<number>): Extremes {
    return Extremes.#made.get(values) ?? finish(Extremes.making(values));
  }

  static *making(values: ArrayLike<number>): Work<Extremes> {
    const known = Extremes.#made.get(values);
    if (known) return known;
    let below: Level = { lows: values, highs: values };
    const levels = [below];
    while (below.lows.length > FAN) {
      const length = Math.floor(below.lows.length / FAN);
      const [lows, highs] = [new Float64Array(length), new Float64Array(length)];
      yield* inRows(length, FAN, (index) => {
        const found = { low: Infinity, high: -Infinity };
        widen(found, below, index * FAN, (index + 1) * FAN);
        lows[index] = found.low;
        highs[index] = found.high;
      });
      levels.push((below = { lows, highs }));
    }
    const made = new Extremes(levels);
    Extremes.#made.set(values, made);
    return made;
  }

  /** From index `start` up to but not including `end`. With nothing finite there, `low` is above `high`. */
  between(start: number, end: number): Interval {
    const found = { low: Infinity, high: -Infinity };
    for (const level of this.levels) {
      const up = Math.ceil(start / FAN);
      const down = Math.floor(end / FAN);
      if (up >= down || level.lows.length <= FAN) {
        widen(found, level, start, end);
        break;
      }
      widen(found, level, start, up * FAN);
      widen(found, level, down * FAN, end);
      start = up;
      end = down;
    }
    return found;
  }
}

function widen(found: Interval, { lows, highs }: Level, start: number, end: number): void {
  for (let index = start; index < end; index++) {
    const low = lows[index] ?? NaN;
    const high = highs[index] ?? NaN;
    if (low < found.low && low > -Infinity) found.low = low;
    if (high > found.high && high < Infinity) found.high = high;
  }
}
