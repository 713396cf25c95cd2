// From the fitted unknowns to normalised intensities, with what the coincidences leave open said to be so.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import type { ResolvedScheme } from '../../nuclides/scheme/resolved.js';
import { flowOf, fromTheBottom } from './cascades.js';
import type { Factors } from './normal-equations.js';

/** In standard deviations: what a transition needs to count as seen. */
export const SEEN = 3;
/** An intensity is open if it changes by this part of itself when one that is held changes by all of itself. */
const MIN_COUPLING = 1e-4;

/** `balance` is what enters the level, and so a lower limit. An `open` one has no value. */
export type IntensitySource = 'fitted' | 'balance' | 'open';

export interface FittedIntensity {
  intensity: Measured | null;
  source: IntensitySource;
  /** Its value over its error, which is not scaled, as a fault elsewhere in the scheme makes it no less seen. */
  significance: number;
}

export interface Solution {
  values: Float64Array;
  matrix: Float64Array;
  factors: Factors;
  /** What all errors are multiplied by. */
  errorScale: number;
}

/** Those that are held, and all that can change with them and leave every coincidence as it is. */
function openOnes(count: number, { values, matrix, factors }: Solution): Set<number> {
  const [open, size] = [new Set<number>(), values.length];
  for (let held = 0; held < count; held++) {
    if (factors.free.includes(held)) continue;
    open.add(held);
    const along = factors.solve(matrix.subarray(held * size, (held + 1) * size));
    for (let other = 0; other < count; other++)
      if (Math.abs(at(along, other)) * at(values, held) > MIN_COUPLING * at(values, other)) open.add(other);
  }
  return open;
}

/** A value with its slope by each unknown. */
interface Sloped {
  value: number;
  slopes: Float64Array;
}

export class Intensities {
  readonly sources: IntensitySource[];
  readonly #all: Sloped[];

  constructor(
    private readonly scheme: ResolvedScheme,
    private readonly solution: Solution,
  ) {
    const [{ transitions, levels }, { values }] = [scheme, solution];
    const open = openOnes(transitions.length, solution);
    this.sources = transitions.map((_, index) => (open.has(index) ? 'open' : 'fitted'));
    this.#all = transitions.map((_, own) => ({
      value: at(values, own),
      slopes: values.map((__, index) => Number(index === own)),
    }));
    for (const level of fromTheBottom(scheme).toReversed()) {
      const { feeding, leaving } = at(levels, level);
      const known = feeding.filter((index) => this.sources[index] !== 'open');
      // With just one held, the branching is known and only the sum is open.
      const held = leaving.filter((index) => !solution.factors.free.includes(index));
      if (known.length > 0 && held.length === 1 && leaving.every((index) => open.has(index)))
        this.#balance(known, leaving);
    }
  }

  #flowOf(some: readonly number[]): Sloped {
    const part = (read: (each: Sloped) => number): number => flowOf(this.scheme, some, this.#all.map(read));
    return {
      value: part(({ value }) => value),
      slopes: this.solution.values.map((_, index) => part(({ slopes }) => at(slopes, index))),
    };
  }

  #balance(feeding: readonly number[], leaving: readonly number[]): void {
    const [entering, total] = [this.#flowOf(feeding), this.#flowOf(leaving)];
    for (const index of leaving) {
      const share = over(at(this.#all, index), total);
      const slopes = share.slopes.map(
        (slope, each) => slope * entering.value + share.value * at(entering.slopes, each),
      );
      [this.#all[index], this.sources[index]] = [{ value: share.value * entering.value, slopes }, 'balance'];
    }
  }

  #errorOf({ slopes }: Sloped): number {
    return Math.sqrt(this.solution.factors.varianceOf(slopes));
  }

  significanceOf(index: number): number {
    const own = at(this.#all, index);
    return this.sources[index] === 'open' ? 0 : own.value / this.#errorOf(own);
  }

  /** The strongest of those that are known nearly as well as the best. */
  strongest(): number {
    const fitted = [...this.sources.keys()].filter((index) => this.sources[index] === 'fitted');
    const significances = new Map(fitted.map((index) => [index, this.significanceOf(index)]));
    const least = Math.max(SEEN, Math.max(...significances.values()) / 3);
    const [best] = fitted
      .filter((index) => (significances.get(index) ?? 0) >= least)
      .sort((a, b) => at(this.#all, b).value - at(this.#all, a).value);
    if (best === undefined) throw new UserError('None of the coincidences of the scheme is in the matrix');
    return best;
  }

  /** Each error is that of the ratio to the reference, whose own is therefore zero. */
  relativeTo(reference: number, value: number): FittedIntensity[] {
    return this.#all.map((each, index) => {
      const [ratio, source] = [over(each, at(this.#all, reference)), at(this.sources, index)];
      const error = index === reference ? 0 : value * this.solution.errorScale * this.#errorOf(ratio);
      return {
        intensity: source === 'open' ? null : [value * ratio.value, error],
        source,
        significance: this.significanceOf(index),
      };
    });
  }
}

function over(top: Sloped, bottom: Sloped): Sloped {
  const value = top.value / bottom.value;
  return { value, slopes: top.slopes.map((slope, index) => (slope - value * at(bottom.slopes, index)) / bottom.value) };
}
