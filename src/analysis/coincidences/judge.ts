// How well the peaks of a fitted scheme agree with the matrix, and which do not.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import type { BlockEquations } from './block.js';
import { TO_NAME } from './misfit.js';
import { eliminate, Factors } from './normal-equations.js';

/** As a part of a peak: what angular correlations and the shape of a line may leave. */
const DOUBT = 0.025;
/** A peak that its neighbours and the ridges imitate in all but this part tells nothing more. */
const MIN_OWN_PART = 0.02;

export interface PairMisfit {
  lines: [number, number];
  observed: Measured;
  predicted: number;
  sigmas: number;
}

export interface Judgement {
  /** What chi-squared would gain if the area of every peak were free, and how many those are. */
  chi2: number;
  peaks: number;
  misfits: PairMisfit[];
}

function judgeBlock(block: BlockEquations, gain: number, all: Judgement): void {
  const size = block.unknowns.length;
  const pairs = block.unknowns.flatMap((each, index) => (each.kind === 'pair' ? { ...each, index } : []));
  const inside = pairs.filter(({ isInside }) => isInside);
  const [matrix, right] = [block.matrix.slice(), block.right.slice()];
  const own = Float64Array.from(
    inside.flatMap((row) => inside.map(({ index }) => at(matrix, row.index * size + index))),
  );
  const factors = new Factors(own, inside.length);
  all.chi2 += factors.varianceOf(inside.map(({ index }) => at(right, index)));
  all.peaks += factors.free.length;
  // The worst is taken out before the next is judged, so that it does not also show in its neighbours.
  for (let left = inside; left.length > 0;) {
    const judged = left.flatMap(({ index, line, other, area }) => {
      const [weight, whole] = [at(matrix, index * (size + 1)), at(block.matrix, index * (size + 1))];
      if (!(weight > MIN_OWN_PART * whole)) return [];
      const excess = at(right, index) / weight;
      const error = Math.sqrt(1 / weight + gain * Math.max(0, excess));
      const under = pairs.reduce(
        (sum, each) => sum + each.area * Math.abs(at(block.matrix, index * size + each.index)),
        0,
      );
      const sigmas = excess / Math.hypot(error, (DOUBT * under) / whole);
      const misfit: PairMisfit = { lines: [line, other], observed: [area + excess, error], predicted: area, sigmas };
      return sigmas > TO_NAME || (sigmas < -TO_NAME && area > -excess / 2)
        ? { index, misfit, fall: excess ** 2 * weight }
        : [];
    });
    const [worst] = judged.sort((a, b) => b.fall - a.fall);
    if (!worst) return;
    all.misfits.push(worst.misfit);
    eliminate(matrix, right, worst.index, size);
    left = left.filter(({ index }) => index !== worst.index);
  }
}

/** The blocks must have been made for the fitted values. */
export function judge(blocks: readonly BlockEquations[], gain: number): Judgement {
  const all: Judgement = { chi2: 0, peaks: 0, misfits: [] };
  for (const block of blocks) judgeBlock(block, gain, all);
  all.misfits.sort((a, b) => Math.abs(b.sigmas) - Math.abs(a.sigmas));
  return all;
}
