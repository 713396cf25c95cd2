// Whether a transition's energy is the difference of its levels.
import type { Energy, Level } from './model.js';

export const STANDARD_ERRORS = 3;
const ATOMIC_MASS_KEV = 931_494;
/** With no nuclide named, allow for the recoil of a light one. */
const ASSUMED_MASS = 20;
const ARITHMETIC_KEV = 1e-9;

export interface Balance {
  gapKev: number;
  /** How far the transition's energy is from the gap, either way. */
  missKev: number;
  /** The stated errors in quadrature. */
  errorKev: number;
  allowedKev: number;
  fits: boolean;
}

export const recoilKevOf = (gammaKev: number, mass: number): number => gammaKev ** 2 / (2 * mass * ATOMIC_MASS_KEV);

/** `doubts` are all the figures that went into the transition's energy and the gap. */
export function balanceOf(gammaKev: number, gapKev: number, doubts: readonly Energy[], mass = ASSUMED_MASS): Balance {
  // Recoil only lowers a photon's energy. Many tables leave it out, so it is allowed and not required.
  const recoilKev = gammaKev < gapKev ? recoilKevOf(gammaKev, mass) : 0;
  const errorKev = Math.sqrt(doubts.reduce((sum, each) => sum + each.errorKev ** 2, 0));
  const allowedKev = doubts.reduce((sum, each) => sum + each.roundingKev, STANDARD_ERRORS * errorKev + recoilKev);
  const missKev = Math.abs(gammaKev - gapKev);
  return { gapKev, missKev, errorKev, allowedKev, fits: missKev <= allowedKev + ARITHMETIC_KEV };
}

export function kevText(kev: number): string {
  return String(Number(Math.abs(kev) < 0.1 ? kev.toPrecision(2) : kev.toFixed(3)));
}

export function pairText({ from, to }: { from: Level; to: Level }): string {
  return `from ${from.energy.text} to ${to.energy.text}`;
}
