// The file of a cube's events, which docs/formats.md describes. It is chunks in any order, so several writers can add to it.
import { crc32 } from 'node:zlib';

export const CUBE_EXTENSION = '.cube';
/** Marks the spectrum that is a cube's projection. */
export const CUBE_COMMENT = 'The projection of a cube';
export const MAX_CUBE_CHANNELS = 2 ** 16;
export const [LEAST_FOLD, MAX_FOLD] = [3, 4096];
/** Higher folds are rare, but noise can give thousands of them, so little memory is kept for each. */
export const COMMON_FOLDS = 32;

const MAGIC = Buffer.from('EGAMCUBE', 'latin1');
const VERSION = 1;
export const HEAD_BYTES = 24;
export const MAX_BODY_BYTES = 2 ** 19;

/** A body of `events` is their channels as 16 bits each. One of `projection` has a double for each channel. */
const KINDS = ['events', 'projection'] as const;

export interface ChunkHead {
  kind: (typeof KINDS)[number];
  /** The number of hits in each of its events. */
  fold: number;
  bytes: number;
}

const checksumOf = (head: Buffer, body: Uint8Array): number => crc32(body, crc32(head.subarray(0, HEAD_BYTES - 4)));

/** `chunk` has room for the head, and then the body. */
export function writeHead(chunk: Buffer, kind: ChunkHead['kind'], fold: number): void {
  chunk.set(MAGIC);
  chunk.writeUInt16LE(VERSION, 8);
  chunk.writeUInt16LE(KINDS.indexOf(kind), 10);
  chunk.writeUInt32LE(fold, 12);
  chunk.writeUInt32LE(chunk.length - HEAD_BYTES, 16);
  chunk.writeUInt32LE(checksumOf(chunk, chunk.subarray(HEAD_BYTES)), 20);
}

/** Gives what is wrong with it instead, if anything is. */
export function readHead(head: Buffer): ChunkHead | string {
  if (!head.subarray(0, MAGIC.length).equals(MAGIC)) return 'the data there are not part of a cube';
  if (head.readUInt16LE(8) !== VERSION) return `it has version ${head.readUInt16LE(8)}, which needs a newer egam`;
  const [kind, fold, bytes] = [KINDS[head.readUInt16LE(10)], head.readUInt32LE(12), head.readUInt32LE(16)];
  const isSound =
    kind &&
    fold >= LEAST_FOLD &&
    fold <= MAX_FOLD &&
    bytes <= MAX_BODY_BYTES &&
    bytes % (kind === 'events' ? 2 * fold : 8) === 0;
  return isSound ? { kind, fold, bytes } : 'the head of a chunk is damaged';
}

export const isIntact = (head: Buffer, body: Uint8Array): boolean => head.readUInt32LE(20) === checksumOf(head, body);
