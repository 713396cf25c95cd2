// Which lines stand for a nuclide, and whose half-life its activity follows.
import { chainOf, linesWithProgeny } from '../../nuclides/chains.js';
import { findNuclide } from '../../nuclides/line-table.js';
import { type GammaLine, isAnnihilation, type LineTable, type Nuclide } from '../../nuclides/lines.js';
import type { Emitter } from './emissions.js';

const isUsable = (line: GammaLine, least: number): boolean =>
  !line.isXRay && line.energyKev[0] > 40 && line.intensity[0] >= least;
/** A nuclide whose own lines are all weaker is measured by its progeny. */
const GOOD_INTENSITY = 0.015;
const FAINT_INTENSITY = 0.005;

/** With its short-lived progeny, or with its whole chain if those have no lines. Those in `apart` and theirs are left out. */
export function withProgeny(head: Nuclide, table: LineTable, apart: readonly Nuclide[] = []): Emitter {
  const isBright = linesWithProgeny(head, table).some((line) => isUsable(line, FAINT_INTENSITY));
  const longestDays =
    isBright || head.lines.some((line) => line.intensity[0] > GOOD_INTENSITY * 2) ? undefined : Infinity;
  const others = apart.filter(
    (other) => other !== head && !chainOf(other, table, Infinity).some(({ nuclide }) => nuclide === head),
  );
  const taken = new Set(others.flatMap((other) => chainOf(other, table).map(({ nuclide }) => nuclide.name)));
  const members = chainOf(head, table, longestDays)
    .map(({ nuclide: { name }, ratio }) => ({ name, ratio }))
    .filter(({ name }) => name === head.name || !taken.has(name));
  const lines = linesWithProgeny(head, table, longestDays).filter(({ emitter }) =>
    members.some(({ name }) => name === emitter),
  );
  return { name: head.name, lines, members };
}

export const alone = ({ name, lines }: Nuclide): Emitter => ({
  name,
  lines: lines.map((line) => ({ ...line, emitter: name })),
  members: [{ name, ratio: 1 }],
});

export const hasGoodLine = ({ lines }: Nuclide): boolean => lines.some((line) => isUsable(line, GOOD_INTENSITY));

export const hasOnlyAnnihilation = ({ lines }: Emitter): boolean =>
  lines.some(isAnnihilation) && !lines.some((line) => !isAnnihilation(line) && isUsable(line, FAINT_INTENSITY));

/** Nuclides that would be gone within days, or within minutes, unless this ancestor were making them. */
const USUAL_ANCESTORS: Readonly<Record<string, readonly string[]>> = {
  'Ra-226': ['Pb-214', 'Bi-214'],
  'U-238': ['Th-234', 'Pa-234m', 'Pa-234'],
  'U-235': ['Th-231'],
  'Th-232': ['Ac-228'],
  'Th-228': ['Ra-224', 'Rn-220', 'Pb-212', 'Bi-212', 'Tl-208'],
  'Ru-106': ['Rh-106'],
  'Ce-144': ['Pr-144'],
};

/** The nuclide itself, or the ancestor that keeps it alive. `present` are those that the sample is known to hold. */
export function supportOf(nuclide: Nuclide, present: readonly Nuclide[], table: LineTable): Nuclide {
  const parent = present.find(
    (other) => other !== nuclide && chainOf(other, table).some((member) => member.nuclide === nuclide),
  );
  const isInThorium = nuclide.name === 'Th-228' && present.some(({ name }) => ['Ac-228', 'Th-232'].includes(name));
  const usual = isInThorium
    ? 'Th-232'
    : Object.keys(USUAL_ANCESTORS).find((head) => USUAL_ANCESTORS[head]?.includes(nuclide.name));
  const isShortLived = (each: Nuclide): boolean => Object.values(USUAL_ANCESTORS).flat().includes(each.name);
  const ancestor =
    (parent && !isShortLived(parent) ? parent : undefined) ?? (usual ? findNuclide(usual, table) : parent);
  return ancestor ? supportOf(ancestor, present, table) : nuclide;
}
