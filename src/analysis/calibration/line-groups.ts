// The lines of a family as a detector shows them: those that it cannot part make one peak.
import { at, sumOf } from '../../common/collections.js';
import { type Family, kevOf, type SourceLine } from './source-lines.js';

export interface LineGroup {
  family: Family;
  /** The strongest first. */
  lines: SourceLine[];
  kev: number;
  kevError: number;
  strength: number;
}

/** In FWHM. Lines within the first always make one peak, and those within the second may. */
const [MERGED, PERHAPS_MERGED] = [0.5, 1.1];

/** Those that no X-ray leads, with the strongest first. */
export function groupsOf(family: Family, fwhmKevAt: (kev: number) => number): LineGroup[] {
  const groups: LineGroup[] = [];
  let left = family.lines;
  while (left.length > 0) {
    const lead = at(left, 0);
    const fwhm = fwhmKevAt(kevOf(lead));
    const within = (widths: number): SourceLine[] =>
      left.filter((line) => Math.abs(kevOf(line) - kevOf(lead)) <= widths * fwhm);
    const lines = within(MERGED);
    const [narrow, wide] = [meanOf(lines), meanOf(within(PERHAPS_MERGED))];
    const kevError = Math.hypot(lead.energyKev[1], (wide - narrow) / 2);
    if (!lead.isXRay) groups.push({ family, lines, kev: (narrow + wide) / 2, kevError, strength: strengthOf(lines) });
    left = left.filter((line) => !lines.includes(line));
  }
  return groups.sort((a, b) => b.strength - a.strength);
}

const strengthOf = (lines: readonly SourceLine[]): number => sumOf(lines.map(({ strength }) => strength));
const meanOf = (lines: readonly SourceLine[]): number =>
  sumOf(lines.map((line) => line.strength * kevOf(line))) / strengthOf(lines);
