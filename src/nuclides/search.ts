// Finds lines in the library.
import { chainOf, type Member } from './chains.js';
import type { GammaLine, LineTable, Nuclide } from './lines.js';
import { occurrenceOf } from './occurrence.js';

type Bounds = readonly [least: number, most: number];

export interface LineQuery {
  kev?: Bounds | undefined;
  halfLifeDays?: Bounds | undefined;
  /** In photons per decay. */
  minIntensity?: number | undefined;
}

export interface FoundLine {
  nuclide: Nuclide;
  line: GammaLine;
}

const isWithin = (value: number, bounds?: Bounds): boolean => !bounds || (value >= bounds[0] && value <= bounds[1]);

export function linesIn(nuclides: LineTable, { kev, halfLifeDays, minIntensity = 0 }: LineQuery): FoundLine[] {
  return nuclides
    .filter((nuclide) => isWithin(nuclide.halfLifeDays ?? NaN, halfLifeDays))
    .flatMap((nuclide) =>
      nuclide.lines
        .filter(({ energyKev, intensity }) => isWithin(energyKev[0], kev) && intensity[0] >= minIntensity)
        .map((line) => ({ nuclide, line })),
    );
}

/** In order of energy, but with the lines that would explain a peak in most laboratories before the rest. */
export function likeliestFirst(found: readonly FoundLine[]): FoundLine[] {
  const rank = ({ nuclide, line }: FoundLine): number =>
    Number(occurrenceOf(nuclide) === 'rare') * 2 + Number(line.intensity[0] < 0.005);
  return found.toSorted((a, b) => rank(a) - rank(b) || a.line.energyKev[0] - b.line.energyKev[0]);
}

/** The short-lived descendants that have lines, and that were not asked for by name. */
export function progenyAmong(heads: LineTable, table: LineTable): (Member & { head: Nuclide })[] {
  const all = heads.flatMap((head) => chainOf(head, table).map((member) => ({ ...member, head })));
  return all.filter(
    ({ nuclide }, index) =>
      !heads.includes(nuclide) &&
      nuclide.lines.length > 0 &&
      all.findIndex((each) => each.nuclide === nuclide) === index,
  );
}
