// The peaks of all pairs of channels that are within microseconds of each other, from one pass over the hits.
import { at } from '../../common/collections.js';
import type { Progress } from '../../common/task.js';
import { findPeak, type Peak } from './peak.js';
import { around, type Merged, type Times } from './times.js';

/** The shortest leaves room for the background beside a wide peak. At the longest, 32 bits hold a difference to 8 ps. */
const REACH_PS = { least: 4e6, most: 128e6 };
const DIFFERENCES = { usual: 2 ** 22, most: 2 ** 24 };

/** Channel `late` has its hits `peak.position` after those of `base`. */
export interface Link {
  base: number;
  late: number;
  peak: Peak;
}

/** The hits are those of all the channels, less `offsets`. A peak may lie within `rangePs` of where those put it. */
export function nearLinks(
  channels: readonly Times[],
  hits: Merged,
  offsets: ArrayLike<number>,
  rangePs: number,
  progress: Progress,
): Link[] {
  const count = channels.length;
  const least = Math.max(REACH_PS.least, ...channels.map(({ stepPs }) => 16 * stepPs));
  let reach = Math.max(least, REACH_PS.most);
  while (reach > least && hitsWithin(hits.times, reach, DIFFERENCES.usual) < hits.times.length) reach /= 2;
  const { values, starts } = differencesByPair(hits, hitsWithin(hits.times, reach, DIFFERENCES.most), reach, count);
  const [seen, allowed] = [around(0, reach), around(0, Math.min(reach, rangePs))];
  const searchedPs = reach * count * (count - 1);
  const links: Link[] = [];
  for (let base = 0; base < count; base++) {
    progress(`Looking for peaks: channel ${base + 1} of ${count}`);
    for (let late = base + 1; late < count; late++) {
      const own = values.subarray(starts[base * count + late], starts[base * count + late + 1]).sort();
      const stepPs = Math.max(at(channels, base).stepPs, at(channels, late).stepPs);
      const peak = findPeak(own, { seen, allowed, stepPs, searchedPs });
      if (!peak) continue;
      const known = at(offsets, late) - at(offsets, base);
      links.push({
        base,
        late,
        peak: { ...peak, position: peak.position + known, rivalPosition: peak.rivalPosition + known },
      });
    }
  }
  return links;
}

/** How many hits can be taken before they make so many pairs. */
function hitsWithin(times: Float64Array, reach: number, mostPairs: number): number {
  let hit = 0;
  for (let first = 0, pairs = 0; hit < times.length && pairs < mostPairs; hit++) {
    while ((times[hit] ?? 0) - (times[first] ?? 0) > reach) first++;
    pairs += hit - first;
  }
  return hit;
}

/** Those of a pair begin at `starts[base * count + late]`, where `base` is the lower number. */
function differencesByPair(
  { times, owners }: Merged,
  hits: number,
  reach: number,
  count: number,
): { values: Float32Array; starts: Int32Array } {
  const starts = new Int32Array(count * count + 1);
  // The first pass counts each pair's values, and the second fills its place from the end.
  const pass = (values?: Float32Array): void => {
    for (let hit = 1; hit < hits; hit++) {
      const time = times[hit] ?? 0;
      const own = owners[hit] ?? 0;
      for (let before = hit - 1; before >= 0 && time - (times[before] ?? 0) <= reach; before--) {
        const other = owners[before] ?? 0;
        if (other === own) continue;
        const pair = own > other ? other * count + own : own * count + other;
        const place = (starts[pair] = (starts[pair] ?? 0) + (values ? -1 : 1));
        if (values) values[place] = (time - (times[before] ?? 0)) * (own > other ? 1 : -1);
      }
    }
  };
  pass();
  for (let pair = 1; pair < starts.length; pair++) starts[pair] = (starts[pair] ?? 0) + (starts[pair - 1] ?? 0);
  const values = new Float32Array(at(starts, count * count));
  pass(values);
  return { values, starts };
}
