// What an analysis of the runs of `egam generate` should find. All of it is worked out, and none is drawn at random.
import { UserError } from '../../common/errors.js';
import { simulatedArray, type SimulatedDetector } from './array.js';
import { RECOIL_BETA } from './emitters.js';
import { TRUE_CASCADES, TRUE_TRANSITIONS, type TrueTransition } from './nucleus.js';
import { FWHM_PER_SIGMA, fullEnergyChance, HALF_OPENING_RAD, resolutionKev } from './response.js';
import { distributionAt, reachChance } from './rings.js';

export { ISOMER_HALF_LIFE_NS, TRUE_CASCADES, TRUE_LEVELS, TRUE_TRANSITIONS } from './nucleus.js';
export type { TrueLevel, TrueTransition } from './nucleus.js';

const ARRAY = simulatedArray();
const degreesOf = ({ thetaRad }: SimulatedDetector): number => (thetaRad * 180) / Math.PI;
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The detectors at any of these angles in degrees, or else all. */
const ringsAt = (thetas?: readonly number[]): SimulatedDetector[] =>
  ARRAY.filter((detector) => thetas?.some((theta) => Math.abs(theta - degreesOf(detector)) < 0.1) ?? true);

/** The one within half a keV. */
export function trueTransition(kev: number): TrueTransition {
  const found = TRUE_TRANSITIONS.find((each) => Math.abs(each.kev - kev) < 0.5);
  if (!found) throw new UserError(`The model nucleus has no transition at ${kev} keV`);
  return found;
}

/** How many of 100 recoils give off all of these transitions. */
export function trueCoincidences(...kevs: number[]): number {
  const wanted = kevs.map(trueTransition);
  if (new Set(wanted).size < wanted.length) return 0;
  return TRUE_CASCADES.filter(({ transitions }) => wanted.every((each) => transitions.includes(each))).reduce(
    (sum, { percent }) => sum + percent,
    0,
  );
}

/** The chance that an isotropic ray from rest ends in its peak, in the rings at these angles or in the whole array. */
export function trueEfficiency(kev: number, thetas?: readonly number[]): number {
  const reached = ringsAt(thetas).reduce((sum, detector) => sum + reachChance(kev, degreesOf(detector)), 0);
  return (reached / ARRAY.length) * fullEnergyChance(kev);
}

/** A transition's W averaged over those rings, by their efficiencies. Over the whole array it is within 3% of 1. */
export function trueMeanW(kev: number, thetas?: readonly number[]): number {
  const [transition, detectors] = [trueTransition(kev), ringsAt(thetas)];
  const weight = (detector: SimulatedDetector): number => reachChance(kev, degreesOf(detector));
  const seen = detectors.map((each) => weight(each) * distributionAt(transition, Math.cos(each.thetaRad)));
  return mean(seen) / mean(detectors.map(weight));
}

/**
 * The line at the first angles with the gate at the second, over the reverse. The rays of a cascade are independent, so
 * each yield is a product of two W. The recoil's speed is left out, as it cancels between mirror rings to first order.
 */
export function trueDco(lineKev: number, gateKev: number, first = [22.4, 157.6], second = [75.5, 104.5]): number {
  const anisotropy = (kev: number): number => trueMeanW(kev, first) / trueMeanW(kev, second);
  return anisotropy(lineKev) / anisotropy(gateKev);
}

/** The root mean square of the detectors' widths. In beam it includes the Doppler broadening across a crystal. */
export function trueFwhmKev(kev: number, { inBeam = true } = {}): number {
  const broadening = inBeam ? (FWHM_PER_SIGMA * kev * RECOIL_BETA * HALF_OPENING_RAD) / Math.sqrt(3) : 0;
  return Math.sqrt(
    mean(
      ARRAY.map(({ noiseKev, thetaRad }) => resolutionKev(kev, noiseKev) ** 2 + (broadening * Math.sin(thetaRad)) ** 2),
    ),
  );
}
