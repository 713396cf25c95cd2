// The chances that a photon is seen whole, and that it is seen at all.
import { at } from '../../common/collections.js';
import { curveOf, rangeOf } from '../../spectra/efficiency.js';
import type { Efficiency } from '../../spectra/items.js';
import { type Absorption, NO_ABSORPTION } from './self-absorption.js';

export interface Response {
  peak: (kev: number) => number;
  total: (kev: number) => number;
  /** How much likelier two photons are to be seen whole together than apart. In a large source they share their place. */
  together: number;
}

/** The total over the peak efficiency at 662 keV, the power of the energy by which that grows, and `together`. */
export type SummingParameters = readonly number[];

export const NO_SUMMING: SummingParameters = [0, 1, 0];
/** Wide enough for any germanium detector, and for an array whose crystals seldom sum. */
export const USUAL_SUMMING = { means: [3.8, 0.85, 1.1], spreads: [2, 0.15, 0.5] };

/** Measured efficiencies below the curve's points, as pairs of keV and efficiency in order of energy. */
export type LowPoints = readonly (readonly number[])[];

/** Even a soft photon is sometimes scattered on its way in. */
const SOFT_RATIO = 1.15;
/** Absorption in a window or a dead layer goes as this power of the energy. */
export const ABSORPTION_POWER = -2.8;
/** No detector's efficiency goes on rising below this. */
const PLATEAU_KEV = 100;
const [MIN_EFFICIENCY, MAX_TOTAL] = [1e-7, 0.97];
const LOWEST_TYPED_KEV = 50;

export function totalOverPeak([atCaesium = 0, power = 1]: SummingParameters, kev: number): number {
  const soft = Math.min(atCaesium, SOFT_RATIO);
  return soft + (atCaesium - soft) * (kev / 662) ** power;
}

/** Below this energy the curve has no points. */
export const lowestKevOf = (efficiency: Efficiency): number => rangeOf(efficiency)?.[0] ?? LOWEST_TYPED_KEV;

/** X-rays sum from far below the curve's points, where a power law would be wrong by decades. */
function withLowEnd(efficiency: Efficiency, lowPoints: LowPoints): (kev: number) => number {
  const [curve, lowest] = [curveOf(efficiency), lowestKevOf(efficiency)];
  const slope = Math.log(curve(1.01 * lowest) / curve(lowest)) / Math.log(1.01);
  const edge = slope < 0 ? Math.min(lowest, PLATEAU_KEV) : lowest;
  const anchors = [...lowPoints.filter(([kev = 0]) => kev < edge), [edge, curve(edge)]].map(([kev = 0, value = 0]) => ({
    depth: (kev / edge) ** ABSORPTION_POWER,
    log: Math.log(Math.max(value, MIN_EFFICIENCY)),
  }));
  return (kev) => {
    if (kev >= edge) return curve(kev);
    const depth = (kev / edge) ** ABSORPTION_POWER;
    const index = anchors.findIndex((anchor) => anchor.depth <= depth);
    const [above, other] = [at(anchors, index), anchors[index > 0 ? index - 1 : anchors.length - 1]];
    const measured = other && other !== above ? (other.log - above.log) / (other.depth - above.depth) : undefined;
    const fall = measured ?? slope / ABSORPTION_POWER;
    return Math.exp(above.log + (index > 0 ? fall : Math.min(0, fall)) * (depth - above.depth));
  };
}

function remembered(valueAt: (kev: number) => number): (kev: number) => number {
  const known = new Map<number, number>();
  return (kev) => known.get(kev) ?? known.set(kev, valueAt(kev)).get(kev) ?? 0;
}

export interface Conditions {
  efficiency: Efficiency;
  summing: SummingParameters;
  lowPoints: LowPoints;
  absorption?: Absorption;
}

export function responseOf({ efficiency, summing, lowPoints, absorption = NO_ABSORPTION }: Conditions): Response {
  const curve = withLowEnd(efficiency, lowPoints);
  const standard = remembered((kev) => Math.max(curve(kev) || 0, MIN_EFFICIENCY));
  return {
    peak: remembered((kev) => standard(kev) * absorption.peak(kev)),
    total: remembered((kev) =>
      Math.min(MAX_TOTAL, standard(kev) * absorption.total(kev) * totalOverPeak(summing, kev)),
    ),
    together: summing[2] ?? 0,
  };
}
