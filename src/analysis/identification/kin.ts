// Which nuclides come together because they are in one decay chain.
import { chainOf } from '../../nuclides/chains.js';
import { findNuclide } from '../../nuclides/line-table.js';
import type { LineTable, Nuclide } from '../../nuclides/lines.js';

export interface Kinship {
  /** The activity of the one for each becquerel of the other, in equilibrium. */
  ratio: number;
  /** The one follows the other within weeks, or both follow a third, so chemistry cannot keep them apart for long. */
  isClose: boolean;
}

/** The activity of U-235 for each becquerel of U-238 in natural uranium. */
const U235_IN_URANIUM = 0.046;
const SERIES = [
  [
    ['U-238', 1],
    ['U-235', U235_IN_URANIUM],
  ],
  [['Th-232', 1]],
] as const;
/** Radon leaves its radium, so its progeny are close to each other and not to Ra-226. */
const CLOSE_HEADS = ['U-238', 'Rn-222', 'Th-228', 'Ac-227'];

const MAX_MASS_LOST = 32;
const masses = new WeakMap<Nuclide, number>();

/** NaN for a source that a user has named freely. */
export function massOf(nuclide: Nuclide): number {
  if (!masses.has(nuclide)) masses.set(nuclide, Number(/\d+/.exec(nuclide.name)?.[0]));
  return masses.get(nuclide) ?? NaN;
}

const mayBeRelated = (one: number, other: number): boolean =>
  (one - other) % 4 === 0 && Math.abs(one - other) <= MAX_MASS_LOST;

type Ratios = Map<string, number>;

/** Gives how the first nuclide stands to the second, if they are related. */
export function kinshipsIn(table: LineTable): (one: Nuclide, other: Nuclide) => Kinship | undefined {
  const ratiosOf = (head: Nuclide | undefined, days?: number, scale = 1): [string, number][] =>
    head ? chainOf(head, table, days).map(({ nuclide, ratio }) => [nuclide.name, scale * ratio]) : [];
  const series = SERIES.map(
    (heads): Ratios => new Map(heads.flatMap(([name, scale]) => ratiosOf(findNuclide(name, table), Infinity, scale))),
  );
  const close = CLOSE_HEADS.map((name): Ratios => new Map(ratiosOf(findNuclide(name, table))));
  const known = new Map<Nuclide, Ratios>();
  const progenyOf = (head: Nuclide): Ratios => {
    const ratios = known.get(head) ?? new Map(ratiosOf(head));
    known.set(head, ratios);
    return ratios;
  };
  const natural = new Set(series.flatMap((ratios) => [...ratios.keys()]));
  return (one, other) => {
    // Beta decay keeps the mass number and alpha decay takes four from it, which rules out most pairs at once.
    if (!natural.has(one.name) && !mayBeRelated(massOf(one), massOf(other))) return undefined;
    const hasBoth = (ratios: Ratios): boolean => ratios.has(one.name) && ratios.has(other.name);
    const near = [...close, progenyOf(other)].find(hasBoth);
    const ratios = near ?? [...series, progenyOf(one)].find(hasBoth);
    return (
      ratios && { ratio: (ratios.get(one.name) ?? 1) / (ratios.get(other.name) ?? 1), isClose: near !== undefined }
    );
  };
}
