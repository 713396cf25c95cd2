// A decay scheme as the chances of each way down it, with the K X-rays and the positrons that come on the way.
import { groupBy, sumOf } from '../common/collections.js';
import { decaySchemeOf, type Feeding, type Transition } from './cascades.js';
import { atomicNumberOf, fluorescenceYield, kAlphaKev, kEdgeKev } from './elements.js';
import { findNuclide } from './line-table.js';

export interface XRay {
  kev: number;
  /** For each vacancy in the K shell. */
  chance: number;
}

export interface Branch {
  to: Level;
  kev: number;
  /** For each time that its level is reached: how often it is taken at all, with a photon, and with a K vacancy. */
  chance: number;
  photon: number;
  vacancy: number;
}

export interface Level {
  kev: number;
  /** How often a decay passes through it. */
  population: number;
  /** How often a decay goes straight to it: in all, with a positron, and with a K vacancy. */
  feeding: { all: number; positron: number; vacancy: number };
  /** It outlasts an amplifier's pulse, so what comes before it does not sum with what follows. */
  isDelayed: boolean;
  /** Its nucleus is made by capturing an electron or emitting a positron. */
  isAfterCapture: boolean;
  branches: Branch[];
  xRays: XRay[];
}

const RESOLVING_TIME_S = 1e-6;
/** The K shell's usual part of the captures, and of the conversions whose coefficient for it is not given. */
const K_SHARE = { capture: 0.8, conversion: 0.83 };
const SAME_X_RAY_KEV = 1;

function xRaysOf(parent: string, z: number): XRay[] {
  const usual = kAlphaKev(z);
  const lines = (findNuclide(parent)?.lines ?? []).filter(
    ({ isXRay, energyKev: [kev] }) => isXRay && kev > 0.93 * usual && kev < 1.2 * usual,
  );
  const [total, merged]: [number, XRay[]] = [sumOf(lines.map(({ intensity }) => intensity[0])), []];
  for (const { energyKev, intensity } of lines.toSorted((a, b) => b.intensity[0] - a.intensity[0])) {
    const chance = (fluorescenceYield(z) * intensity[0]) / total;
    const same = merged.find(({ kev }) => Math.abs(kev - energyKev[0]) < SAME_X_RAY_KEV);
    if (!same) merged.push({ kev: energyKev[0], chance });
    else same.kev += ((energyKev[0] - same.kev) * chance) / (same.chance += chance);
  }
  return merged.length > 0 ? merged : [{ kev: usual, chance: fluorescenceYield(z) }];
}

function levelsIn(parent: string, daughter: string, transitions: Transition[], feedings: Feeding[]): Level[] {
  const z = atomicNumberOf(daughter);
  const [xRays, isCapture] = [xRaysOf(parent, z), z === atomicNumberOf(parent) - 1];
  const energies = [
    ...transitions.flatMap(({ fromKev, toKev }) => [fromKev, toKev]),
    ...feedings.map((each) => each.levelKev),
  ];
  const flowOf = (some: Transition[]): number =>
    sumOf(some.map(({ intensity, alpha }) => intensity * (1 + (alpha ?? 0))));
  const levels = new Map<number, Level>();
  for (const kev of [...new Set(energies)].sort((a, b) => a - b)) {
    const leaving = transitions.filter(({ fromKev, toKev }) => fromKev === kev && toKev < kev);
    const [inflow, outflow] = [flowOf(transitions.filter(({ toKev }) => toKev === kev)), flowOf(leaving)];
    const { positron = 0, capture = Number(isCapture) } = feedings.find(({ levelKev }) => levelKev === kev) ?? {};
    const isListed = feedings.some(({ levelKev }) => levelKev === kev);
    const all = leaving.length > 0 ? Math.max(0, outflow - inflow) : isListed ? positron + capture : 0;
    const [population, part] = [inflow + all, all / (positron + capture || 1)];
    levels.set(kev, {
      ...{ kev, population, xRays, isAfterCapture: isCapture },
      feeding: { all, positron: part * positron, vacancy: part * capture * K_SHARE.capture },
      isDelayed: leaving.some(({ halfLifeS }) => (halfLifeS ?? 0) > RESOLVING_TIME_S),
      branches: leaving.map(({ toKev, energyKev, intensity, alpha, alphaK }) => {
        const photon = intensity / population;
        const inK = alphaK ?? (energyKev > kEdgeKev(z) ? K_SHARE.conversion * (alpha ?? 0) : 0);
        return {
          to: levels.get(toKev) as Level,
          kev: energyKev,
          photon,
          chance: photon * (1 + (alpha ?? 0)),
          vacancy: photon * inK,
        };
      }),
    });
  }
  return [...levels.values()];
}

const known = new Map<string, Level[]>();

/** Each level comes after all that it leads to. There are none for a nuclide whose scheme the library lacks. */
export function levelsOf(name: string): Level[] {
  const cached = known.get(name);
  if (cached) return cached;
  const { transitions = [], feedings = [] } = decaySchemeOf(name) ?? {};
  const fed = groupBy(feedings, ({ daughter }) => daughter);
  const placed = groupBy(transitions, ({ daughter }) => daughter);
  const levels = [...new Set([...placed.keys(), ...fed.keys()])].flatMap((daughter) =>
    levelsIn(name, daughter, placed.get(daughter) ?? [], fed.get(daughter) ?? []),
  );
  known.set(name, levels);
  return levels;
}
