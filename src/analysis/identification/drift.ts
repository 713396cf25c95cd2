// How far the peaks lie from their true energies. It is learnt from the lines that have been recognised.
import { at } from '../../common/collections.js';
import { Estimate } from './estimate.js';
import type { Scene, ScenePeak } from './scene.js';

/** A calibration that is badly out is this many times further from the truth than a usual one, and this unlikely. */
const BADLY_OUT = { times: 4, logOdds: -3 };

export interface DriftPoint {
  kev: number;
  missKev: number;
  variance: number;
}

export const driftTerms = (kev: number): number[] => [1, kev / 1000, (kev / 1000) ** 2];

/** Before any line is known: an offset, an error of gain and a curvature, each a part of a peak's width. */
function usualDrift(scene: Scene, times: number): Estimate {
  const gain = Math.min(0.45 * scene.fwhmAt(1000), 8);
  const offset = Math.max(Math.min(0.25 * scene.fwhmAt(100), 3), (scene.toleranceKev ?? 0) / 2);
  return Estimate.aboutZero([times * offset, times * gain, (times * gain) / 5]);
}

export interface Drift {
  drift: Estimate;
  /** The logarithm of its chance, against that of the likeliest. */
  logOdds: number;
}

/** That of a usual calibration and that of a bad one, given the lines that have been placed. The likelier is first. */
export function driftsFrom(scene: Scene, points: readonly DriftPoint[], mayBeBadlyOut: boolean): Drift[] {
  const learnt = (times: number, prior: number): Drift => {
    let [drift, logOdds] = [usualDrift(scene, times), prior];
    for (const { kev, missKev, variance } of points) {
      const terms = driftTerms(kev);
      const total = drift.varianceAt(terms) + variance;
      logOdds -= ((missKev - drift.valueAt(terms)) ** 2 / total + Math.log(total)) / 2;
      drift = drift.given(terms, missKev, variance);
    }
    return { drift, logOdds };
  };
  if (!mayBeBadlyOut) return [{ ...learnt(1, 0), logOdds: 0 }];
  const both = [learnt(1, 0), learnt(BADLY_OUT.times, BADLY_OUT.logOdds)].sort((a, b) => b.logOdds - a.logOdds);
  return both.map(({ drift, logOdds }) => ({ drift, logOdds: logOdds - at(both, 0).logOdds }));
}

/** Where a line of this energy appears. */
export const shownAt = (drift: Estimate, kev: number): number => kev + drift.valueAt(driftTerms(kev));

export const trueKevOf = (drift: Estimate, { kev }: ScenePeak): number => kev - drift.valueAt(driftTerms(kev));

/** The variance of a peak's place about a smooth scale. Weak neighbours pull it, and detectors are least linear at the bottom. */
export function placeVariance(scene: Scene, { kev, kevError, fwhmKev }: ScenePeak): number {
  const part = (scene.isCoarse ? 0.08 : 0.06) * (1 + 60 / Math.max(kev, 30));
  return Math.min(kevError, fwhmKev) ** 2 + (part * Math.min(fwhmKev, 1.3 * scene.fwhmAt(kev))) ** 2;
}
