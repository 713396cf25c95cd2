// The main lines of a source that a spectrum does not show, and why.
import { at, groupBy } from '../../common/collections.js';
import type { Match } from './matching.js';
import type { PeakList } from './peak-list.js';
import type { Reading } from './reading.js';
import { type Family, isGammaRay, kevOf, MAIN_FAMILY, NATURAL, type SourceLine, type Sources } from './source-lines.js';

export interface UnseenLine {
  /** The one that emits it. */
  nuclide: string;
  /** In keV. */
  energy: number;
  /** It is `outside` the live channels, `hidden` by a peak of something else, or `absent` from its place. */
  reason: 'outside' | 'hidden' | 'absent';
}

export interface Unseen {
  /** In order of energy. */
  lines: UnseenLine[];
  /** Sources, and members of chains, of which no line was seen. */
  nuclides: string[];
}

/** By its weight in its family. */
const MAIN_LINE = 0.15;
const HIDING_FWHM = 1;

export function unseenOf(
  { names, families }: Sources,
  reading: Reading,
  matches: readonly Match[],
  peaks: PeakList,
): Unseen {
  const seen = new Set(matches.flatMap(({ lines }) => lines.map(({ energyKev }) => energyKev)));
  const isSeen = (family: Family): boolean => reading.areas.has(family);
  const mainLinesOf = ({ lines }: Family): SourceLine[] =>
    lines.filter((line) => isGammaRay(line) && line.weight >= MAIN_LINE);
  // A chain's minor members, such as Pb-210, are seldom seen, and nobody misses them unless they were named.
  const expected = families.filter(
    (family) => family.size > MAIN_FAMILY || at(family.lines, 0).emitter === family.source,
  );
  const lines = expected
    .flatMap(mainLinesOf)
    .filter(({ energyKev }) => !seen.has(energyKev))
    .map((line): UnseenLine => {
      const channel = reading.places.at(kevOf(line)).value;
      const isCovered = peaks.near(channel, HIDING_FWHM * peaks.fwhmAt(channel)).length > 0;
      const reason = peaks.visibleAt(channel) === Infinity ? 'outside' : isCovered ? 'hidden' : 'absent';
      return { nuclide: line.emitter, energy: kevOf(line), reason };
    });
  const bySource = groupBy(families, ({ source }) => source);
  const nuclides = names.flatMap((name) => {
    const own = bySource.get(name) ?? [];
    if (name !== NATURAL && !own.some(isSeen)) return [name];
    const emittersOf = (all: Family[]): string[] => all.map((family) => at(mainLinesOf(family), 0).emitter);
    const shown = emittersOf(own.filter(isSeen));
    return emittersOf(own.filter((family) => expected.includes(family))).filter((emitter) => !shown.includes(emitter));
  });
  return { lines: lines.sort((a, b) => a.energy - b.energy), nuclides: [...new Set(nuclides)] };
}
