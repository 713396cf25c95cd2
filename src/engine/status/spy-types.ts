// The data of the SPY tab. It is also what `--json` prints, so fields are only ever added.
import type { Verdict } from '../acquisition/health.js';
import type { Hit } from '../../sort/statistics.js';
import type { StreamCounters } from '../../spy/intake.js';

export interface StreamInfo extends StreamCounters {
  blocks_per_s: number;
  bytes_per_s: number;
  /** A sample a second, oldest first. */
  bytes_per_s_history: number[];
  ring_blocks: number;
  /** The most blocks that waited for the sorter in the last second. Null if no sorter reads this stream. */
  ring_waiting: number | null;
  /** Overwritten in the ring before the sorter came to them. */
  missed: number;
}

export interface DetectorCounts {
  detector: number;
  count: number;
  per_s: number;
  verdict: Verdict;
  /** Of the autofill's position with the same number. */
  filling: boolean;
  warm: boolean;
}

export interface SortInfo {
  state: 'running' | 'stopped' | 'failed';
  program: string | null;
  blocks: number;
  bad_blocks: number;
  events: number;
  events_per_s: number;
  events_per_s_history: number[];
  scalers: Record<string, number>;
  overflows: Record<string, number>;
  late_hits: number;
}

export interface SpyReport {
  state: 'starting' | 'running' | 'ended' | 'failed';
  source: string | null;
  streams: StreamInfo[];
  /** Packets that belong to no stream. */
  foreign: number;
  sort: SortInfo;
  recording: { file: string; blocks: number; bytes: number; missed: number } | null;
  detectors: DetectorCounts[];
  last_event: Hit[] | null;
  warnings: string[];
}
