// What TIMEOFFSETS reports.
import type { Measured } from '../../common/measured.js';

export interface ChannelName {
  group: number;
  /** Null stands for all of the group's, as in TDR data. */
  item: number | null;
}

export interface ChannelOffset extends ChannelName {
  /** How late the channel is. It includes what the program's table gave it, but not what the program itself does. */
  offset_ns: Measured;
  /** The channel that it was measured against. */
  reference: string;
  hits: number;
  /** The coincidences that it rests on, less the random ones. */
  pairs: number;
}

export interface Unsolved extends ChannelName {
  hits: number;
  cause: 'no peak' | 'several peaks' | 'too many channels';
}

export interface OffsetsReport {
  run: string;
  files: string[];
  format: string;
  tick_ns: number;
  hits: number;
  whole_run: boolean;
  reference: string;
  channels: ChannelOffset[];
  unsolved: Unsolved[];
  /** The rows of the program's table for channels that have no new offset. */
  kept: (ChannelName & { offset_ns: number })[];
  warnings: string[];
  /** The table of a sort program that names the file of offsets. */
  program_table: 'tdr' | 'events';
  /** The file that was written. */
  offsets?: string;
}

export const channelName = ({ group, item }: ChannelName): string => (item === null ? `${group}` : `${group}:${item}`);

/** A time in its handiest unit, to so many digits. */
export function psText(ps: number, digits = 4): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(Number(ps.toPrecision(digits))) / 3)));
  return `${Number((ps / 1000 ** power).toPrecision(digits))} ${['ps', 'ns', 'us', 'ms', 's'][power] ?? ''}`;
}
