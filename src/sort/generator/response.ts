// What a Compton-suppressed germanium detector makes of a gamma ray.
import type { Random } from '../../common/random.js';
import { ELECTRON_MASS_KEV } from '../../spectra/lines/table.js';

const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);
/** The square of the width that the statistics of charge carriers add, for each keV. */
const CARRIER_KEV = 0.0024;
/** Of the rays that scatter out, the share that first scatter once more. They fill the gap below the peak. */
const SCATTERS_TWICE = 0.2;

/** The chance that a ray which heads for a detector interacts there. Absorbers stop the softest. */
export function interactionChance(energyKev: number): number {
  return Math.exp(-((60 / energyKev) ** 3)) / (1 + energyKev / 400) ** 0.6;
}

/** The chance that a ray which interacts leaves all its energy. */
export function peakToTotal(energyKev: number): number {
  return 1 / (1 + (energyKev / 900) ** 0.9);
}

/** The energy left in the crystal, or 0 if the ray passes through. */
export function depositKev(energyKev: number, random: Random): number {
  if (random.next() >= interactionChance(energyKev)) return 0;
  if (random.next() < peakToTotal(energyKev)) return energyKev;
  const once = scatteredKev(energyKev, random);
  return energyKev - (random.next() < SCATTERS_TWICE ? scatteredKev(once, random) : once);
}

/** The energy of a photon after Compton scattering, drawn from the Klein-Nishina distribution by rejection. */
export function scatteredKev(energyKev: number, random: Random): number {
  for (;;) {
    const cosine = random.between(-1, 1);
    const kept = 1 / (1 + (energyKev / ELECTRON_MASS_KEV) * (1 - cosine));
    if (random.between(0, 2) < kept * kept * (kept + 1 / kept - 1 + cosine * cosine)) return energyKev * kept;
  }
}

/** A deposit as the electronics measure it. `noiseKev` is the full width at half maximum at zero energy. */
export function measuredKev(energyKev: number, noiseKev: number, random: Random): number {
  return energyKev + (normal(random) * Math.sqrt(noiseKev ** 2 + CARRIER_KEV * energyKev)) / FWHM_PER_SIGMA;
}

export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
}
