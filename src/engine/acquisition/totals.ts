import { addHitCounts, NO_HITS } from '../../sort/hits/hit-counts.js';
import type { SortStatistics } from '../../sort/index.js';

export const NO_STATISTICS: SortStatistics = {
  blocks: 0,
  events: 0,
  badBlocks: 0,
  overflows: {},
  saturated: [],
  hits: NO_HITS,
  scalers: {},
  detectors: [],
  lastEvent: null,
  stopped: null,
};

/** Each start has a sorter of its own, which counts from 0, while the spectra go on. */
export function addStatistics(earlier: SortStatistics, later: SortStatistics): SortStatistics {
  return {
    blocks: earlier.blocks + later.blocks,
    events: earlier.events + later.events,
    badBlocks: earlier.badBlocks + later.badBlocks,
    overflows: addByName(earlier.overflows, later.overflows),
    saturated: [...new Set([...earlier.saturated, ...later.saturated])],
    hits: addHitCounts(earlier.hits, later.hits),
    scalers: addByName(earlier.scalers, later.scalers),
    detectors: later.detectors.map(({ detector, count }, index) => ({
      detector,
      count: count + (earlier.detectors[index]?.count ?? 0),
    })),
    lastEvent: later.lastEvent ?? earlier.lastEvent,
    stopped: later.stopped,
  };
}

function addByName(a: Record<string, number>, b: Record<string, number>): Record<string, number> {
  const sums = new Map(Object.entries(a));
  for (const [name, count] of Object.entries(b)) sums.set(name, count + (sums.get(name) ?? 0));
  return Object.fromEntries(sums);
}

/** What has been sorted since the last look. No ZERO, stop or restart disturbs it. */
export interface SortProgress {
  events: number;
  blocks: number;
  badBlocks: number;
  missedBlocks: number;
  unplacedHits: number;
  /** In the order of the program's detectors. */
  hits: number[];
  seconds: number;
}
