// The peaks that one decay of a nuclide is expected to give.
import { sumOf } from '../../common/collections.js';
import type { ChainLine } from '../../nuclides/chains.js';
import { isAnnihilation } from '../../nuclides/lines.js';
import type { Response } from './response.js';
import { type Summing, summingOf } from './summing.js';

/** A nuclide, and the progeny that are measured as part of it. */
export interface Emitter {
  name: string;
  /** In photons for each decay of the nuclide itself. */
  lines: ChainLine[];
  members: { name: string; ratio: number }[];
}

export interface Emission {
  kev: number;
  kind: 'gamma' | 'annihilation' | 'x' | 'sum';
  /** Counts for each decay, and what they would be with no summing. */
  counts: number;
  unsummed: number;
  /** As a part of the counts. */
  intensityError: number;
}

const SAME_LINE_KEV = 0.15;
/** X-ray yields and sum peaks are calculated, and angular correlations are left out. */
const ERRORS = { x: 0.15, sum: 0.04, unstated: 0.05 };

/** A line that has no place in the scheme is taken to fare as the others do. */
function survivalAt(kev: number, { survivals }: Summing): number {
  const same = survivals.filter((each) => Math.abs(each.kev - kev) < SAME_LINE_KEV);
  const like = same.length > 0 ? same : survivals;
  const total = sumOf(like.map(({ intensity }) => intensity));
  return total > 0 ? sumOf(like.map(({ intensity, survival }) => intensity * survival)) / total : 1;
}

export function emissionsOf({ lines, members }: Emitter, response: Response): Emission[] {
  return members.flatMap(({ name, ratio }) => {
    const summing = summingOf(name, response);
    const hasOwnXRays = summing.deposits.some(({ photons }) => photons === 1);
    const direct = lines
      .filter(({ emitter, isXRay }) => emitter === name && !(isXRay && hasOwnXRays))
      .map((line): Emission => {
        const [[kev], [intensity, error]] = [line.energyKev, line.intensity];
        const kind = line.isXRay ? 'x' : isAnnihilation(line) ? 'annihilation' : 'gamma';
        const unsummed = intensity * response.peak(kev);
        const intensityError = line.isXRay ? ERRORS.x : error / intensity || (intensity > 0.9 ? 0 : ERRORS.unstated);
        return {
          kev,
          kind,
          unsummed,
          intensityError,
          counts: unsummed * (kind === 'gamma' ? survivalAt(kev, summing) : 1),
        };
      });
    const derived = summing.deposits.map(({ kev, chance, photons }): Emission => {
      const kind = photons > 1 ? 'sum' : 'x';
      return {
        kev,
        kind,
        counts: ratio * chance,
        unsummed: photons > 1 ? 0 : ratio * chance,
        intensityError: ERRORS[kind],
      };
    });
    return [...direct, ...derived];
  });
}
