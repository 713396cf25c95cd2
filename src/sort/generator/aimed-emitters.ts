// What decays in a run of `egam generate`. Each ray has its own chance of reaching each detector.
import { at } from '../../common/collections.js';
import type { Random } from '../../common/random.js';
import type { SimulatedDetector } from './array.js';
import { RECOIL_BETA, standardLinesOf } from './emitters.js';
import { type Anisotropy, TRUE_CASCADES } from './nucleus.js';
import { distributionAt, reachChance } from './rings.js';

export const SOURCES = { eu152: 'Eu-152', ba133: 'Ba-133', co60: 'Co-60' } as const;
export type RunKind = 'reaction' | keyof typeof SOURCES;

export interface AimedRay {
  kev: number;
  /** Of the level that gives it off. */
  halfLifeNs: number;
  /** For each detector in turn. */
  chances: readonly number[];
}

export interface AimedEmitter {
  beta: number;
  /** The rays of one decay, in the order in which they leave. */
  decay: (random: Random) => readonly AimedRay[];
}

/** A moving emitter throws its rays forward, and they arrive with their shifted energies. */
function chancesOf(ray: Anisotropy & { kev: number }, beta: number, detectors: readonly SimulatedDetector[]): number[] {
  return detectors.map(({ thetaRad }) => {
    const cosine = Math.cos(thetaRad);
    const shift = Math.sqrt(1 - beta * beta) / (1 - beta * cosine);
    const emitted = distributionAt(ray, (cosine - beta) / (1 - beta * cosine)) * shift ** 2;
    return emitted * reachChance(ray.kev * shift, (thetaRad * 180) / Math.PI);
  });
}

function oneOf(decays: readonly { weight: number; rays: AimedRay[] }[]): AimedEmitter['decay'] {
  let total = 0;
  const steps = decays.map(({ weight, rays }) => ({ rays, upTo: (total += weight) }));
  return (random) => {
    const pick = random.between(0, total);
    return (steps.find(({ upTo }) => pick < upTo) ?? at(steps, 0)).rays;
  };
}

/** A source gives one line at a time, as often as the standards say. */
export function aimedEmitter(kind: RunKind, detectors: readonly SimulatedDetector[]): AimedEmitter {
  if (kind !== 'reaction') {
    const lines = standardLinesOf(SOURCES[kind]).map(({ energyKev: [kev], intensity: [weight] }) => ({
      weight,
      rays: [{ kev, halfLifeNs: 0, chances: chancesOf({ kev, a2: 0, a4: 0 }, 0, detectors) }],
    }));
    return { beta: 0, decay: oneOf(lines) };
  }
  const cascades = TRUE_CASCADES.map(({ percent, transitions }) => ({
    weight: percent,
    rays: transitions.map((each) => ({
      kev: each.kev,
      halfLifeNs: each.from.halfLifeNs,
      chances: chancesOf(each, RECOIL_BETA, detectors),
    })),
  }));
  return { beta: RECOIL_BETA, decay: oneOf(cascades) };
}
