import type { Calibration } from '../../spectra/items.js';
import type { Field, HitBuffer } from './hit-buffer.js';

export const LIST_FORMATS = ['compass', 'ortec', 'pixie', 'ldf', 'geb'] as const;
export type ListFormatName = (typeof LIST_FORMATS)[number];

/** What a sort program says about the files, where they do not say it themselves. */
export interface ListSettings {
  /** For a file whose content leaves it in doubt. */
  format?: ListFormatName | undefined;
  pixieMhz?: 100 | 250 | 500 | undefined;
  pixieFirmware?: number | undefined;
  /** GEB energies are in keV, and become channels of this width. It is 1 unless given. */
  gebKevPerChannel?: number | undefined;
  /** Those that are wanted besides the energy. */
  fields: readonly Field[];
}

/** Bytes that gave no hits. The offset and the length count unpacked bytes. */
export interface Skipped {
  offset: number;
  bytes: number;
  cause: string;
  /** For a file of blocks, how many of them were lost. */
  blocks?: number;
}

/** What a file says of its measurement. The times are final once all of it has been read. */
export interface FileFacts {
  measured?: string;
  realTimeS?: number;
  liveTimeS?: number;
  calibration?: Calibration;
  channels?: number;
}

/** Gives the hits of one file in the order in which they were written. Its memory does not grow with the file. */
export interface HitReader {
  /** What users call the format, such as `CoMPASS 2`. */
  readonly format: string;
  /** Files of one family share a clock and can be parts of one run, as both versions of CoMPASS can. */
  readonly family: string;
  /** The unit of the hits' times. */
  readonly tickPs: number;
  /** If the file does not say how long a tick is, this says which setting must, and `tickPs` is only the usual value. */
  readonly missingSetting?: string | undefined;
  readonly facts: FileFacts;
  /** How much of the file, as it is on the disk, has been read. */
  readonly bytesRead: number;
  /** Sound records that hold no hit which egam reads, counted by what they are, such as `GEB records of type 5`. */
  readonly ignored: ReadonlyMap<string, number>;
  /**
   * Adds hits until the buffer has room for fewer than 4. It gives false if it added none because the file has no more,
   * and one that is still being written may be asked again later.
   */
  read(into: HitBuffer): boolean;
  close(): void;
}

export interface OpenOptions {
  settings: ListSettings;
  onSkipped: (skipped: Skipped) => void;
  /** The file may still be written to, so a record that is cut by its end is waited for, and is no damage. */
  growing?: boolean | undefined;
}
