// How the rings differ in the runs of `egam generate`, so that an analysis which ignores their efficiencies is wrong.
import type { Anisotropy } from './nucleus.js';

/** Absorbers cost the rings near the beam their soft rays, and those near 90 degrees have smaller crystals. */
const RINGS = [
  { upToDeg: 30, scale: 1, absorberKev: 70, fall: 0 },
  { upToDeg: 60, scale: 0.95, absorberKev: 50, fall: 0 },
  { upToDeg: 90, scale: 1, absorberKev: 0, fall: 0.2 },
  { upToDeg: 120, scale: 0.95, absorberKev: 0, fall: 0.2 },
  { upToDeg: 150, scale: 1, absorberKev: 50, fall: 0 },
  { upToDeg: 180, scale: 0.9, absorberKev: 60, fall: 0 },
] as const;

/** Leaves room for W to rise above 1, as a chance cannot. */
const MOST_W = 1.3;

/** The chance that an isotropic ray which is given to a detector at this angle reaches its crystal. */
export function reachChance(kev: number, thetaDeg: number): number {
  const { scale, absorberKev, fall } = RINGS.find(({ upToDeg }) => thetaDeg <= upToDeg) ?? RINGS[5];
  return (scale * Math.exp(-((absorberKev / kev) ** 2))) / (1 + kev / 400) ** fall / MOST_W;
}

/** W at an angle in the emitter's own frame. */
export function distributionAt({ a2, a4 }: Anisotropy, cosine: number): number {
  const square = cosine * cosine;
  return 1 + (a2 * (3 * square - 1)) / 2 + (a4 * (35 * square * square - 30 * square + 3)) / 8;
}
