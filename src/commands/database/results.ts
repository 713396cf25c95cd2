import type { SpyReport } from '../../engine/status/spy-types.js';
import type { Listed } from '../../spectra/database/index.js';
import type { EfficiencyFacts, OtherFacts, SpectrumFacts } from '../../spectra/describe.js';
import type { Calibration, Item, Spectrum } from '../../spectra/items.js';
import type { ByteOrder } from '../../spy/block.js';

export type Named<Facts> = { name: string } & Facts;

export interface RunFileFacts {
  bytes: number;
  block_bytes: number;
  blocks: number;
  /** These two are of the first blocks. */
  byte_order: ByteOrder | null;
  streams: number[];
  /** The run that this site recorded it in. */
  run: SpyReport['run'];
}

export interface SchemeFacts {
  title: string | null;
  nuclide: string | null;
  atomic_number: number | null;
  levels: number;
  transitions: number;
  /** Their labels, from left to right. */
  bands: string[];
  highest_kev: number;
  warnings: string[];
}

export interface DatabaseResults {
  info: {
    file: string;
    format: string;
    spectra: Named<SpectrumFacts>[];
    others: Named<OtherFacts>[];
    /** Of one text table: what each column of numbers was taken for. */
    columns?: string[];
    /** Of one ROOT file: its trees and other objects that are not histograms. */
    unread?: Named<{ class: string; title: string }>[];
    run_file?: RunFileFacts;
    scheme?: SchemeFacts;
  };
  list: { directory: string; entries: Listed[] };
  titles: { items: Named<{ title: string | null }>[] };
  comments: { items: Named<{ comments: string[] }>[] };
  /** `from` is the first channel on each axis. The values run on from there, x fastest. */
  block: Named<{ from: number[]; origin: number[]; dims: number[]; counts: number[]; errors: number[] | null }>;
  calibrations: { items: Named<{ axis: string; calibration: Calibration | null }>[] };
  efficiencies: { items: Named<{ axis: string; efficiency: EfficiencyFacts | null }>[] };
  partitions: { items: Named<Pick<SpectrumFacts, 'partitions'>>[] };
  contents: Named<Exclude<Item, Spectrum>>;
  undoable: { steps: string[] };
}

declare module '../../syntax/outcome.js' {
  interface Results extends DatabaseResults {}
}
