/** The values that one address gave. `mode` is the commonest, and the lowest such on a tie. */
export interface AddressSummary {
  count: number;
  sum: number;
  min: number;
  max: number;
  mode: number;
}

export interface DamageReport {
  file: string;
  /** In bytes from the start of the file. */
  offset: number;
  blocks: number;
  cause: string;
}

export interface SortSummary {
  files: string[];
  /** Those sorted. Bad blocks are not among them, and give no events. */
  blocks: number;
  events: number;
  bad_blocks: number;
  /** The first few places where blocks were bad. */
  damage: DamageReport[];
  /** Keyed by `group:item`, in rising order. */
  addresses: Record<string, AddressSummary>;
  /** These three come with a program. */
  program?: string;
  spectra?: Record<string, { total: number; overflow: number }>;
  scalers?: Record<string, number>;
  /** TDR hits that came more out of order than the program allows for. */
  late_hits?: number;
  /** The events that a module kept, and why it ended the sort early, if it did. */
  kept?: number;
  stopped?: string | null;
  /** Where the items were saved, and how many. */
  out?: string;
  saved?: number;
}
