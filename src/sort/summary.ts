/** The values that one address gave. `mode` is the commonest, and the lowest such on a tie. */
export interface AddressSummary {
  count: number;
  sum: number;
  min: number;
  max: number;
  mode: number;
  /** Values that are negative or above 2^20. They are in `count` and `sum`, but have no channel. */
  overflow?: number;
}

export interface DamageReport {
  file: string;
  /** In bytes from the start of the file. */
  offset: number;
  bytes: number;
  blocks: number;
  cause: string;
}

/** Files of timestamped hits that were merged by time. */
export interface RunSummary {
  name: string;
  format: string;
  files: string[];
  hits: number;
  /** These are null where the files do not say. */
  tick_ns: number | null;
  real_time: number | null;
  live_time: number | null;
}

export interface SortSummary {
  files: string[];
  /** Those sorted. Bad blocks are not among them, and give no events. */
  blocks: number;
  events: number;
  bad_blocks: number;
  skipped_bytes: number;
  damaged_places: number;
  /** The first few of those. */
  damage: DamageReport[];
  /** Keyed by `group:item`, in rising order. */
  addresses: Record<string, AddressSummary>;
  /** These three come with a program. */
  program?: string;
  spectra?: Record<string, { total: number; overflow: number }>;
  scalers?: Record<string, number>;
  /** These come with timestamped data. `HitCounts` says what the counts are. */
  runs?: RunSummary[];
  hits?: number;
  window_ns?: number;
  disorder_ns?: number;
  late_hits?: number;
  unplaced_hits?: number;
  duplicate_hits?: number;
  stray_hits?: number;
  clock_restarts?: number;
  /** Sound records that were not read, by what they are. */
  ignored?: Record<string, number>;
  warnings: string[];
  /** The events that a module kept, and why it ended the sort early, if it did. */
  kept?: number;
  stopped?: string | null;
  /** Of a sort on a cluster. `retries` counts the tasks that this command submitted again. */
  slurm?: { id: string; tasks: number; retries: number };
  /** Where the items were saved, and how many. */
  out?: string;
  saved?: number;
}
