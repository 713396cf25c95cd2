// The continuum of a projection: a quadratic spline whose knots are a few line widths apart.
import { at } from '../../common/collections.js';
import type { Restraint, Term } from './banded-fit.js';

/** In FWHM. With closer knots the spline could imitate a multiplet. */
const KNOT_SPACING = 4;
/** As a part of the level: how far a knot usually lies off the line through its neighbours. */
const USUAL_BEND = 0.002;

export class ContinuumSpline {
  readonly terms: Term[];
  readonly #levels: number[];

  /** It starts on the lower counts of each stretch, which are those between the lines. */
  constructor(counts: Float64Array, fwhms: Float64Array) {
    let length = 0;
    const places = fwhms.map((fwhm) => (length += 1 / (KNOT_SPACING * fwhm)) - 0.5 / (KNOT_SPACING * fwhm));
    const pieces = Math.ceil(length);
    const slopes = Array.from({ length: pieces + 2 }, (): number[] => []);
    const starts = slopes.map(() => 0);
    places.forEach((place, index) => {
      const piece = Math.floor((place * pieces) / length);
      const part = (place * pieces) / length - piece;
      [(1 - part) ** 2 / 2, 0.5 + part * (1 - part), part ** 2 / 2].forEach((slope, knot) => {
        if (at(slopes, piece + knot).push(slope) === 1) starts[piece + knot] = index;
      });
    });
    this.terms = slopes.map((own, knot) => ({ start: at(starts, knot), slopes: Float64Array.from(own) }));
    this.#levels = this.terms.map(
      ({ start, slopes: own }) => counts.slice(start, start + own.length).sort()[own.length >> 2] ?? 0,
    );
  }

  writeInto(values: Float64Array): void {
    values.fill(0);
    this.terms.forEach(({ start, slopes }, knot) => {
      const level = at(this.#levels, knot);
      for (let index = 0; index < slopes.length; index++)
        values[start + index] = (values[start + index] ?? 0) + level * (slopes[index] ?? 0);
    });
  }

  /** They keep it straight under a crowd of lines. Where the data have bent it, as at a Compton edge, they give way. */
  restraints(noiseAt: (index: number) => number, givesWay: boolean): Restraint[] {
    return this.terms.slice(2).map((last, knot) => {
      const [before = 0, level = 0, after = 0] = this.#levels.slice(knot, knot + 3);
      const bend = before - 2 * level + after;
      const usual = Math.hypot(2 * USUAL_BEND * level, 0.05 * noiseAt(last.start));
      const error = givesWay ? Math.hypot(usual, 0.7 * bend) : usual;
      return { terms: this.terms.slice(knot, knot + 3), factors: [1, -2, 1], wanted: -bend, error };
    });
  }

  move(steps: ReadonlyMap<Term, number>): void {
    this.terms.forEach((term, knot) => (this.#levels[knot] = at(this.#levels, knot) + (steps.get(term) ?? 0)));
  }
}
