// The lines that make up each peak of a reading, and the energy that such a blend has.
import { at, sumOf } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';
import type { PeakList, RankedPeak } from './peak-list.js';
import type { Reading } from './reading.js';
import { kevOf, type SourceLine } from './source-lines.js';

export interface PlacedLine extends SourceLine {
  channel: number;
  /** What the other lines of its family lead one to expect. */
  area: number;
}

export interface Match {
  peak: RankedPeak;
  /** The line that names the peak, and then any that are too close to it to have peaks of their own. */
  lines: PlacedLine[];
  fwhmKev: number;
  /** The peak may well be something else, so it is a point only if there are too few others. */
  isUnsure: boolean;
  /** Those of `lines` that the centroid has been freed of. They are still in the area. */
  resolved?: PlacedLine[];
}

/** A line this many widths from a peak, with none of its own, is taken to be inside it. */
const BLEND_FWHM = 1.3;
/** A peak is sure if it has this evidence, or is one of the leading ones. */
const SURE = { evidence: 1, rank: 5 };
/** Shields and samples give X-rays of their own, which a minor line could be taken for. */
const X_RAYS = { belowKev: 100, leastWeight: 0.03 };
/** The part of a blend's shift that is in doubt, as the areas of its lines are only foretold. */
const SHIFT_DOUBT = 0.4;

/** Every line of the families that were seen, with the largest first. */
export function placedLines({ areas, places }: Reading): PlacedLine[] {
  return [...areas]
    .flatMap(([{ lines }, fit]) =>
      lines.map((line) => ({
        ...line,
        channel: places.at(kevOf(line)).value,
        area: line.strength * Math.exp(fit.at(kevOf(line)).value),
      })),
    )
    .sort((a, b) => b.area - a.area);
}

export function matchesOf(reading: Reading, lines: readonly PlacedLine[], peaks: PeakList): Match[] {
  const matches = reading.sightings.map(({ group, peak, evidence }, index): Match => {
    const lead = at(group.lines, 0);
    const channelsAKev = reading.places.at(group.kev + 0.5).value - reading.places.at(group.kev - 0.5).value;
    const fwhmKev = peak.fwhm[0] / Math.abs(channelsAKev);
    const own = lines.filter(({ energyKev, emitter }) => energyKev === lead.energyKev && emitter === lead.emitter);
    const isAmongXRays = group.kev < X_RAYS.belowKev && lead.weight * group.family.size < X_RAYS.leastWeight;
    const isAnnihilated = Math.abs(group.kev - ELECTRON_MASS_KEV) < fwhmKev;
    // The first two set the scale, so their evidence is not their own.
    const isChancy = index >= 2 && evidence < SURE.evidence && peak.rank > SURE.rank;
    return { peak, lines: own, fwhmKev, isUnsure: isAmongXRays || isAnnihilated || isChancy };
  });
  const leads = new Set(matches.map(leadOf));
  for (const line of lines.filter((each) => !leads.has(each))) {
    const away = ({ centroid }: RankedPeak): number => Math.abs(centroid[0] - line.channel);
    const [nearest] = peaks
      .near(line.channel, BLEND_FWHM * peaks.fwhmAt(line.channel))
      .sort((a, b) => away(a) - away(b));
    matches.find(({ peak }) => peak === nearest)?.lines.push(line);
  }
  return matches;
}

export const leadOf = ({ lines }: Match): PlacedLine => at(lines, 0);

/** Of a blend, the mean in which a line further off pulls less. Its error allows for any pull up to the full one. */
export function energyOfMatch(match: Match): Measured {
  const [lead, error] = leadOf(match).energyKev;
  const blended = match.lines.filter((line) => !match.resolved?.includes(line));
  const shift = (reachKev: number, size = (offset: number): number => offset): number => {
    const weightOf = (line: PlacedLine): number => line.area * Math.exp(-(((kevOf(line) - lead) / reachKev) ** 2));
    return sumOf(blended.map((line) => weightOf(line) * size(kevOf(line) - lead))) / sumOf(blended.map(weightOf));
  };
  const likely = shift(match.fwhmKev);
  return [lead + likely, Math.hypot(error, SHIFT_DOUBT * shift(match.fwhmKev, Math.abs), shift(Infinity) - likely)];
}
