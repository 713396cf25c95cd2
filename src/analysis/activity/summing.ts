// True-coincidence summing: what a detector makes of the photons that one decay emits together.
import { sumOf } from '../../common/collections.js';
import { type Branch, type Level, levelsOf, type XRay } from '../../nuclides/decay-paths.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';
import type { Response } from './response.js';

/** One way for part of a decay to leave only whole photons in the detector. */
export interface Deposit {
  kev: number;
  chance: number;
  photons: number;
  isXRay: boolean;
}

export interface Summing {
  /** For each gamma ray of the scheme, the chance that nothing else of its decay is seen. */
  survivals: { kev: number; intensity: number; survival: number }[];
  /** For each decay: its sum peaks, and its X-ray peaks. */
  deposits: Deposit[];
}

/** For each decay. A sum that is rarer could not be seen beside the lines that make it. */
const MIN_CHANCE = 2e-8;

const nothing = (chance: number): Deposit => ({ kev: 0, chance, photons: 0, isXRay: false });

/** Each list begins with the chance that nothing is seen. `often` is how often a decay gets this far. */
function joined(first: readonly Deposit[], then: readonly Deposit[], often: number, together: number): Deposit[] {
  const all = [];
  for (const a of first) {
    for (const b of then) {
      const isSum = a.photons > 0 && b.photons > 0;
      const chance = a.chance * b.chance * (isSum ? together : 1);
      const photons = a.photons + b.photons;
      if (photons < 2 || Math.abs(chance) * often > MIN_CHANCE)
        all.push({ kev: a.kev + b.kev, chance, photons, isXRay: a.isXRay || b.isXRay });
    }
  }
  return all;
}

function merged(deposits: readonly Deposit[]): Deposit[] {
  const byEnergy = new Map<number, Deposit>([[0, nothing(0)]]);
  for (const deposit of deposits) {
    const key = 8 * Math.round(20 * deposit.kev) + Math.min(deposit.photons, 3);
    const same = byEnergy.get(key);
    if (same) same.chance += deposit.chance;
    else byEnergy.set(key, { ...deposit });
  }
  return [...byEnergy.values()];
}

function withXRays(quiet: number, vacancy: number, xRays: readonly XRay[], { peak, total }: Response): Deposit[] {
  return [
    nothing(quiet - vacancy * sumOf(xRays.map(({ kev, chance }) => chance * total(kev)))),
    ...(vacancy > 0 ? xRays : []).map(({ kev, chance }) => ({
      kev,
      chance: vacancy * chance * peak(kev),
      photons: 1,
      isXRay: true,
    })),
  ];
}

function onBranch({ kev, chance, photon, vacancy }: Branch, { xRays }: Level, response: Response): Deposit[] {
  const whole = { kev, chance: photon * response.peak(kev), photons: 1, isXRay: false };
  return [...withXRays(chance - photon * response.total(kev), vacancy, xRays, response), whole];
}

function onFeeding({ feeding: { all, positron, vacancy }, xRays }: Level, response: Response): Deposit[] {
  // The two photons of a positron fly apart, so only a detector that surrounds the source can be hit by both.
  const total = response.total(ELECTRON_MASS_KEV);
  const missed = Math.max(1 - 2 * total, (1 - total) ** 2 / 2);
  const whole = {
    kev: ELECTRON_MASS_KEV,
    chance: 2 * positron * response.peak(ELECTRON_MASS_KEV),
    photons: 1,
    isXRay: false,
  };
  return [...withXRays(all - positron * (1 - missed), vacancy, xRays, response), ...(positron > 0 ? [whole] : [])];
}

export function summingOf(nuclide: string, response: Response): Summing {
  const [levels, below] = [levelsOf(nuclide), new Map<Level, Deposit[]>()];
  const following = (level: Level): Deposit[] => (level.isDelayed ? undefined : below.get(level)) ?? [nothing(1)];
  const quietIn = (deposits: readonly Deposit[]): number => deposits[0]?.chance ?? 0;
  const deposits: Deposit[] = [];
  for (const level of levels) {
    const ways = level.branches.flatMap((branch) =>
      joined(onBranch(branch, level, response), following(branch.to), level.population, response.together),
    );
    const own = merged([nothing(1 - sumOf(level.branches.map(({ chance }) => chance))), ...ways]);
    below.set(level, own);
    deposits.push(...joined(onFeeding(level, response), following(level), 1, response.together));
    if (level.isDelayed) deposits.push(...joined([nothing(level.population)], own, 1, 0));
  }
  const unseenAbove = new Map(levels.map((level) => [level, quietIn(onFeeding(level, response))]));
  const survivals = levels.toReversed().flatMap((level) => {
    const above = level.isDelayed ? level.population : (unseenAbove.get(level) ?? 0);
    return level.branches.map((branch) => {
      unseenAbove.set(
        branch.to,
        (unseenAbove.get(branch.to) ?? 0) + above * quietIn(onBranch(branch, level, response)),
      );
      const survival = (above / level.population) * quietIn(following(branch.to));
      return { kev: branch.kev, intensity: branch.photon * level.population, survival };
    });
  });
  return { survivals, deposits: merged(deposits.filter(({ photons, isXRay }) => photons > 1 || isXRay)).slice(1) };
}
