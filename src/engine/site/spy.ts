import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { z } from 'zod';
import { MAX_BLOCK_BYTES } from '../../spy/block.js';
import { isSlotCount, MIN_BLOCK_BYTES } from '../../spy/ring/layout.js';
import {
  defaultRingRoot,
  LOOPBACK,
  MEGABYTE,
  REPLAY_MB_PER_S,
  type SourceSettings,
  type SpySettings,
  TCP_PORT,
  UDP_PORT,
  USUAL_RING,
} from '../../spy/settings.js';

const name = z.string().min(1);
const host = name.default(LOOPBACK);
const port = z.int().min(1).max(65_535);
const rate = z.number().positive();
const blockSize = z.int().min(MIN_BLOCK_BYTES).max(MAX_BLOCK_BYTES);

const rings = z.strictObject({
  ring_root: name.optional(),
  ring_blocks: z.int().refine(isSlotCount, 'give 2, 4, 8, 16, 32, 64 or 128').default(USUAL_RING.slots),
  block_bytes: blockSize.multipleOf(8).optional(),
  runs_directory: name.default('runs'),
  silent_after_s: z.number().min(1).max(86_400).optional(),
  disk_warning_h: z.number().min(0).max(1000).default(2),
  byte_order: z.enum(['big', 'little']).optional(),
});

/** The `[spy]` table of the site file. `generator` is simulated events, which the engine feeds in. */
export const spyTable = z.discriminatedUnion(
  'source',
  [
    rings.extend({ source: z.literal('udp'), host, port: port.default(UDP_PORT) }),
    rings.extend({ source: z.literal('tcp'), host, port: port.default(TCP_PORT) }),
    rings.extend({ source: z.literal('capture'), interface: name, port: port.default(UDP_PORT) }),
    rings.extend({
      source: z.literal('pcap'),
      path: name,
      port: port.default(UDP_PORT),
      rate_mb_s: rate.default(REPLAY_MB_PER_S),
    }),
    rings.extend({ source: z.literal('ring'), path: name }),
    rings.extend({
      source: z.literal('file'),
      path: name,
      follow: z.boolean().default(true),
      rate_mb_s: rate.optional(),
      channel_wait_s: z.number().min(0).max(3600).optional(),
    }),
    rings.extend({ source: z.literal('generator') }),
  ],
  'source must be udp, tcp, capture, pcap, ring, file or generator',
);

export type SpyTable = z.output<typeof spyTable>;

/** Paths are taken from the work directory. Unless the site names its rings, they are its own on this machine. */
export function spySettings(table: SpyTable, directory: string): SpySettings {
  const site = createHash('sha256').update(resolve(directory)).digest('hex').slice(0, 8);
  return {
    source: sourceSettings(table, directory),
    ringRoot: resolve(directory, table.ring_root ?? `${defaultRingRoot()}-${site}-`),
    slots: table.ring_blocks,
    blockBytes: table.block_bytes ?? USUAL_RING.blockBytes,
    byteOrder: table.byte_order,
  };
}

function sourceSettings(table: SpyTable, directory: string): SourceSettings {
  switch (table.source) {
    case 'udp':
      return { kind: 'udp', host: table.host, port: table.port };
    case 'tcp':
      return { kind: 'tcp', host: table.host, port: table.port };
    case 'capture':
      return { kind: 'capture', interface: table.interface, port: table.port };
    case 'pcap':
      return {
        kind: 'pcap',
        port: table.port,
        path: resolve(directory, table.path),
        bytesPerSecond: table.rate_mb_s * MEGABYTE,
      };
    case 'ring':
      return { kind: 'ring', path: resolve(directory, table.path) };
    case 'file':
      return {
        kind: 'file',
        follow: table.follow,
        path: resolve(directory, table.path),
        bytesPerSecond: table.rate_mb_s && table.rate_mb_s * MEGABYTE,
        channelWaitS: table.channel_wait_s,
      };
    case 'generator':
      return { kind: 'feed' };
  }
}
