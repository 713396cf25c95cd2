import type { HitCounts } from './hits/hit-counts.js';

export interface Hit {
  group: number;
  item: number;
  value: number;
}

/** Since the sorter started or was last cleared. */
export interface SortStatistics {
  /** Those sorted. Bad blocks are not among them, and give no events. */
  blocks: number;
  events: number;
  badBlocks: number;
  /** Values that lay above or below a spectrum's range, for each spectrum that had any. */
  overflows: Record<string, number>;
  /** Spectra with a channel that is held at 2^32 - 1. `Sorter.results` has its true count. */
  saturated: string[];
  /** What the event builder made of timestamped hits. */
  hits: HitCounts;
  scalers: Record<string, number>;
  /** Hits of each member of the program's `detectors` family. */
  detectors: { detector: number; count: number }[];
  /** The first hits of the last event decoded. */
  lastEvent: Hit[] | null;
  /** Why the module ended the sort, if it did. Later blocks are ignored. */
  stopped: string | null;
}
