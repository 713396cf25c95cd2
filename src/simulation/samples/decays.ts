// What a detector makes of a source close to it, drawn decay by decay with none of the code that corrects for summing.
import { groupBy, sumOf } from '../../common/collections.js';
import type { Random } from '../../common/random.js';
import { decaySchemeOf, type Feeding, type Transition } from '../../nuclides/cascades.js';
import { FWHM_PER_SIGMA, normal } from '../../sort/generator/response.js';

export interface ModelDetector {
  /** The chance that a photon leaves all its energy. */
  peak: (kev: number) => number;
  /** How many photons of 662 keV leave a part of their energy, for each that leaves all. */
  scattered: number;
}

/** A thick dead layer, with the source on the end cap. */
export const COAXIAL: ModelDetector = {
  peak: (kev) => 0.055 * (kev / 300) ** -0.75 * Math.exp(-((88 / kev) ** 2.2)),
  scattered: 2.6,
};

export const totalOf = ({ peak, scattered }: ModelDetector, kev: number): number =>
  peak(kev) * (1.05 + scattered * (kev / 662) ** 0.95);
export const fwhmKev = (kev: number): number => Math.sqrt(0.9 + 0.0022 * kev);
/** A deposit as the electronics measure it. */
export const blurredKev = (kev: number, random: Random): number =>
  kev + (fwhmKev(kev) * normal(random)) / FWHM_PER_SIGMA;

/** The K-alpha energy and the fluorescence yield, from the X-ray data booklet. Other daughters give no X-rays here. */
const K_SHELLS: Partial<Record<string, [kev: number, fluorescence: number]>> = {
  Ag: [22.1, 0.83],
  In: [24.1, 0.85],
  Cs: [30.85, 0.89],
  Ba: [32.06, 0.9],
  La: [33.3, 0.91],
  Sm: [39.9, 0.93],
};
const ANNIHILATION_KEV = 511;
/** What follows a level that lives longer than this makes a pulse of its own. */
const RESOLVING_S = 1e-6;
const THRESHOLD_KEV = 5;

/** Draws the energy that one photon leaves in the crystal. */
type Photon = (random: Random) => number;

interface Level {
  /** That the decay goes straight to it. */
  chance: number;
  fed: Feeding | undefined;
  branches: { chance: number; transition: Transition; photon: Photon; to: string }[];
  xRay: { fluorescence: number; photon: Photon } | undefined;
}

function photonOf(detector: ModelDetector, kev: number, directions = 1): Photon {
  const [peak, total] = [directions * detector.peak(kev), directions * totalOf(detector, kev)];
  return (random) => {
    const draw = random.next();
    if (draw >= total) return 0;
    // Scattering leaves anything from next to nothing up to the whole energy, and less often the more it is.
    return draw < peak ? kev : 4 + (kev - 8) * (1 - Math.sqrt(random.next()));
  };
}

function pick<T extends { chance: number }>(random: Random, choices: readonly T[]): T | undefined {
  let draw = random.next();
  for (const choice of choices) if ((draw -= choice.chance) < 0) return choice;
  return undefined;
}

function levelsOf(nuclide: string, detector: ModelDetector): Map<string, Level> {
  const { transitions = [], feedings = [] } = decaySchemeOf(nuclide) ?? {};
  const flow = (some: readonly Transition[]): number =>
    sumOf(some.map(({ intensity, alpha }) => intensity * (1 + (alpha ?? 0))));
  const endOf = ({ daughter, toKev }: Transition): string => `${daughter} ${toKev}`;
  const levels = new Map<string, Level>();
  for (const [name, out] of groupBy(transitions, ({ daughter, fromKev }) => `${daughter} ${fromKev}`)) {
    const shell = K_SHELLS[name.replace(/-.*/, '')];
    levels.set(name, {
      chance: Math.max(0, flow(out) - flow(transitions.filter((each) => endOf(each) === name))),
      fed: feedings.find(({ daughter, levelKev }) => `${daughter} ${levelKev}` === name),
      branches: out.map((transition) => ({
        chance: flow([transition]) / flow(out),
        transition,
        photon: photonOf(detector, transition.energyKev),
        to: endOf(transition),
      })),
      xRay: shell && { fluorescence: shell[1], photon: photonOf(detector, shell[0]) },
    });
  }
  const all = Math.max(1, sumOf([...levels.values()].map(({ chance }) => chance)));
  for (const level of levels.values()) level.chance /= all;
  return levels;
}

/** Gives `record` the measured energy of each pulse that so many decays of one nuclide cause. */
export function detectDecays(
  detector: ModelDetector,
  nuclide: string,
  decays: number,
  random: Random,
  record: (kev: number) => void,
): void {
  const levels = levelsOf(nuclide, detector);
  const starts = [...levels.values()].filter(({ chance }) => chance > 0);
  // Only one photon of a pair can fly towards the detector.
  const annihilation = photonOf(detector, ANNIHILATION_KEV, 2);
  const vacancy = ({ xRay }: Level, chance: number): number =>
    xRay && random.next() < chance * xRay.fluorescence ? xRay.photon(random) : 0;
  let kev = 0;
  const endPulse = (): void => {
    if (kev > THRESHOLD_KEV) record(blurredKev(kev, random));
    kev = 0;
  };
  for (let left = starts.length > 0 ? decays : 0; left > 0; left--) {
    let level = pick(random, starts);
    if (level?.fed) {
      const { positron, capture } = level.fed;
      kev += random.next() * (positron + capture) < positron ? annihilation(random) : vacancy(level, 0.8);
    }
    while (level) {
      const branch = pick(random, level.branches) ?? level.branches[0];
      if (!branch) break;
      const { alpha, alphaK, halfLifeS } = branch.transition;
      if ((halfLifeS ?? 0) > RESOLVING_S) endPulse();
      if (random.next() * (1 + (alpha ?? 0)) < 1) kev += branch.photon(random);
      else kev += vacancy(level, alpha && alphaK ? alphaK / alpha : 0.85);
      level = levels.get(branch.to);
    }
    endPulse();
  }
}
