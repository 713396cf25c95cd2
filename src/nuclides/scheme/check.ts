// What is suspect in a scheme that can still be drawn.
import { groupBy } from '../../common/collections.js';
import { type Balance, balanceOf, kevText, pairText } from './balance.js';
import { type Energy, heightKev, type Level, type Scheme, type Transition } from './model.js';

const UNSEEN_LINK_KEV = 300;

interface Warning {
  line: number;
  message: string;
}

/** An unknown's value above `root`, which is the ground state or another unknown, as a chain of links gives it. */
interface Tie {
  root: string;
  kev: number;
  doubts: Energy[];
}

export interface Unknowns {
  ties: Map<string, Tie>;
  drawnKev: Record<string, number>;
}

/** An unknown is drawn where the file says, or else where its first link puts it, or else at the foot. */
export function placeUnknowns(transitions: readonly Transition[], statedKev: Scheme['unknownsKev']): Unknowns {
  const links = transitions.filter(({ from, to }) => from.energy.base !== to.energy.base);
  const ties = new Map<string, Tie>();
  const follow = (base: string, tie: Tie): void => {
    if (ties.has(base)) return;
    ties.set(base, tie);
    for (const { energy, from, to } of links) {
      if (!energy) continue;
      const riseKev = to.energy.kev + energy.kev - from.energy.kev;
      const doubts = [...tie.doubts, energy, from.energy, to.energy];
      if (to.energy.base === base) follow(from.energy.base, { ...tie, kev: tie.kev + riseKev, doubts });
      if (from.energy.base === base) follow(to.energy.base, { ...tie, kev: tie.kev - riseKev, doubts });
    }
  };
  const bases = ['', ...Object.keys(statedKev), ...links.flatMap(({ from, to }) => [to.energy.base, from.energy.base])];
  for (const root of bases) follow(root, { root, kev: statedKev[root] ?? 0, doubts: [] });
  const drawnKev = { ...Object.fromEntries([...ties].map(([base, { kev }]) => [base, kev])), ...statedKev };
  // A link of unknown energy says only that its band lies higher.
  for (const { energy, from, to } of links) {
    const { base, kev } = from.energy;
    if (energy || base === '' || base in statedKev || ties.get(base)?.root !== base) continue;
    const lowestKev = heightKev(to, { unknownsKev: drawnKev }) + UNSEEN_LINK_KEV - kev;
    drawnKev[base] = Math.max(drawnKev[base] ?? 0, lowestKev);
  }
  return { ties, drawnKev };
}

export function warningsOf(scheme: Scheme, { ties }: Unknowns): Warning[] {
  const warnings: Warning[] = [];
  const warn = (line: number, message: string | undefined): void => {
    if (message) warnings.push({ line, message });
  };
  const atEnergy = groupBy(scheme.levels, ({ energy }) => energy.kev);
  const leaving = groupBy(scheme.transitions, ({ from }) => from);
  for (const level of scheme.levels) {
    const first = atEnergy.get(level.energy.kev)?.find((other) => isSameLevel(other, level));
    if (first && first !== level)
      warn(level.line, `The level at ${level.energy.text} is already on line ${first.line}`);
    if (level.fed !== undefined && !scheme.parent) warn(level.line, '"fed" is not drawn without a "parent" line');
  }
  for (const transition of scheme.transitions) {
    const first = leaving.get(transition.from)?.find(({ to }) => to === transition.to);
    if (first && first !== transition)
      warn(transition.line, `The transition ${pairText(transition)} is given twice, first on line ${first.line}`);
    warn(transition.line, energyFault(transition, scheme, ties));
  }
  return warnings.sort((a, b) => a.line - b.line);
}

function isSameLevel(a: Level, b: Level): boolean {
  // Bands of other nuclei, and those that are not yet linked, each start from a 0 of their own.
  const isBandHead = a.energy.kev === 0 && a.band !== b.band;
  return a.energy.kev === b.energy.kev && a.energy.base === b.energy.base && a.spin === b.spin && !isBandHead;
}

export function energySumOf(
  { energy, from, to }: Required<Pick<Transition, 'energy' | 'from' | 'to'>>,
  scheme: Scheme,
  ties: Unknowns['ties'],
): Balance {
  const [upper, lower] = from.energy.base === to.energy.base ? [] : [from, to].map((end) => ties.get(end.energy.base));
  const gapKev = from.energy.kev + (upper?.kev ?? 0) - to.energy.kev - (lower?.kev ?? 0);
  const doubts = [energy, from.energy, to.energy, ...(upper?.doubts ?? []), ...(lower?.doubts ?? [])];
  return balanceOf(energy.kev, gapKev, doubts, scheme.nuclide?.mass);
}

function energyFault(transition: Transition, scheme: Scheme, ties: Unknowns['ties']): string | undefined {
  const { energy, from, to } = transition;
  if (heightKev(from, scheme) < heightKev(to, scheme)) return `The transition ${pairText(transition)} goes upward`;
  if (!energy) return undefined;
  const { fits, gapKev, missKev, allowedKev } = energySumOf({ energy, from, to }, scheme, ties);
  const isLink = from.energy.base !== to.energy.base;
  if (fits) return undefined;
  return (
    `${energy.text} keV does not match the ${kevText(gapKev)} keV ${pairText(transition)}` +
    `${isLink ? ' that the other links give' : ''}: it is ${kevText(missKev)} out, and the tolerance is ${kevText(allowedKev)}`
  );
}
