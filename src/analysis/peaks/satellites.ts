// A small peak that stands at the same distance beside most of the strong lines belongs to the detector's shape. Pile-up
// with a sharp end leaves such a peak, because no mixture of exponential tails can follow it.
import { median } from '../../common/collections.js';
import type { FoundPeak } from './measure.js';

/** In FWHM, and as a part of the larger peak's area. */
const [MAX_DISTANCE, MAX_PART] = [7, 0.25];
/** In FWHM and as a factor: how far the satellites of two lines may differ in distance and in size. */
const [SAME_DISTANCE, SAME_SIZE] = [0.7, 2.5];
const [MAX_HOSTS, MIN_HOSTS] = [6, 3];

interface Pair {
  host: FoundPeak;
  satellite: FoundPeak;
  /** In channels. */
  offset: number;
  part: number;
}

function pairsOf(host: FoundPeak, peaks: readonly FoundPeak[]): Pair[] {
  return peaks
    .filter(({ centroid }) => Math.abs(centroid[0] - host.centroid[0]) < MAX_DISTANCE * host.fwhm[0])
    .map((satellite) => {
      const [offset, part] = [satellite.centroid[0] - host.centroid[0], satellite.area[0] / host.area[0]];
      return { host, satellite, offset, part };
    })
    .filter(({ part }) => part < MAX_PART);
}

function isLike(pair: Pair, { offset, part }: Pick<Pair, 'offset' | 'part'>): boolean {
  const isAsLarge = Math.abs(pair.part - part) < (SAME_SIZE - 1) * Math.min(part, pair.part);
  return isAsLarge && Math.abs(pair.offset - offset) < SAME_DISTANCE * pair.host.fwhm[0];
}

/** Counts each such satellite as part of its line. A line that is too weak to show one has an error that covers it. */
export function withoutSatellites(peaks: readonly FoundPeak[]): FoundPeak[] {
  const hosts = peaks.toSorted((a, b) => b.area[0] - a.area[0]).slice(0, MAX_HOSTS);
  const pairs = hosts.flatMap((host) => pairsOf(host, peaks));
  const hostsIn = (alike: readonly Pair[]): number => new Set(alike.map(({ host }) => host)).size;
  const [common = []] = pairs
    .map((pair) => pairs.filter((other) => isLike(other, pair)))
    .sort((a, b) => hostsIn(b) - hostsIn(a));
  if (hostsIn(common) < Math.max(MIN_HOSTS, (2 * hosts.length) / 3)) return [...peaks];
  const [offset = 0, part = 0] = (['offset', 'part'] as const).map(
    (name) => median(common.map((pair) => pair[name])) ?? 0,
  );
  const own = peaks.map((host) => pairsOf(host, peaks).find((pair) => isLike(pair, { offset, part }))?.satellite);
  const satellites = new Set(own);
  return withoutSatellites(
    peaks.flatMap((peak, index): FoundPeak[] => {
      if (satellites.has(peak)) return [];
      const [[area, error], found] = [peak.area, own[index]];
      const [more, moreError] = found?.area ?? [0, part * area];
      const core = { ...peak.core, part: (peak.core.part * area) / (area + more) };
      return [{ ...peak, core, area: [area + more, Math.hypot(error, moreError)] }];
    }),
  );
}
