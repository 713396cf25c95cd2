// The level scheme that a decay passes through, from which coincidences follow.
import { cellsByNuclide } from './data-file.js';
import { fromPercent } from './lines.js';

export interface Transition {
  /** The nucleus whose levels these are. */
  daughter: string;
  fromKev: number;
  toKev: number;
  energyKev: number;
  /** Photons per decay. */
  intensity: number;
  /** Conversion electrons for each photon, from all shells and from the K shell. Null is unknown. */
  alpha: number | null;
  alphaK: number | null;
  /** Of the upper level, if that is known to be 100 ns or more. */
  halfLifeS: number | null;
}

/** How often a decay goes straight to one level by emitting a positron, and by capturing an electron. */
export interface Feeding {
  daughter: string;
  levelKev: number;
  positron: number;
  capture: number;
}

export interface DecayScheme {
  transitions: Transition[];
  feedings: Feeding[];
}

type Known = number | null;
type Packed = [[string, number, number, number, number, Known, Known, Known][], [string, number, Known, Known][]];

let packed: Map<string, string[]> | undefined;

/** Undefined for a nuclide that the library has no scheme of. The name is spelled as the library spells it. */
export function decaySchemeOf(name: string): DecayScheme | undefined {
  const [cell] = (packed ??= cellsByNuclide('cascades.gz')).get(name) ?? [];
  if (cell === undefined) return undefined;
  const [transitions, feedings] = JSON.parse(cell) as Packed;
  return {
    transitions: transitions.map(([daughter, fromKev, toKev, energyKev, percent, alpha, alphaK, halfLifeS]) => ({
      ...{ daughter, fromKev, toKev, energyKev, alpha, alphaK, halfLifeS },
      intensity: fromPercent(percent),
    })),
    feedings: feedings.map(([daughter, levelKev, positron, capture]) => ({
      ...{ daughter, levelKev },
      positron: fromPercent(positron ?? 0),
      capture: fromPercent(capture ?? 0),
    })),
  };
}
