// The data of the SPY tab. It is also what `--json` prints, so fields are only ever added.
import type { RecordedFile } from '../acquisition/services/recorder.js';
import type { LinesVerdict } from '../acquisition/watch/detector-lines.js';
import type { RateVerdict } from '../acquisition/watch/detector-rates.js';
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
  verdict: RateVerdict;
  /** Its strong lines, against their reference. The two figures are null until they have been measured. */
  lines: LinesVerdict;
  drift_percent: number | null;
  width_ratio: number | null;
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
  unplaced_hits: number;
  duplicate_hits: number;
}

export interface RunInfo {
  number: number;
  title: string;
  start: string;
  end: string | null;
  seconds: number;
  /** Null where a preset did it, or the run is open. */
  begun_by: string | null;
  ended_by: string | null;
  preset: { seconds: number | null; events: number | null; bytes: number | null; then: 'next' | 'stop' } | null;
  events: number;
  /** If false, `events` is too low. */
  all_sorted: boolean;
  /** Whether its spectra hold all that it counted. */
  all_in_spectra: boolean;
  down_s: number;
  unrecorded_s: number;
  lost_blocks: number;
  bad_blocks: number;
  unsorted_blocks: number;
  unrecorded_blocks: number;
  unplaced_hits: number;
  bytes: number;
  files: RecordedFile[];
  spectra: string | null;
  notes: { time: string; user: string; text: string }[];
  alarms: { start: string; end: string | null; text: string }[];
}

export interface SpyReport {
  state: 'starting' | 'running' | 'ended' | 'failed';
  source: string | null;
  streams: StreamInfo[];
  /** Packets that belong to no stream. */
  foreign: number;
  sort: SortInfo;
  recording: { file: string; blocks: number; bytes: number; missed: number } | null;
  /** The open one. */
  run: Omit<RunInfo, 'files' | 'notes' | 'alarms'> | null;
  /** The time left is at the present rate of data, whether or not it is being recorded. */
  disk: { free_bytes: number | null; left_s: number | null };
  detectors: DetectorCounts[];
  last_event: Hit[] | null;
  warnings: string[];
}
