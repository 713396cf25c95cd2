// The ways in which a peak's area may depend on energy: a kind of detector or shield, and four coefficients that adjust it.
import { at, clamp, firstAtLeast } from '../../common/collections.js';
import { Estimate } from './estimate.js';
import type { Scene } from './scene.js';

export interface Shield {
  material: 'lead' | 'steel';
  cm: number;
}

export interface CurvePoint {
  /** The logarithm of the efficiency, but for a constant. */
  log: number;
  /** What the coefficients multiply: the level, the slope, the curvature and the absorption. */
  terms: number[];
  /** The part of `log` that is lost in windows and shields. */
  absorption: number;
}

export interface Curve {
  /** The chance of it before any peak is looked at. */
  weight: number;
  shield: Shield | null;
  at: (kev: number) => CurvePoint;
  /** The coefficients, with nothing known of the level. */
  response: Estimate;
}

/** The sigma of a level that could be anything. */
export const ANY_LEVEL = 30;
const KEV = [30, 60, 100, 150, 200, 300, 400, 600, 800, 1000, 1500, 3000];
/** For each cm, at those energies. Lead's K edge is left out, since little passes on either side of it. */
const ATTENUATION = {
  lead: [330, 62, 60, 21.7, 10.6, 4.3, 2.5, 1.35, 0.97, 0.78, 0.58, 0.48],
  steel: [62, 8.7, 2.7, 1.44, 1.1, 0.84, 0.72, 0.6, 0.52, 0.47, 0.38, 0.28],
};
/** The energies at which a thin window, an ordinary end cap and a thick dead layer or sample let 1/e through. */
const WINDOWS = [
  { kev: 55, weight: 0.4 },
  { kev: 20, weight: 0.3 },
  { kev: 100, weight: 0.2 },
];
const SHIELDS: readonly Shield[] = [
  ...[0.1, 0.3, 0.8, 2, 5].map((cm): Shield => ({ material: 'lead', cm })),
  ...[1.5, 5].map((cm): Shield => ({ material: 'steel', cm })),
];
const SHIELD_WEIGHT = 0.015;
/** The room's lines, and a sample in another place, do not follow a measured efficiency. */
const OTHER_THAN_MEASURED = 0.3;

function attenuation({ material, cm }: Shield, kev: number): number {
  const upper = clamp(firstAtLeast(KEV, kev), 1, KEV.length - 1);
  const [low, high] = [at(ATTENUATION[material], upper - 1), at(ATTENUATION[material], upper)];
  return (
    cm * low * (high / low) ** (Math.log(kev / at(KEV, upper - 1)) / Math.log(at(KEV, upper) / at(KEV, upper - 1)))
  );
}

/** It follows the logarithm of the energy, and levels off where a crystal stops every photon. */
const hardness = (kev: number): number => Math.log(Math.hypot(kev, 110) / 600);

function pointOf(kev: number, bare: number, absorption: number): CurvePoint {
  const x = hardness(kev);
  return { log: bare - absorption, terms: [1, x, x * x, -absorption], absorption };
}

export function curvesFor(scene: Scene): Curve[] {
  const slope = scene.isCoarse ? -1 : -0.85;
  const usual = (windowKev: number, shield: Shield | null) => (kev: number) =>
    pointOf(kev, slope * hardness(kev), (windowKev / kev) ** 2.5 + (shield ? attenuation(shield, kev) : 0));
  const response = Estimate.aboutZero([ANY_LEVEL, 0.27, 0.1, 0.3]);
  const hasOwn = scene.measuredEfficiency(600) !== undefined;
  const part = hasOwn ? OTHER_THAN_MEASURED : 1;
  const curves: Curve[] = [
    ...WINDOWS.map(({ kev, weight }) => ({ weight: part * weight, shield: null, at: usual(kev, null), response })),
    ...SHIELDS.map((shield) => ({ weight: part * SHIELD_WEIGHT, shield, at: usual(20, shield), response })),
  ];
  if (!hasOwn) return curves;
  const ordinary = usual(55, null);
  const measured = (kev: number): CurvePoint => {
    const own = scene.measuredEfficiency(kev);
    const point = ordinary(kev);
    return own ? { ...point, log: Math.log(own.value) + point.log - ordinary(own.kev).log } : { ...point, log: -100 };
  };
  const close = Estimate.aboutZero([ANY_LEVEL, 0.1, 0.04, 0.3]);
  return [{ weight: 1 - part, shield: null, at: measured, response: close }, ...curves];
}
