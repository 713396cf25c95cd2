// Whether two scalars have the same value, by trial at points that are the same each time.
import { Random } from '../../common/random.js';
import { isBounded, overlap } from '../numbers/interval.js';
import { bitLength } from '../numbers/rational.js';
import { enclosedIfReal, pointOf } from './numeric.js';
import { basesWithin, type Scalar, variablesOf } from './scalar.js';

const TRIALS = 48;
const BITS = 256;
const MAX_REACH_BITS = 900;

/**
 * Points of either sign. Half of them are near 0, and the others reach as far as the numbers in the scalars do, since
 * LN(x + 500) and LN(ABS(x + 500)) differ only there.
 */
export function trialPoints(scalars: readonly Scalar[]): Map<string, number>[] {
  const names = [...new Set(scalars.flatMap((each) => [...variablesOf(each)]))].sort();
  const counts = scalars.flatMap(basesWithin).flatMap((base) => (base.kind === 'sum' ? [...base.terms.values()] : []));
  const reach = Math.min(MAX_REACH_BITS, 4 + counts.reduce((most, { count }) => Math.max(most, bitLength(count)), 0));
  const random = new Random(1);
  return Array.from({ length: names.length === 0 ? 1 : TRIALS }, (_, trial) => {
    const size = (): number =>
      trial < TRIALS / 2
        ? random.between(0, 3)
        : 2 ** (reach * (trial % 4 < 2 ? random.between(-1, 1) : random.between(0.9, 1)));
    return new Map(names.map((name) => [name, trial % 2 === 1 && random.next() < 0.6 ? -size() : size()]));
  });
}

/** Whether `theirs` has the value of `ours` wherever ours has one. */
export function agrees(ours: Scalar, theirs: Scalar, { onlyWhereBothAre = false } = {}): boolean {
  let compared = 0;
  for (const point of trialPoints([ours, theirs]).map(pointOf)) {
    const mine = enclosedIfReal(ours, BITS, point);
    if (!mine || !isBounded(mine)) continue;
    const other = enclosedIfReal(theirs, BITS, point);
    if (other ? !overlap(mine, other) : !onlyWhereBothAre) return false;
    if (other && isBounded(other)) compared++;
  }
  return compared > 0;
}
