// How often two transitions of a scheme come from the same nucleus. docs/level-schemes.md gives the formula.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ResolvedLevel, ResolvedScheme } from '../../nuclides/scheme/resolved.js';

/** With no coincidence window given, a level that lives this long ends its cascade, and any other delays nothing. */
export const BREAKS_CASCADE_S = 1e-6;

/** The chance that a level decays within the coincidence window. */
export function inTimeChance({ halfLifeS }: ResolvedLevel, withinS: number | null): number {
  if (!halfLifeS) return 1;
  return withinS === null ? Number(halfLifeS < BREAKS_CASCADE_S) : 1 - 2 ** (-withinS / halfLifeS);
}

/** The indexes of the levels, each after all that it decays to. */
export function fromTheBottom({ levels, transitions }: ResolvedScheme): number[] {
  const waiting = levels.map(({ leaving }) => leaving.length);
  const order = [...levels.keys()].filter((level) => waiting[level] === 0);
  for (const level of order)
    for (const { from } of at(levels, level).feeding.map((index) => at(transitions, index)))
      if ((waiting[from] = at(waiting, from) - 1) === 0) order.push(from);
  if (order.length < levels.length) throw new UserError('Some transitions of the scheme go round in a circle');
  return order;
}

/** What some transitions carry, as photons and conversion electrons. */
export const flowOf = ({ transitions }: ResolvedScheme, some: readonly number[], photons: ArrayLike<number>): number =>
  sumOf(some.map((index) => at(photons, index) * (1 + at(transitions, index).alpha)));

/** Transitions with no intensity share what enters their level and is not known to leave it. */
export function intensitiesOf(scheme: ResolvedScheme): Float64Array {
  const { levels, transitions } = scheme;
  const photons = Float64Array.from(transitions, ({ intensity }) => Math.max(0, intensity ?? 0));
  for (const { feeding, leaving } of fromTheBottom(scheme)
    .toReversed()
    .map((level) => at(levels, level))) {
    const unknown = leaving.filter((index) => at(transitions, index).intensity === null);
    const spare = Math.max(0, flowOf(scheme, feeding, photons) - flowOf(scheme, leaving, photons));
    for (const index of unknown) photons[index] = spare / unknown.length / (1 + at(transitions, index).alpha);
  }
  return photons;
}

export class Cascades {
  /** For each level, all that leaves it. */
  readonly #totals: number[];
  /** For each transition, its photons for each decay of its level. */
  readonly #yields: number[];
  /** For each level, the chance that a nucleus which arrives there goes on to leave each level in time. */
  readonly #reach: Float64Array[] = [];
  readonly #inTime: number[];
  readonly #branching: number[];

  constructor(
    private readonly scheme: ResolvedScheme,
    private readonly photons: Float64Array,
    withinS: number | null,
  ) {
    const { levels, transitions } = scheme;
    this.#totals = levels.map(({ leaving }) => flowOf(scheme, leaving, photons));
    this.#yields = transitions.map(({ from, alpha }, index) => {
      const total = at(this.#totals, from);
      return total > 0 ? at(photons, index) / total : 1 / at(levels, from).leaving.length / (1 + alpha);
    });
    this.#inTime = levels.map((level) => inTimeChance(level, withinS));
    this.#branching = [...levels.keys()].filter((level) => at(levels, level).leaving.length > 1);
    for (const level of fromTheBottom(scheme)) {
      const [row, inTime] = [new Float64Array(levels.length), at(this.#inTime, level)];
      for (const index of at(levels, level).leaving) {
        const { to, alpha } = at(transitions, index);
        const [onward, share] = [at(this.#reach, to), inTime * at(this.#yields, index) * (1 + alpha)];
        for (let other = 0; other < row.length; other++) row[other] = (row[other] ?? 0) + share * (onward[other] ?? 0);
      }
      row[level] = inTime;
      this.#reach[level] = row;
    }
  }

  #chance(from: number, to: number): number {
    return this.#reach[from]?.[to] ?? 0;
  }

  #between(upper: number, lower: number): number {
    return this.#chance(at(this.scheme.transitions, upper).to, at(this.scheme.transitions, lower).from);
  }

  /** Pairs of photons, on the scale of the intensities, in which `lower` follows `upper`. */
  following(upper: number, lower: number): number {
    return at(this.photons, upper) * this.#between(upper, lower) * at(this.#yields, lower);
  }

  /** The same in either order. */
  together(one: number, other: number): number {
    return this.following(one, other) + this.following(other, one);
  }

  /** Tells how `following` changes with each intensity that it depends on. All must be above zero. */
  slopes(upper: number, lower: number, tell: (transition: number, slope: number) => void): void {
    const { levels, transitions } = this.scheme;
    const [start, end] = [at(transitions, upper).to, at(transitions, lower).from];
    const [photons, last] = [at(this.photons, upper), at(this.#yields, lower)];
    tell(upper, this.#between(upper, lower) * last);
    for (const level of this.#branching) {
      const arriving = this.#chance(start, level);
      if (arriving === 0 || this.#chance(level, end) === 0) continue;
      const [factor, mean] = [
        (photons * arriving) / at(this.#totals, level),
        this.#chance(level, end) / at(this.#inTime, level),
      ];
      for (const index of at(levels, level).leaving) {
        const { to, alpha } = at(transitions, index);
        const gain =
          level === end
            ? Number(index === lower) - last * (1 + alpha)
            : last * (1 + alpha) * (this.#chance(to, end) - mean);
        // Where every branch leads to `lower`, only rounding is left.
        if (Math.abs(gain) > 1e-13 * last) tell(index, factor * gain);
      }
    }
  }
}
