import type { RunInfo, SpyReport } from '../../engine/status/spy-types.js';
import type { OffsetsReport } from '../../sort/offsets/report.js';
import type { SortSummary } from '../../sort/summary.js';

/** The means over a stretch of time. */
export interface RatePoint {
  start: string;
  end: string;
  /** How long of that stretch the spy was listening. */
  seconds: number;
  /** Of events, or of one detector's hits. Null while nothing was sorted. */
  per_s: number | null;
  bytes_per_s: number;
  drift_percent: number | null;
}

export interface SortResults {
  runs: { time: string; runs: RunInfo[] };
  run: { time: string; runs: [RunInfo] };
  rates: {
    since: string;
    until: string;
    detector: number | null;
    points: RatePoint[];
    /** Those that began in the period. */
    runs: Pick<RunInfo, 'number' | 'start'>[];
  };
  sort: SortSummary;
  spy: SpyReport;
  timeOffsets: OffsetsReport;
}

declare module '../../syntax/outcome.js' {
  interface Results extends SortResults {}
}
