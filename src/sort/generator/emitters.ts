import { at } from '../../common/collections.js';
import type { Random } from '../../common/random.js';
import { nuclideNamed } from '../../nuclides/line-table.js';
import type { GammaLine } from '../../nuclides/lines.js';

/** Something that gives off gamma rays, all at one moment. */
export interface Emitter {
  inBeam: boolean;
  /** Its speed along the beam, as a fraction of that of light. */
  beta: number;
  /** The energies of one decay, in the emitter's own frame. */
  decay: (random: Random) => readonly number[];
}

export const RECOIL_BETA = 0.02;
const ROTOR = { aKev: 15, bKev: 0.0035, topSpin: 18 };
/** The share of recoils that enter the band at its top. The rest feed it from the side, at any spin. */
const TOP_FEEDING = 0.5;

function levelKev(spin: number): number {
  const square = spin * (spin + 1);
  return ROTOR.aKev * square - ROTOR.bKev * square ** 2;
}

/** The transitions 2 to 0, 4 to 2 and so on of a model rotor that stretches a little. It is no real nucleus. */
export const BAND_KEV: readonly number[] = Array.from(
  { length: ROTOR.topSpin / 2 },
  (_, index) => levelKev(2 * index + 2) - levelKev(2 * index),
);

export function rotor(): Emitter {
  const cascades = BAND_KEV.map((_, index) => BAND_KEV.slice(0, index + 1));
  return {
    inBeam: true,
    beta: RECOIL_BETA,
    decay: (random) =>
      random.next() < TOP_FEEDING ? BAND_KEV : at(cascades, Math.floor(random.between(0, cascades.length))),
  };
}

export const standardLinesOf = (name: string): GammaLine[] =>
  nuclideNamed(name).lines.filter(({ isStandard }) => isStandard);

export function cobalt(): Emitter {
  const both = standardLinesOf('Co-60').map(({ energyKev: [energy] }) => energy);
  return { inBeam: false, beta: 0, decay: () => both };
}

/** One line at a time, as often as the standards say. Its cascades are left out, so no peak is lost to summing. */
export function europium(): Emitter {
  let total = 0;
  const lines = standardLinesOf('Eu-152').map(({ energyKev: [energy], intensity: [share] }) => ({
    photons: [energy],
    upTo: (total += share),
  }));
  return {
    inBeam: false,
    beta: 0,
    decay(random) {
      const pick = random.between(0, total);
      return lines.find(({ upTo }) => pick < upTo)?.photons ?? [];
    },
  };
}
