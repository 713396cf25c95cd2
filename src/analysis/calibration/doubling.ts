// A gain or a baseline that jumps during a count gives every line twice, and then no one scale is right.
import { at, sumOf } from '../../common/collections.js';
import type { PeakList, RankedPeak } from './peak-list.js';
import type { Reading, Sighting } from './reading.js';
import { weighed } from './running-fit.js';

/** A line's two peaks. `first` is on the same scale in every pair. */
export interface Doubled {
  kev: number;
  first: RankedPeak;
  second: RankedPeak;
}

/** The second peak is at `factor * first + shift`, and has `size` times the area. */
interface Jump {
  factor: number;
  shift: number;
  size: number;
}

const HOSTS = { tested: 12, proposing: 6 };
const MAX_FACTOR = 1.5;
/** A greater shift could be a sum with an X-ray, and germanium's own X-ray escapes at 10 keV. */
const MAX_SHIFT_KEV = 9;
/** The least part of a line's area that counts as a second peak. */
const MIN_SIZE = 0.04;
/** In FWHM. Closer peaks may be found as one, and up to `apart` they trade counts. */
const PARTED = { least: 0.5, surely: 1.5, apart: 2.5 };
/** In FWHM, and as a part of the distance between the two. */
const PLACE_SCATTER = { widths: 0.08, part: 0.002 };
const AREA_SCATTER = { apart: 0.12, close: 0.4 };
/** The ranges, in factors of e, over which jumps of either sign and the sizes of second peaks are spread. */
const SPREAD = { jumps: 10, sizes: 5 };
/** The natural logarithm of the odds against a coincidence. It is low, as a refusal is the lesser fault. */
const MIN_EVIDENCE = 2.5;
/** A matched peak with this many times its line's area holds something else as well. */
const OVERSIZED = 2;
/** The chance that a second peak which should show is not found. */
const OVERLOOKED = 0.08;

/** The lines that are doubled, or null if no one jump explains a second peak for most of the strong lines. */
export function doubledLines({ sightings, places, areas, trial }: Reading, peaks: PeakList): Doubled[] | null {
  const hosts = sightings.toSorted((a, b) => a.peak.rank - b.peak.rank).slice(0, HOSTS.tested);
  const isOwn = ({ group, peak }: Sighting): boolean =>
    peak.area[0] < OVERSIZED * group.strength * Math.exp(areas.get(group.family)?.at(group.kev).value ?? 0);
  const matched = new Set(sightings.filter(isOwn).map(({ peak }) => peak));
  let best: { evidence: number; pairs: Doubled[] } | null = null;
  for (const host of hosts.slice(0, HOSTS.proposing)) {
    const [channel, area] = [host.peak.centroid[0], host.peak.area[0]];
    for (const other of peaks.near(channel, (MAX_FACTOR - 1) * channel)) {
      const [distance, size] = [other.centroid[0] - channel, other.area[0] / area];
      const isClose = Math.abs(distance) < PARTED.least * host.peak.fwhm[0];
      if (matched.has(other) || isClose || size < MIN_SIZE || size > 1 / MIN_SIZE) continue;
      const own = -Math.log(SPREAD.jumps * Math.abs(distance) * SPREAD.sizes * other.crowding);
      // A gain leaves in place either zero energy or channel 0, and a baseline moves all channels alike.
      const jumps = [places.at(0).value, 0].map((fixed) => {
        const factor = 1 + distance / (channel - fixed);
        return { factor, shift: fixed * (1 - factor), size };
      });
      if (Math.abs(distance) * trial.gain < MAX_SHIFT_KEV) jumps.push({ factor: 1, shift: distance, size });
      for (const jump of jumps.filter(({ factor }) => factor > 1 / MAX_FACTOR)) {
        const tested = hosts.flatMap((each) => (each === host ? [] : (secondOf(each, jump, peaks, matched) ?? [])));
        const pairs = tested.flatMap(({ pair }) => pair ?? []).filter(({ second }) => second !== other);
        const evidence = own + sumOf(tested.map((each) => each.evidence));
        if (pairs.length > 0 && 2 * pairs.length >= tested.length && evidence > (best?.evidence ?? MIN_EVIDENCE)) {
          best = { evidence, pairs: [{ kev: host.group.kev, first: host.peak, second: other }, ...pairs] };
        }
      }
    }
  }
  return best && best.pairs;
}

/** Null if the line cannot tell. A reading may have taken either peak of a pair, so the jump is tried both ways. */
function secondOf(
  { peak, group: { kev } }: Sighting,
  { factor, shift, size }: Jump,
  peaks: PeakList,
  matched: ReadonlySet<RankedPeak>,
): { evidence: number; pair?: Doubled } | null {
  const [[channel], [fwhm], [area]] = [peak.centroid, peak.fwhm, peak.area];
  const ways = [
    { place: factor * channel + shift, area: area * size },
    { place: (channel - shift) / factor, area: area / size },
  ];
  const ahead = at(ways, 0);
  const widths = Math.abs(ahead.place - channel) / fwhm;
  const [found] = ways
    .flatMap(({ place, area: expected }, way) =>
      peaks
        .near(place, fwhm)
        .filter((other) => other !== peak && !matched.has(other))
        .map((other) => {
          const scatter = Math.hypot(PLACE_SCATTER.widths * fwhm, PLACE_SCATTER.part * (place - channel));
          const variance = scatter ** 2 + other.centroid[1] ** 2 + peak.centroid[1] ** 2;
          const where = weighed({ value: place, variance: 0 }, other.centroid[0], variance);
          const spread = AREA_SCATTER[widths < PARTED.apart ? 'close' : 'apart'];
          const areaVariance = spread ** 2 + (other.area[1] / other.area[0]) ** 2;
          const large = weighed({ value: Math.log(expected), variance: 0 }, Math.log(other.area[0]), areaVariance);
          const [first, second] = way === 0 ? [peak, other] : [other, peak];
          const evidence = Math.log((where.density * large.density) / other.crowding) - way;
          return { evidence, pair: { kev, first, second } };
        }),
    )
    .sort((a, b) => b.evidence - a.evidence);
  if (found && found.evidence > 0) return found;
  const isHidden = peaks.areaNear(ahead.place, PARTED.surely * fwhm) > 0.6 * ahead.area;
  const wouldShow = widths > PARTED.surely && !isHidden && ahead.area > peaks.visibleAt(ahead.place);
  return wouldShow ? { evidence: Math.log(OVERLOOKED) } : null;
}
