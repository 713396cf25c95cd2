// The model nucleus of `egam generate`, which is no real one. config/figures/reaction.scheme draws it.
import { at } from '../../common/collections.js';
import { BAND_KEV } from './emitters.js';

export interface TrueLevel {
  kev: number;
  spin: string;
  band: 'ground' | 'side' | 'isomer';
  /** The percentage of the recoils that enter the scheme here. */
  fed: number;
  /** 0 for a level that decays at once. */
  halfLifeNs: number;
}

/** In the recoil's frame, W = 1 + a2 P2(cos theta) + a4 P4(cos theta). */
export interface Anisotropy {
  a2: number;
  a4: number;
}

interface Branch extends Anisotropy {
  from: TrueLevel;
  to: TrueLevel;
  kev: number;
  multipolarity: string;
  /** The share of its level's decays. */
  branching: number;
}

export interface TrueTransition extends Branch {
  /** Photons for each 100 recoils. Nothing is converted. */
  intensity: number;
}

/** One way down to the ground state. */
export interface Cascade {
  /** The percentage of the recoils that take it. */
  percent: number;
  transitions: readonly TrueTransition[];
}

export const ISOMER_HALF_LIFE_NS = 250;

const STRETCHED_E2 = { multipolarity: 'E2', a2: 0.3, a4: -0.08 };
const STRETCHED_E1 = { multipolarity: 'E1', a2: -0.22, a4: 0 };
const MIXED_DIPOLE = { multipolarity: 'M1+E2', a2: -0.55, a4: 0.04 };
/** The alignment does not outlast the isomer, nor the first 2+ level, which the isomer feeds. */
const ISOTROPIC = { a2: 0, a4: 0 };

function level(band: TrueLevel['band'], kev: number, spin: string, fed: number, halfLifeNs = 0): TrueLevel {
  return { kev, spin, band, fed, halfLifeNs };
}

const GROUND = [0, 0, 3, 5, 7, 8, 8, 7, 6, 10].map((fed, index) => {
  const kev = BAND_KEV.slice(0, index).reduce((sum, each) => sum + each, 0);
  return level('ground', kev, `${2 * index}+`, fed);
});

/** Each band from the bottom up. No two have the same spin and band. */
export const TRUE_LEVELS: readonly TrueLevel[] = [
  ...GROUND,
  level('side', 1420, '5-', 3),
  level('side', 1716, '7-', 4),
  level('side', 2106, '9-', 5),
  level('side', 2596, '11-', 6),
  level('side', 3188.5, '13-', 6),
  level('side', 3838.5, '15-', 10),
  level('isomer', 1102.6, '3+', 0),
  level('isomer', 1373.9, '4-', 2, ISOMER_HALF_LIFE_NS),
  level('isomer', 1531.2, '5-', 3),
  level('isomer', 1709.8, '6-', 7),
];

function branch(from: TrueLevel, to: TrueLevel, kind: Anisotropy & { multipolarity: string }, branching = 1): Branch {
  return { from, to, kev: from.kev - to.kev, ...kind, branching };
}

function branches(): Branch[] {
  const inBand = (name: TrueLevel['band']) => (spin: number) =>
    at(
      TRUE_LEVELS.filter((each) => each.band === name && parseInt(each.spin) === spin),
      0,
    );
  const [ground, side, isomer] = [inBand('ground'), inBand('side'), inBand('isomer')];
  const linkShares = [
    [7, 0.6],
    [9, 0.4],
    [11, 0.25],
    [13, 0.04],
  ] as const;
  return [
    branch(ground(2), ground(0), { ...STRETCHED_E2, ...ISOTROPIC }),
    ...GROUND.slice(2).map((from, index) => branch(from, at(GROUND, index + 1), STRETCHED_E2)),
    branch(side(5), ground(4), STRETCHED_E1),
    ...linkShares.flatMap(([spin, share]) => [
      branch(side(spin), side(spin - 2), STRETCHED_E2, 1 - share),
      branch(side(spin), ground(spin - 1), STRETCHED_E1, share),
    ]),
    branch(side(15), side(13), STRETCHED_E2),
    branch(isomer(3), ground(2), { ...MIXED_DIPOLE, ...ISOTROPIC }),
    branch(isomer(4), isomer(3), { ...STRETCHED_E1, ...ISOTROPIC }),
    branch(isomer(5), isomer(4), MIXED_DIPOLE),
    branch(isomer(6), isomer(5), MIXED_DIPOLE, 0.7),
    branch(isomer(6), isomer(4), STRETCHED_E2, 0.3),
  ];
}

const BRANCHES = branches();

/** The percentage of the recoils that pass through a level. */
function population(of: TrueLevel): number {
  return BRANCHES.filter(({ to }) => to === of).reduce(
    (sum, { from, branching }) => sum + branching * population(from),
    of.fed,
  );
}

export const TRUE_TRANSITIONS: readonly TrueTransition[] = BRANCHES.map((each) => ({
  ...each,
  intensity: each.branching * population(each.from),
}));

function cascadesFrom(start: TrueLevel, percent: number): Cascade[] {
  const ways = TRUE_TRANSITIONS.filter(({ from }) => from === start);
  if (ways.length === 0) return [{ percent, transitions: [] }];
  return ways.flatMap((first) =>
    cascadesFrom(first.to, percent * first.branching).map((rest) => ({
      percent: rest.percent,
      transitions: [first, ...rest.transitions],
    })),
  );
}

export const TRUE_CASCADES: readonly Cascade[] = TRUE_LEVELS.filter(({ fed }) => fed > 0).flatMap((entry) =>
  cascadesFrom(entry, entry.fed),
);
