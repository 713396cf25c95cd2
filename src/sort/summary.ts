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
}
