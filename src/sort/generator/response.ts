// What a Compton-suppressed germanium detector makes of a gamma ray.
import type { Random } from '../../common/random.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';

export const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);
/** A crystal spans a few degrees, which broadens the peaks of a moving source. */
export const HALF_OPENING_RAD = 0.07;
/** The square of the width that the statistics of charge carriers add, for each keV. */
const CARRIER_KEV = 0.0024;
/** Of the rays that scatter out, the share that first scatter once more. They fill the gap below the peak. */
const SCATTERS_TWICE = 0.2;

/** The chance that a ray which heads for a detector interacts there. Absorbers stop the softest. */
function interactionChance(energyKev: number): number {
  return Math.exp(-((60 / energyKev) ** 3)) / (1 + energyKev / 400) ** 0.6;
}

/** The chance that a ray which interacts leaves all its energy. */
function peakToTotal(energyKev: number): number {
  return 1 / (1 + (energyKev / 900) ** 0.9);
}

/** The chance that a ray which reaches a crystal ends in its peak. */
export const fullEnergyChance = (energyKev: number): number => interactionChance(energyKev) * peakToTotal(energyKev);

/** Both chances at each whole keV, as working them out for every ray took most of the generator's time. */
const TABLE_KEV = 2048;
const INTERACTS = Float64Array.from({ length: TABLE_KEV }, (_, kev) => interactionChance(kev));
const ABSORBED = INTERACTS.map((chance, kev) => chance * peakToTotal(kev));

/** The energy left in the crystal, or 0 if the ray passes through. */
export function depositKev(energyKev: number, random: Random): number {
  const row = Math.min(Math.round(energyKev), TABLE_KEV - 1);
  const fate = random.next();
  if (fate >= (INTERACTS[row] ?? 0)) return 0;
  if (fate < (ABSORBED[row] ?? 0)) return energyKev;
  const once = scatteredKev(energyKev, random);
  return energyKev - (random.next() < SCATTERS_TWICE ? scatteredKev(once, random) : once);
}

/** The energy of a photon after Compton scattering, drawn from the Klein-Nishina distribution by rejection. */
function scatteredKev(energyKev: number, random: Random): number {
  for (;;) {
    const cosine = random.between(-1, 1);
    const kept = 1 / (1 + (energyKev / ELECTRON_MASS_KEV) * (1 - cosine));
    if (random.between(0, 2) < kept * kept * (kept + 1 / kept - 1 + cosine * cosine)) return energyKev * kept;
  }
}

/** The full width at half maximum, of which `noiseKev` is that at zero energy. */
export const resolutionKev = (energyKev: number, noiseKev: number): number =>
  Math.sqrt(noiseKev ** 2 + CARRIER_KEV * energyKev);

/** A deposit as the electronics measure it. */
export function measuredKev(energyKev: number, noiseKev: number, random: Random): number {
  return energyKev + (normal(random) * resolutionKev(energyKev, noiseKev)) / FWHM_PER_SIGMA;
}

/** Marsaglia's polar method. */
export function normal(random: Random): number {
  for (;;) {
    const x = random.between(-1, 1);
    const y = random.between(-1, 1);
    const square = x * x + y * y;
    if (square > 0 && square < 1) return x * Math.sqrt((-2 * Math.log(square)) / square);
  }
}
