// From the times of each channel's hits to the offsets between them, in ps.
import { at, clamp, median } from '../../common/collections.js';
import type { Progress } from '../../common/task.js';
import { Joining } from './joining.js';
import { type Link, nearLinks } from './near-pairs.js';
import { type Solved, solveNetwork } from './network.js';
import { merged, type Times } from './times.js';

export interface SolvedSet extends Solved {
  reference: number;
}

export interface Solution extends Pick<Joining, 'spacings' | 'periodPs' | 'isSearchCut'> {
  /** Of two channels or more, the largest first. Nothing ties one set to another. */
  sets: SolvedSet[];
}

export interface Wishes {
  reference?: number | undefined;
  rangePs?: number | undefined;
}

export function solveOffsets(channels: readonly Times[], wishes: Wishes, progress: Progress): Solution {
  const { rangePs = Infinity } = wishes;
  const joining = new Joining(channels, rangePs, progress);
  const { offsets } = joining;
  const scan = (): Link[] =>
    nearLinks(channels, merged(channels, offsets, [...channels.keys()]), offsets, rangePs, progress);
  let links = scan();
  joining.joinNear(links);
  const nearJoins = joining.links.length;
  joining.joinWide();
  if (joining.links.length > nearJoins) links = scan();

  progress('Solving for the offsets');
  const fits = ({ base, late, peak }: Link): boolean =>
    Math.abs(peak.position - at(offsets, late) + at(offsets, base)) < peak.width;
  const sound = links.filter((link) => joining.areJoined(link.base, link.late) && (link.peak.lead >= 1 || fits(link)));
  const all = [...sound, ...stillNeeded(joining.links, sound.filter(fits), channels.length)];
  const sets = joining.sets
    .filter((members) => members.length > 1)
    .map((members): SolvedSet => {
      const own = all.filter(({ base }) => joining.areJoined(base, at(members, 0)));
      const reference = members.find((member) => member === wishes.reference) ?? usualReference(members, own);
      const solved = solveNetwork(members, reference, own, offsets);
      const reach = median(own.map(({ peak }) => peak.width)) ?? 0;
      const fold = members.length > 2 ? foldOf(merged(channels, offsets, members).times, reach) : 2;
      // The pairs of one event share the jitter of its hits, so they say less than as many separate pairs would.
      for (const solution of solved.offsets.values()) solution.variance *= clamp(fold, 2, members.length) / 2;
      return { ...solved, reference };
    });
  return { sets, spacings: joining.spacings, periodPs: joining.periodPs, isSearchCut: joining.isSearchCut };
}

/** The joins between channels that no chain of other links connects, as when only a whole set has a peak with a channel. */
function stillNeeded(joins: readonly Link[], links: readonly Link[], count: number): Link[] {
  let firsts = Array.from({ length: count }, (_, channel) => channel);
  const connects = ({ base, late }: Link): boolean => {
    const [kept, gone] = [at(firsts, base), at(firsts, late)];
    if (kept !== gone) firsts = firsts.map((first) => (first === gone ? kept : first));
    return kept !== gone;
  };
  links.forEach(connects);
  return joins.filter(connects);
}

/** The first channel that is not among the weakest, since its error enters all the others. */
function usualReference(members: readonly number[], links: readonly Link[]): number {
  const pairs = new Map<number, number>();
  for (const { base, late, peak } of links)
    for (const member of [base, late]) pairs.set(member, (pairs.get(member) ?? 0) + peak.pairs);
  const usual = median([...pairs.values()]) ?? 0;
  return members.find((member) => (pairs.get(member) ?? 0) >= usual / 4) ?? at(members, 0);
}

/** How many hits there are in the event of a typical pair, from the numbers of pairs and of triples beyond chance. */
function foldOf(times: Float64Array, reach: number): number {
  const quarter = times.length >> 2;
  const chance =
    (2 * reach * (times.length - 1 - 2 * quarter)) / (at(times, times.length - 1 - quarter) - at(times, quarter));
  let [first, end, pairs, triples] = [0, 0, 0, 0];
  for (const time of times) {
    while ((times[first] ?? 0) < time - reach) first++;
    while (end < times.length && (times[end] ?? 0) <= time + reach) end++;
    pairs += end - first - 1;
    triples += (end - first - 1) * (end - first - 2);
  }
  const truePairs = pairs / times.length - chance;
  return truePairs > 0 ? 2 + (triples / times.length - chance ** 2 - 2 * chance * truePairs) / truePairs : 2;
}
