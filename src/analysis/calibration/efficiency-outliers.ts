// A point that lies far from the line through its neighbours is a wrong line or a typing slip. A spline would follow it.
import { at, sumOf } from '../../common/collections.js';
import { TURNOVER_KEV } from '../../spectra/efficiency.js';
import type { LogPoint } from './efficiency-spline.js';

/** The most that the logarithm of a real curve bends: below the energy where it turns over, and above. */
const [BEND_BELOW, BEND_ABOVE] = [4, 0.6];
/** In standard deviations, and as a part of the efficiency. Summing of coincident lines moves good points by a few percent. */
const [MIN_PULL, MIN_MISS] = [4, 0.1];
const MIN_POINTS_LEFT = 4;

/** For each point between two others: by how many errors it misses their line, beyond what a bend can explain. */
function pullsOf(points: readonly LogPoint[], isInKev: boolean): number[] {
  return points.slice(1, -1).map(({ x, y, error }, index) => {
    const [below, above] = [at(points, index), at(points, index + 2)];
    const part = above.x > below.x ? (x - below.x) / (above.x - below.x) : 0.5;
    const excess = y - below.y - part * (above.y - below.y);
    // A curve that turns over lies above the line through its neighbours, so that excuses no dip.
    const bend = excess < 0 || (isInKev && Math.exp(below.x) > TURNOVER_KEV) ? BEND_ABOVE : BEND_BELOW;
    const miss = Math.abs(excess) - (bend * (x - below.x) * (above.x - x)) / 2;
    return miss < MIN_MISS ? 0 : miss / Math.hypot(error, (1 - part) * below.error, part * above.error);
  });
}

/** Their indexes. At most a quarter of the points are outliers, and never one at an end, which nothing could judge. */
export function outliersIn(points: readonly LogPoint[], isInKev: boolean): number[] {
  const roughness = (all: readonly LogPoint[]): number => sumOf(pullsOf(all, isInKev).map((pull) => pull ** 2));
  const outliers: number[] = [];
  let left = points.toSorted((a, b) => a.x - b.x);
  while (left.length > MIN_POINTS_LEFT && outliers.length + 1 <= Math.max(1, points.length / 4)) {
    const pulls = pullsOf(left, isInKev);
    const worst = pulls.indexOf(Math.max(...pulls)) + 1;
    if (!(at(pulls, worst - 1) > MIN_PULL)) break;
    // An outlier also puts its neighbours off their lines, so the one to blame is the one whose loss helps most.
    const suspects = [worst, worst - 1, worst + 1];
    const without = suspects.map((index) => roughness(left.toSpliced(index, 1)));
    const culprit = at(suspects, without.indexOf(Math.min(...without)));
    if (culprit === 0 || culprit === left.length - 1) break;
    outliers.push(points.indexOf(at(left, culprit)));
    left = left.toSpliced(culprit, 1);
  }
  return outliers;
}
