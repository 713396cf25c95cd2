import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ByteOrder } from './block.js';

export const LOOPBACK = '127.0.0.1';
export const UDP_PORT = 10205;
export const TCP_PORT = 10305;
/** The ring that DataSpy readers are built for. */
export const USUAL_RING = { slots: 64, blockBytes: 65536 } as const;
export const MEGABYTE = 1e6;
/** A file would otherwise be read far faster than anything reads the ring. */
export const REPLAY_MB_PER_S = 1;
/** The same for list-mode files, which must keep up with a digitiser. It is a million hits a second. */
export const LIST_MB_PER_S = 16;
export const USUAL_CHANNEL_WAIT_S = 15;

export interface FileSettings {
  /** A run file, or list-mode files as a name, a pattern or a folder. */
  path: string;
  follow: boolean;
  /** Left out, the ring's readers set the pace if the spy can hear from them. */
  bytesPerSecond?: number | undefined;
  channelWaitS?: number | undefined;
}

/** Port 0 lets the system pick one. */
export type SourceSettings =
  | { kind: 'udp'; host: string; port: number }
  | { kind: 'tcp'; host: string; port: number }
  | { kind: 'capture'; interface: string; port: number }
  | { kind: 'pcap'; path: string; port: number; bytesPerSecond: number }
  | { kind: 'ring'; path: string }
  | ({ kind: 'file' } & FileSettings)
  /** Only what is given to `Spy.feed`. */
  | { kind: 'feed' };

/** Plain data, so that it can be posted to a thread. */
export interface SpySettings {
  source: SourceSettings;
  /** A stream's ring is this with the stream's number after it. */
  ringRoot: string;
  slots: number;
  /** The size of a slot, which holds the 24-byte header too. */
  blockBytes: number;
  /** For data that comes with no mark of its order. Left out, it is found from the data. */
  byteOrder?: ByteOrder;
}

export function defaultRingRoot(): string {
  return join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'egam-spy');
}

export function ringPath(root: string, stream: number): string {
  return `${root}${stream}`;
}
