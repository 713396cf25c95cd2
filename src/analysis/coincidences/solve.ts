// Finds the values of a scheme's unknowns that suit the equations of all the blocks, by Gauss and Newton's method.
import { at, clamp } from '../../common/collections.js';
import { dotProduct } from '../fitting/triangular.js';
import type { BlockEquations } from './block.js';
import { Factors } from './normal-equations.js';
import type { Areas, Problem } from './problem.js';

/** In one step an intensity falls to no less than this part of itself, and never below this part of the greatest. */
const LEAST = { ofItself: 0.05, ofGreatest: 1e-7 };
/** In one pass a line moves by at most this, in FWHM, and its width by this part. Beyond that the equations do not hold. */
const MOST = { place: 0.4, width: 0.2 };
/** A fall in chi-squared that is not worth another step. */
export const SETTLED = 0.05;
const [HALVINGS, TRIES_AT_BOUNDS] = [12, 3];

export interface NormalEquations {
  matrix: Float64Array;
  right: Float64Array;
}

export class Solver {
  /** `start` has the values for which the blocks were made. With `onlyIntensities` the other unknowns are held. */
  constructor(
    private readonly problem: Problem,
    private readonly blocks: readonly BlockEquations[],
    private readonly start: Float64Array,
    private readonly onlyIntensities: boolean,
  ) {}

  #changesIn({ unknowns }: BlockEquations, values: Float64Array, areas: Areas): Float64Array {
    const changes = new Float64Array(unknowns.length);
    unknowns.forEach((each, own) => {
      const index = each.kind === 'pair' ? 0 : this.problem.indexOf(each.kind, each.line);
      changes[own] =
        each.kind === 'pair' ? areas.of(each.line, each.other) - each.area : at(values, index) - at(this.start, index);
    });
    return changes;
  }

  /** Less a constant. */
  #chi2(values: Float64Array): number {
    const [areas, { prior, size }] = [this.problem.areasAt(values), this.problem];
    let sum = values.reduce((all, value, row) => all + value * dotProduct(prior, row * size, values, 0, size), 0);
    for (const block of this.blocks) {
      const changes = this.#changesIn(block, values, areas);
      const { length } = changes;
      for (let row = 0; row < length; row++)
        sum +=
          at(changes, row) * (dotProduct(block.matrix, row * length, changes, 0, length) - 2 * at(block.right, row));
    }
    return sum;
  }

  equationsAt(values: Float64Array): NormalEquations {
    const { problem } = this;
    const [areas, { prior, size }] = [problem.areasAt(values), problem];
    const [matrix, right] = [prior.slice(), values.map((_, row) => -dotProduct(prior, row * size, values, 0, size))];
    const mixed = new Float64Array(size);
    for (const block of this.blocks) {
      const changes = this.#changesIn(block, values, areas);
      const { length } = changes;
      const rows = block.unknowns.map((each) => {
        if (each.kind !== 'pair') return { indexes: [problem.indexOf(each.kind, each.line)], slopes: [1] };
        const row = { indexes: new Array<number>(), slopes: new Array<number>() };
        areas.slopes(each.line, each.other, (index, slope) => {
          row.indexes.push(index);
          row.slopes.push(slope);
        });
        return row;
      });
      const touched = [...new Set(rows.flatMap(({ indexes }) => indexes))];
      rows.forEach(({ indexes, slopes }, own) => {
        if (indexes.length === 0) return;
        for (const index of touched) mixed[index] = 0;
        rows.forEach((other, column) => addScaled(mixed, other, at(block.matrix, own * length + column)));
        addScaled(
          right,
          { indexes, slopes },
          at(block.right, own) - dotProduct(block.matrix, own * length, changes, 0, length),
        );
        indexes.forEach((row, term) => {
          const slope = at(slopes, term);
          for (const column of touched)
            matrix[row * size + column] = (matrix[row * size + column] ?? 0) + slope * (mixed[column] ?? 0);
        });
      });
    }
    return { matrix, right };
  }

  /** The least and the greatest step that each unknown may take. */
  #boundsAt(values: Float64Array): [low: number, high: number][] {
    const { problem } = this;
    const photons = values.subarray(0, problem.scheme.transitions.length);
    const floor = LEAST.ofGreatest * Math.max(...photons);
    const bounds = Array.from(values, (value, index): [number, number] =>
      index < photons.length ? [Math.max(floor, LEAST.ofItself * value) - value, Infinity] : [-1, 1],
    );
    problem.lines.forEach(({ fwhm }, line) => {
      for (const kind of ['place', 'width'] as const) {
        const [index, most] = [problem.indexOf(kind, line), kind === 'place' ? MOST.place * fwhm : MOST.width];
        const back = at(this.start, index) - at(values, index);
        bounds[index] = [back - most, back + most];
      }
    });
    return bounds;
  }

  /** An unknown that would pass its bound is put on it, and the others are found again. */
  #stepAt(values: Float64Array): Float64Array {
    const [{ size, scheme }, bounds] = [this.problem, this.#boundsAt(values)];
    const { matrix, right } = this.equationsAt(values);
    const [diagonal, held] = [right.map((_, index) => at(matrix, index * (size + 1))), new Map<number, number>()];
    const hold = (index: number, step: number): void => {
      held.set(index, step);
      for (let row = 0; row < size; row++) right[row] = at(right, row) - step * at(matrix, index * size + row);
      matrix[index * (size + 1)] = 0;
    };
    for (let index = scheme.transitions.length; this.onlyIntensities && index < size; index++) hold(index, 0);
    // One that is at the floor already, and is pressed against it, saves a try.
    bounds.forEach(([low], index) => {
      const isDown = index < scheme.transitions.length && low > -at(values, index) / 2;
      if (isDown && at(right, index) < low * at(diagonal, index)) hold(index, low);
    });
    for (let tries = 1; ; tries++) {
      const free = new Factors(matrix, size).solve(right);
      const steps = free.map((step, index) => held.get(index) ?? clamp(step, ...at(bounds, index)));
      const cut = [...steps.keys()].filter((index) => !held.has(index) && steps[index] !== free[index]);
      if (cut.length === 0 || tries === TRIES_AT_BOUNDS) return steps;
      for (const index of cut) hold(index, at(steps, index));
    }
  }

  /** `gained` is how far chi-squared fell. */
  improve(from: Float64Array, maxSteps: number): { values: Float64Array; gained: number } {
    const before = this.#chi2(from);
    let [values, chi2] = [from, before];
    for (let step = 0, fall = Infinity; step < maxSteps && fall > SETTLED; step++) {
      const [origin, steps] = [values, this.#stepAt(values)];
      fall = 0;
      for (let halving = 0; halving < HALVINGS && fall === 0; halving++) {
        const tried = origin.map((value, index) => value + at(steps, index) / 2 ** halving);
        const next = this.#chi2(tried);
        if (next < chi2) [values, fall, chi2] = [tried, chi2 - next, next];
      }
    }
    return { values, gained: before - chi2 };
  }
}

function addScaled(
  sums: Float64Array,
  { indexes, slopes }: { indexes: number[]; slopes: number[] },
  factor: number,
): void {
  for (let term = 0; term < indexes.length; term++) {
    const index = indexes[term] ?? 0;
    sums[index] = (sums[index] ?? 0) + factor * (slopes[term] ?? 0);
  }
}
