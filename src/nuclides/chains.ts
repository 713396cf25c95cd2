// What grows from a nuclide, and how active it is once the two are in equilibrium.
import { findNuclide, standardLines } from './line-table.js';
import { type GammaLine, lineLike, type LineTable, type Nuclide } from './lines.js';

export interface Member {
  nuclide: Nuclide;
  /** Its activity for each becquerel of the chain's head. */
  ratio: number;
}

/** A sealed source of some age is in equilibrium with daughters that live no longer than this. */
const SHORT_LIVED_DAYS = 60;
/** A daughter that lives longer than this part of its parent's half-life takes too long to follow it. */
const MAX_PART_OF_HEAD = 0.25;
const MIN_RATIO = 1e-4;

/**
 * The nuclide itself, and then the descendants that follow its activity. Those of Ra-226 end before Pb-210, unless
 * `longestDays` is more than the 22 years of that. Infinity gives a whole natural chain.
 */
export function chainOf(head: Nuclide, table = standardLines(), longestDays = SHORT_LIVED_DAYS): Member[] {
  const headDays = head.halfLifeDays ?? Infinity;
  const members = new Map<string, Member>();
  const visit = (nuclide: Nuclide, ratio: number): void => {
    members.set(nuclide.name, { nuclide, ratio: ratio + (members.get(nuclide.name)?.ratio ?? 0) });
    for (const { name, share } of nuclide.daughters ?? []) {
      const daughter = findNuclide(name, table);
      const days = daughter?.halfLifeDays ?? Infinity;
      if (!daughter || days > Math.min(longestDays, MAX_PART_OF_HEAD * headDays) || ratio * share < MIN_RATIO) continue;
      // A daughter lags behind a parent that is dying away, and so is the more active of the two.
      visit(daughter, (ratio * share) / (1 - days / headDays));
    }
  };
  visit(head, 1);
  return [...members.values()];
}

export interface ChainLine extends GammaLine {
  /** The member of the chain that emits it. */
  emitter: string;
}

/** The lines of `chainOf`, in photons per decay of its head, in order of energy. */
export function linesWithProgeny(head: Nuclide, table?: LineTable, longestDays?: number): ChainLine[] {
  const all = chainOf(head, table, longestDays).flatMap(({ nuclide, ratio }) =>
    nuclide.lines.map((line): ChainLine => ({
      ...line,
      intensity: [ratio * line.intensity[0], ratio * line.intensity[1]],
      emitter: nuclide.name,
    })),
  );
  // Users' tables often list a chain's lines under its head.
  const progeny = all.filter(({ emitter }) => emitter !== head.name);
  const repeated = head.isUsers ? head.lines.map((line) => lineLike(line, progeny)) : [];
  return all.filter((line) => !repeated.includes(line)).sort((a, b) => a.energyKev[0] - b.energyKev[0]);
}
