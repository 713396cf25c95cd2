// Cuts an axis into the stretches round its lines. Two stretches make a block of the matrix, which has a background of its own.
import { at } from '../../common/collections.js';
import type { Place } from './scheme-lines.js';

/** In FWHM: how far a stretch reaches beyond its outer lines, and how far apart those may be. */
const [MARGIN, MAX_SPAN] = [4.5, 9];

/** From `low` up to but not including `high`. */
export interface Region {
  low: number;
  high: number;
}

/** Parts a row of lines at its widest gap, until all the parts are short. */
function grouped(lines: readonly Place[]): (readonly Place[])[] {
  const [first, last] = [at(lines, 0), at(lines, lines.length - 1)];
  if (last.channel - first.channel <= MAX_SPAN * first.fwhm) return [lines];
  const gaps = lines.slice(1).map((line, index) => (line.channel - at(lines, index).channel) / line.fwhm);
  const cut = gaps.indexOf(Math.max(...gaps)) + 1;
  return [...grouped(lines.slice(0, cut)), ...grouped(lines.slice(cut))];
}

/** No channel is in two. */
export function regionsOf(lines: readonly Place[], length: number): Region[] {
  const groups = grouped(lines.toSorted((a, b) => a.channel - b.channel));
  const between = (below: Place | undefined, above: Place | undefined): number | undefined =>
    below && above && Math.ceil((below.channel + above.channel) / 2);
  return groups.map((group, index) => {
    const [first, last] = [at(group, 0), at(group, group.length - 1)];
    return {
      low: Math.max(between(groups[index - 1]?.at(-1), first) ?? 0, Math.floor(first.channel - MARGIN * first.fwhm)),
      high: Math.min(between(last, groups[index + 1]?.[0]) ?? length, Math.ceil(last.channel + MARGIN * last.fwhm) + 1),
    };
  });
}
